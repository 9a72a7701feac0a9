// The colour buffer at a draw, in which the reader picks a pixel.

/** The loupe's width and height in pixels. It is odd, so that one is in the middle. */
const LOUPE_PIXELS = 11;

/** @param {ColorBuffer} buffer */
function bufferName({ framebuffer, size }) {
  const name = framebuffer === null ? "the buffer" : framebuffer === 0 ? "the window" : `framebuffer ${framebuffer}`;
  return `${name} (${size.join("×")})`;
}

/**
 * @param {Capture} capture
 * @param {ColorBuffer} buffer
 */
function drawsTo({ draws }, { number }) {
  return draws.filter((draw) => draw.buffer?.number === number);
}

/**
 * @param {Point} point
 * @param {Point} size
 */
function isInside([x, y], [width, height]) {
  return x >= 0 && y >= 0 && x < width && y < height;
}

/**
 * Lets the mouse and the arrow keys choose one of the cells that an element shows.
 * @param {HTMLElement} element
 * @param {() => { size: Point, at: Point | undefined } | undefined} current
 * @param {(cell: Point) => void} onPick
 */
function pickCells(element, current, onPick) {
  /** @param {(at: Point, size: Point) => Point} move */
  const pick = (move) => {
    const { size, at } = current() ?? {};
    if (!size) return;
    const [x, y] = move(at ?? [size[0] >> 1, size[1] >> 1], size);
    onPick([clamp(Math.floor(x), 0, size[0] - 1), clamp(Math.floor(y), 0, size[1] - 1)]);
  };
  element.onpointerdown = ({ clientX, clientY, button, pointerType }) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    const pickHere = () => pick((_, size) => [((clientX - left) / width) * size[0], ((clientY - top) / height) * size[1]]);
    // A click's own coordinates are rounded. A finger may be about to scroll, so it has to wait for one.
    element.onclick = pointerType === "mouse" ? null : pickHere;
    if (pointerType === "mouse" && button === 0) pickHere();
  };
  onKeys(element, ({ key, shiftKey }) => {
    const [step, stride] = [key === "Enter" || key === " " ? [0, 0] : ARROWS.get(key), shiftKey ? 10 : 1];
    if (step) pick(([x, y]) => [x + stride * (step[0] ?? 0), y + stride * (step[1] ?? 0)]);
    return step !== undefined;
  });
}

/**
 * Lays a box over a part of a picture, or hides it.
 * @param {HTMLElement} box
 * @param {Point} size The picture's.
 * @param {number[] | false | undefined} part Its left, top, width and height.
 */
function placeOver(box, size, part) {
  box.hidden = !part;
  const [left, top, width, height] = (part || []).map((length, i) => `${(100 * length) / (size[i % 2] ?? 1)}%`);
  Object.assign(box.style, { left, top, width, height });
}

/**
 * Gives a picture's frame its shape, so that the page does not jump while the picture loads.
 * @param {HTMLElement} frame
 * @param {Point} size
 */
function shapeFrame(frame, [width, height]) {
  Object.assign(frame.style, { aspectRatio: `${width} / ${height}`, maxWidth: `${(62 * width) / height}vh` });
  frame.classList.toggle("enlarged", width <= 400);
}

/**
 * Loads what a draw's picture is made from, and returns how to make it. That is dear, and a reader who
 * holds a key skips most pictures.
 * @param {Files} files
 * @param {Draw[]} draws Those of one buffer, up to the one to show.
 * @param {ColorBuffer} buffer
 * @param {boolean} dimsTheRest
 * @returns {Promise<() => Pixels>}
 */
async function loadPicture(files, draws, { size: [width, height] }, dimsTheRest) {
  const last = draws.at(-1);
  if (!last?.patches) {
    const picture = await files.png(last?.picture ?? "");
    return () => picture;
  }
  const names = draws.flatMap(({ patches }) => [patches?.earlier, patches?.own]);
  const patches = await Promise.all(names.map((name) => (name ? files.patch(name) : undefined)));
  return () => {
    const pixels = new Uint32Array(width * height);
    const rgba = new Uint8ClampedArray(pixels.buffer);
    for (const patch of patches.slice(0, -1)) patch?.applyTo(pixels);
    if (dimsTheRest) for (let i = 0; i < rgba.length; i++) rgba[i] = (rgba[i] ?? 0) >> 2;
    patches.at(-1)?.applyTo(pixels);
    // A window shows no alpha.
    for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
    return { width, height, rgba };
  };
}

class PicturePane {
  #frame = byId("picture", HTMLElement);
  #canvas = byId("picture-canvas", HTMLCanvasElement);
  #caption = byId("picture-caption", HTMLElement);
  #loupe = byId("loupe", HTMLCanvasElement);
  /** @type {Point | undefined} */
  #pixel;
  /** @type {ColorBuffer | null} The one that is shown. */
  buffer = null;

  /**
   * @param {Files} files
   * @param {(pixel: Point) => void} onPick
   * @param {() => void} onChange Comes when the reader asks for another picture.
   */
  constructor(files, onPick, onChange) {
    this.files = files;
    const labels = { draw: "After this draw", changed: "What it changed", end: "End of the frame" };
    this.mode = new Choice(byId("picture-modes", HTMLElement), labels, onChange);
    pickCells(this.#frame, () => (this.buffer ? { size: this.buffer.size, at: this.#pixel } : undefined), onPick);
  }

  focus() {
    this.#frame.focus();
  }

  /**
   * @param {Capture} capture
   * @param {Draw} selected
   * @param {Point | undefined} pixel
   */
  show(capture, selected, pixel) {
    const pictured = capture.draws.filter((it) => it.patches || it.picture);
    const end = pictured.findLast((it) => it.buffer?.framebuffer === 0) ?? pictured.at(-1);
    const draw = this.mode.value === "end" ? end : selected;
    const buffer = (this.buffer = draw?.buffer ?? null);
    this.#pixel = pixel;
    this.#loupe.hidden = true;
    this.#frame.hidden = !draw || !buffer || !pictured.includes(draw);
    if (!draw || !buffer || this.#frame.hidden) return showNow(this.#caption, make("p", "empty", "This draw has no picture."));

    const { size } = buffer;
    const change = selected.buffer?.number === buffer.number ? selected.change : null;
    const [left = 0, bottom = 0, width = 0, height = 0] = change?.bounds ?? [];
    const hasPixel = pixel && isInside(pixel, size);
    shapeFrame(this.#frame, size);
    placeOver(byId("bounds", HTMLElement), size, width > 0 && [left, size[1] - bottom - height, width, height]);
    placeOver(byId("picked", HTMLElement), size, hasPixel && [...pixel, 1, 1]);
    this.#loupe.hidden = !hasPixel;

    const draws = drawsTo(capture, buffer);
    const work = loadPicture(this.files, draws.slice(0, draws.indexOf(draw) + 1), buffer, this.mode.value === "changed");
    const what = change?.pixels ? `${counted(change.pixels, "pixel")}, inside the dashed box` : "no pixel";
    showWhenReady(this.#caption, work, (makePicture) => {
      paint(this.#canvas, makePicture());
      if (hasPixel) this.#magnify(pixel, size);
      const changed = change && ` Draw ${selected.number} changed ${what}.`;
      fill(this.#caption, `This is ${bufferName(buffer)} after draw ${draw.number}.`, changed);
    });
  }

  /**
   * @param {Point} pixel
   * @param {Point} size The buffer's. The canvas may hold a shrunk picture of it.
   */
  #magnify([x, y], size) {
    Object.assign(this.#loupe, { width: LOUPE_PIXELS, height: LOUPE_PIXELS });
    const [context, half] = [this.#loupe.getContext("2d"), LOUPE_PIXELS >> 1];
    if (!context) return;
    context.imageSmoothingEnabled = false;
    context.drawImage(this.#canvas, half - x, half - y, ...size);
  }
}
