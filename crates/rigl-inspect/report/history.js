// Which draws changed a pixel. src/history.rs does the same for the command.

/** @typedef {{ draw: Draw, before: Color | undefined, after: Color }} PixelChange */

/**
 * Whether a pixel from the top left is within the bounds of a draw's change, which are from the lower left.
 * @param {Draw} draw
 * @param {Point} pixel
 */
function mayHaveChanged({ change }, [x, y]) {
  if (!change) return true;
  const [[left, bottom, width, height], fromBottom] = [change.bounds, change.buffer_size[1] - 1 - y];
  return x >= left && x < left + width && fromBottom >= bottom && fromBottom < bottom + height;
}

/**
 * @param {Files} files
 * @param {Draw[]} draws Those of one buffer.
 * @param {ColorBuffer} buffer
 * @param {Point} pixel
 */
async function pixelHistory(files, draws, { size }, [x, y]) {
  /** @param {string | null} file */
  const patched = async (file) => (file ? (await files.patch(file)).colorAt(y * size[0] + x) : undefined);
  /** @param {string | null | undefined} file */
  const pictured = async (file) => {
    if (!file) return undefined;
    const picture = await files.png(file);
    const factor = Math.ceil(Math.max(...size) / Math.max(picture.width, picture.height));
    return colorOf(picture, [Math.floor(x / factor), Math.floor(y / factor)]);
  };
  const colors = draws.map((draw, i) => {
    const mayChange = mayHaveChanged(draw, [x, y]);
    if (draw.patches) return Promise.all([patched(draw.patches.earlier), patched(mayChange ? draw.patches.own : null)]);
    return Promise.all(mayChange ? [pictured(draws[i - 1]?.picture), pictured(draw.picture)] : []);
  });

  /** @type {PixelChange[]} */
  const changes = [];
  /** @type {Color | undefined} The colour so far, while it is known exactly. */
  let last = [0, 0, 0, 0];
  for (const [i, [earlier, after]] of (await Promise.all(colors)).entries()) {
    const draw = /** @type {Draw} */ (draws[i]);
    /** @type {Color | undefined} */
    const before = draw.patches ? (earlier ?? last) : earlier;
    last = draw.patches ? (after ?? before) : undefined;
    if (after && String(after) !== String(before)) changes.push({ draw, before, after });
  }
  return { changes, last };
}

/** @param {Color | undefined} color */
function swatch(color) {
  const chip = make("span", "chip");
  if (color) chip.style.background = `rgb(${color.slice(0, 3).join(" ")})`;
  return make("span", "swatch mono", chip, color?.join(" ") ?? "unknown");
}

/**
 * @param {Color | undefined} before
 * @param {Color} after
 */
function colorChange(before, after) {
  return make("div", "colors", swatch(before), " → ", swatch(after));
}

/** The fields that name a pixel, and the list of what changed it. */
class HistoryPane {
  #fields = [byId("pixel-x", HTMLInputElement), byId("pixel-y", HTMLInputElement)];
  #list = byId("history", HTMLElement);

  /**
   * @param {Dump} dump
   * @param {Files} files
   * @param {DrawLink} linkTo
   * @param {(pixel: Point) => void} onPick
   */
  constructor(dump, files, linkTo, onPick) {
    this.dump = dump;
    this.files = files;
    this.linkTo = linkTo;
    for (const field of this.#fields) {
      field.oninput = () => {
        const [x = NaN, y = NaN] = this.#fields.map((it) => it.valueAsNumber);
        if (Number.isInteger(x) && Number.isInteger(y)) onPick([x, y]);
      };
    }
  }

  /**
   * @param {Capture} capture
   * @param {Draw} selected
   * @param {ColorBuffer | null} buffer The one in the picture.
   * @param {Point | undefined} pixel
   */
  show(capture, selected, buffer, pixel) {
    this.#fields.forEach((field, axis) => {
      if (field.valueAsNumber !== pixel?.[axis]) field.value = String(pixel?.[axis] ?? "");
    });
    const tell = (/** @type {string} */ text) => showNow(this.#list, make("p", "facts", text));
    if (!pixel) return tell("Click the picture to see which draws changed a pixel.");
    if (!buffer) return tell("The capture has no pixels of this draw's buffer.");
    if (!isInside(pixel, buffer.size)) return tell(`Pixel ${pixel.join(", ")} is outside ${bufferName(buffer)}.`);

    showWhenReady(this.#list, pixelHistory(this.files, drawsTo(capture, buffer), buffer, pixel), ({ changes, last }) => {
      const items = changes.map((change, i) => [
        change.draw.patches && this.#between(changes[i - 1]?.after, change.before),
        this.#item(change, change.draw === selected),
      ]);
      const none = make("p", "", "No draw changed it.", last && [" It is ", swatch(last), "."]);
      fill(
        this.#list,
        items.length > 0 ? make("ol", "", items, this.#between(changes.at(-1)?.after, last)) : none,
        capture.history_gaps.map((sentence) => make("p", "warning", sentence)),
      );
    });
  }

  /**
   * What no draw accounts for.
   * @param {Color | undefined} before
   * @param {Color | undefined} after
   */
  #between(before, after) {
    if (!before || !after || String(before) === String(after)) return null;
    return make("li", "between", make("div", "quiet", "A clear or a copy"), colorChange(before, after));
  }

  /**
   * @param {PixelChange} change
   * @param {boolean} isSelected
   */
  #item({ draw, before, after }, isSelected) {
    const shaders = shadersOf(this.dump, draw).map(({ stage, name, summary }) =>
      Object.assign(link(["shaders", name], `${stage} shader`), { title: summary }),
    );
    const item = make(
      "li",
      "change",
      make("div", "row", this.linkTo(draw, drawTitle(draw)), !draw.patches && make("span", "badge fault", "estimated")),
      colorChange(before, after),
      make(
        "div",
        "links",
        shaders,
        draw.textures.length > 0 && this.linkTo(draw, counted(draw.textures.length, "texture"), { tab: "textures" }),
        draw.mesh && this.linkTo(draw, "mesh", { tab: "mesh" }),
      ),
    );
    item.ariaCurrent = isSelected ? "true" : null;
    return item;
  }
}
