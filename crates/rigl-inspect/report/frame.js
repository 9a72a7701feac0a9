// The view of a captured frame, draw by draw.

/**
 * Shows a matrix as mathematics writes it, with the translation in the last column.
 * @param {string} title
 * @param {Matrix} byColumns
 */
function matrixCard(title, byColumns, hasFault = false) {
  const cells = byColumns.map((_, i) => {
    const value = byColumns[(i % 4) * 4 + Math.floor(i / 4)];
    return make("span", "", typeof value === "number" ? String(Number(value.toFixed(4))) : "not finite");
  });
  return make("div", hasFault ? "matrix fault" : "matrix", make("div", "quiet", title), make("div", "mono", cells));
}

/** @param {Draw} draw */
function geometry({ mode, vertices }) {
  return mode ? `${mode} · ${counted(vertices, "vertex", "vertices")}` : "pixel rectangle";
}

/**
 * One mistake often spoils every bone, so all but the first of each kind are folded away.
 * @param {Draw} draw
 */
function diagnosticsByKind({ diagnostics }) {
  return [...new Set(diagnostics.map((it) => it.kind))].map((kind) => {
    const [first, ...rest] = diagnostics.filter((it) => it.kind === kind).map((it) => it.message);
    const summary = make("summary", "", `${rest.length} more of this kind`);
    const more = rest.length > 0 && make("details", "", summary, rest.map((message) => make("p", "", message)));
    return make("div", "warning diagnostic", make("code", "", kind), " ", first, more);
  });
}

/** @implements {View} */
class FrameView {
  #search = byId("draw-search", HTMLInputElement);
  #onlyFaults = byId("only-faults", HTMLInputElement);
  #capture = byId("capture", HTMLSelectElement);
  #slider = byId("draw-slider", HTMLInputElement);
  #panel = byId("draw", HTMLElement);

  /** @param {Dump} dump */
  constructor(dump) {
    this.dump = dump;
    /** @type {(draws: Draw[], query: string) => Draw[]} */
    this.find = searcher((it) => [
      JSON.stringify([it.call, it.mode, it.vertex_shader, it.fragment_shader, it.state, it.diagnostics]),
      ...it.groups,
    ]);
    /** @type {List<Draw>} */
    this.list = new List(byId("draw-list", HTMLElement), (draw) => this.#row(draw), () => this.#show());
    for (const { id, program, pid, capture } of dump.runs.toReversed()) {
      if (capture) this.#capture.add(new Option(`Frame ${capture.frame} of ${program} (${pid})`, id));
    }
    this.#capture.value = Object.entries(dump.draws).findLast(([, draws]) => draws.length)?.[0] ?? this.#capture.value;
    this.#capture.hidden = this.#capture.length === 0;
    this.#search.oninput = this.#onlyFaults.onchange = this.#capture.onchange = () => this.#filter();
    this.#slider.oninput = () => this.list.select(this.#slider.valueAsNumber);
    byId("previous-draw", HTMLElement).onclick = () => this.onKey("ArrowLeft");
    byId("next-draw", HTMLElement).onclick = () => this.onKey("ArrowRight");
  }

  get draws() {
    return this.dump.draws[this.#capture.value] ?? [];
  }

  /** @param {string[]} path The run, and the draw's number. */
  open([run, number]) {
    if (run && Object.hasOwn(this.dump.draws, run)) {
      [this.#capture.value, this.#search.value, this.#onlyFaults.checked] = [run, "", false];
    }
    this.#filter(this.draws.find((draw) => String(draw.number) === number));
  }

  /** @param {string} key */
  onKey(key) {
    return this.list.onKey(key === "ArrowLeft" ? "ArrowUp" : key === "ArrowRight" ? "ArrowDown" : key);
  }

  /** @param {Draw} [wanted] */
  #filter(wanted) {
    const all = this.draws;
    const found = this.find(all, this.#search.value).filter((it) => !this.#onlyFaults.checked || it.diagnostics.length);
    const prefix = found.length < all.length ? `${found.length.toLocaleString("en")} of ` : "";
    fill(byId("draw-count", HTMLElement), prefix + counted(all.length, "draw"));
    this.#slider.max = String(found.length - 1);
    this.#slider.parentElement?.toggleAttribute("hidden", found.length === 0);
    this.list.show(found, wanted);
  }

  /** @param {Draw} draw */
  #row(draw) {
    const faults = draw.diagnostics.length > 0 && make("span", "badge fault", counted(draw.diagnostics.length, "fault"));
    return [
      [make("span", "", make("span", "quiet", `${draw.number} `), draw.call), faults],
      [make("span", "quiet", [...draw.groups.slice(-1), geometry(draw)].join(" · "))],
    ];
  }

  /** @param {Run | undefined} run */
  #whyEmpty(run) {
    if (!run?.capture) return "No frame was captured. Add --capture-frame N to rigl run --dump.";
    if (this.draws.length > 0) return "No draw matches.";
    const reached = run.frames >= run.capture.frame;
    return `Frame ${run.capture.frame} ${reached ? "had no draws" : `never came: ${counted(run.frames, "frame")} ended`}.`;
  }

  #show() {
    const [draw, run] = [this.list.selected, this.dump.runs.find((it) => it.id === this.#capture.value)];
    if (!draw || !run) return fill(this.#panel, make("p", "empty", this.#whyEmpty(run)));
    history.replaceState(null, "", address(["frame", run.id, String(draw.number)]));
    this.#slider.valueAsNumber = this.list.position;
    const faulty = new Set(draw.diagnostics.map((diagnostic) => diagnostic.bone));
    const noun = draw.state.GL_MATRIX_PALETTE_ARB || draw.state.GL_VERTEX_PROGRAM_ARB ? "Bone" : "Modelview";
    const bones = draw.bones
      .toSorted((a, b) => Number(faulty.has(b.index)) - Number(faulty.has(a.index)))
      .map(({ index, matrix }) => matrixCard(`${noun} ${index}`, matrix, faulty.has(index)));
    const matrices = [matrixCard("Modelview", draw.modelview), matrixCard("Projection", draw.projection)];
    const left = [
      this.#picture(draw),
      bones.length > 0 && [make("h3", "", `${counted(bones.length, "bone")} in use`), make("div", "matrices bones", bones)],
      [make("h3", "", "Matrices"), make("div", "matrices", matrices)],
    ];
    const right = [make("h3", "", "Shaders"), this.#shaders(draw), make("h3", "", "State"), this.#state(draw)];
    fill(
      this.#panel,
      make("h2", "", `Draw ${draw.number}: ${draw.call}`),
      make("p", "facts", [geometry(draw), draw.groups.join(" › ")].filter(Boolean).join(" · ")),
      diagnosticsByKind(draw),
      make("div", "beside", make("div", "", left), make("div", "", right)),
      run.capture?.left_out.map((sentence) => make("p", "warning", sentence)),
    );
  }

  /** @param {Draw} draw */
  #picture({ number, picture, change }) {
    const png = picture && this.dump.files[picture];
    if (!png) {
      const bounds = this.dump.runs.find((it) => it.id === this.#capture.value)?.capture?.left_out ?? [];
      return make("p", "empty", ["This draw has no picture.", ...bounds].join(" "));
    }
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}`, alt: `After draw ${number}` });
    const frame = make("div", "picture", image);
    if (!change) return make("figure", "", frame);
    const [[width, height], [x, y, across, up]] = [change.buffer_size, change.bounds];
    const percent = (/** @type {number} */ fraction) => `${100 * fraction}%`;
    const bounds = make("div", "bounds");
    Object.assign(bounds.style, {
      left: percent(x / width),
      bottom: percent(y / height),
      width: percent(across / width),
      height: percent(up / height),
    });
    // With its size known, the page does not jump while the picture loads.
    Object.assign(frame.style, { aspectRatio: `${width} / ${height}`, maxWidth: `${(62 * width) / height}vh` });
    add(frame, change.pixels > 0 && bounds);
    const what = change.pixels > 0 ? `${counted(change.pixels, "pixel")}, inside the dashed box` : "no pixel";
    return make("figure", "", frame, make("figcaption", "", `It changed ${what}. The buffer is ${width}×${height}.`));
  }

  /** @param {Draw} draw */
  #shaders(draw) {
    const names = [draw.vertex_shader, draw.fragment_shader];
    const shaders = names.flatMap((name) => this.dump.shaders.filter((shader) => shader.name === name));
    return table("", [], shaders.map((shader) => [shader.stage, link(["shaders", shader.name], shader.summary)]));
  }

  /** @param {Draw} draw */
  #state(draw) {
    const before = this.draws[this.draws.indexOf(draw) - 1]?.state ?? draw.state;
    const dropped = Object.keys(before).filter((name) => before[name] === "GL_TRUE" && !draw.state[name]);
    const entries = [...Object.entries(draw.state), ...dropped.map((name) => [name, "GL_FALSE"])];
    entries.sort(([a = ""], [b = ""]) => (a < b ? -1 : 1));
    const element = table("mono", [], entries);
    entries.forEach(([name = "", value], i) => element.rows[i]?.classList.toggle("changed", before[name] !== value));
    return [element, make("p", "facts", "Marked rows differ from the draw before.")];
  }
}
