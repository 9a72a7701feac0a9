// The view of a captured frame, draw by draw.

const HOW_TO_CAPTURE = "No frame was captured. Press F12 under rigl run --dump, or add --capture-frame N.";

/** @implements {View} */
class FrameView {
  #search = byId("draw-search", HTMLInputElement);
  #onlyFaults = byId("only-faults", HTMLInputElement);
  #captures = byId("capture", HTMLSelectElement);
  #slider = byId("draw-slider", HTMLInputElement);
  #article = byId("draw-pane", HTMLElement);
  /** @type {Point | undefined} The one whose history is shown. It stays from draw to draw. */
  #pixel;
  /** @type {{ draw: Draw | undefined, number: number } | undefined} The one that the reader chose. */
  #vertex;
  /** What the address names and the dump lacks. */
  #missing = "";

  /** @param {Dump} dump */
  constructor(dump) {
    const [files, show] = [new Files(dump.files), () => this.#show()];
    /** @param {Point} pixel */
    const pickPixel = (pixel) => {
      [this.#pixel, this.#vertex] = [pixel, undefined];
      show();
    };
    this.dump = dump;
    /** @type {DrawLink} */
    this.linkTo = (draw, content, query) => link(this.#path(draw), content, { ...query, ...this.#pixelQuery });
    /** @type {(draws: Draw[], query: string) => Draw[]} */
    this.find = searcher((draw) => searchedTexts(dump, draw));
    /** @type {List<Draw>} */
    this.list = new List(byId("draw-list", HTMLElement), (draw) => this.#row(draw), show);
    this.tab = new Choice(byId("draw-tabs", HTMLElement), { overview: "Overview", textures: "Textures", mesh: "Mesh" }, show);
    this.picture = new PicturePane(files, pickPixel, show);
    this.history = new HistoryPane(dump, files, this.linkTo, pickPixel);
    this.textures = new TexturesPane(files, show);
    this.mesh = new MeshPane(files, (number) => {
      this.#vertex = { draw: this.list.selected, number };
      show();
    });

    for (const { id, run, frame } of dump.captures) {
      const { program, pid } = dump.runs.find((it) => it.id === run) ?? {};
      this.#captures.add(new Option(`Frame ${frame} of ${program} (${pid})`, id));
    }
    this.#captures.selectedIndex = Math.max(0, dump.captures.findIndex((it) => it.draws.length > 0));
    this.#captures.hidden = this.#captures.length === 0;
    this.#search.oninput = this.#onlyFaults.onchange = this.#captures.onchange = () => this.#filter();
    this.#slider.oninput = () => this.list.select(this.#slider.valueAsNumber);
    byId("previous-draw", HTMLElement).onclick = () => this.onKey("ArrowLeft");
    byId("next-draw", HTMLElement).onclick = () => this.onKey("ArrowRight");
    this.#showCounts();
  }

  get #capture() {
    return this.dump.captures[this.#captures.selectedIndex];
  }

  get #draws() {
    return this.#capture?.draws ?? [];
  }

  get #pixelQuery() {
    return { x: this.#pixel?.[0], y: this.#pixel?.[1] };
  }

  /** @param {Draw} draw */
  #path({ number }) {
    return ["frame", this.#captures.value, String(number)];
  }

  /**
   * @param {string[]} path The capture, and the draw's number.
   * @param {URLSearchParams} query The tab, the pixel and the vertex.
   */
  open([id, number], query) {
    if (!id) return this.#filter();
    if (!this.dump.captures.some((it) => it.id === id)) return this.#filter(undefined, `The dump has no capture ${id}.`);
    this.#captures.value = id;
    const draw = this.#draws.find((it) => String(it.number) === number);
    if (number && !draw) return this.#filter(undefined, `Frame ${this.#capture?.frame} has no draw ${number}.`);

    const [x, y, vertex] = ["x", "y", "vertex"].map((name) => query.get(name)?.match(/^-?\d+$/)?.map(Number)[0]);
    this.#pixel = x !== undefined && y !== undefined ? [x, y] : undefined;
    this.#vertex = vertex === undefined ? undefined : { draw, number: vertex };
    this.tab.set(query.get("tab"));
    if (draw && !this.#found().includes(draw)) [this.#search.value, this.#onlyFaults.checked] = ["", false];
    this.#filter(draw);
  }

  /** @param {string} key */
  onKey(key) {
    const tab = { o: "overview", p: "overview", f: "overview", x: "textures", m: "mesh" }[key];
    if (tab) {
      this.tab.set(tab);
      if (key === "f") this.picture.mode.set(this.picture.mode.value === "end" ? "draw" : "end");
    } else if (key === "Escape" && this.#pixel) {
      this.#pixel = undefined;
    } else {
      return this.list.onKey(key === "ArrowLeft" ? "ArrowUp" : key === "ArrowRight" ? "ArrowDown" : key);
    }
    this.#show();
    if (key === "p") this.picture.focus();
    return true;
  }

  #found() {
    return this.find(this.#draws, this.#search.value).filter((it) => !this.#onlyFaults.checked || it.diagnostics.length);
  }

  #showCounts() {
    const count = make("span", "badge", this.#draws.length.toLocaleString("en"));
    fill(byId("to-frame", HTMLElement), "Frame", count, faultBadge(this.#draws.flatMap((draw) => draw.diagnostics)));
  }

  /** @param {Draw} [wanted] */
  #filter(wanted, missing = "") {
    const found = this.#found();
    this.#missing = missing;
    this.#showCounts();
    fill(byId("draw-count", HTMLElement), countOf(found, this.#draws, "draw"));
    this.#slider.max = String(found.length - 1);
    this.#slider.parentElement?.toggleAttribute("hidden", found.length === 0);
    if (missing) this.list.showUnselected(found);
    else this.list.show(found, wanted);
  }

  /** @param {Draw} draw */
  #row(draw) {
    return [
      [make("span", "", make("span", "quiet", `${draw.number} `), draw.call), faultBadge(draw.diagnostics)],
      [make("span", "quiet", [...draw.groups.slice(-1), geometry(draw)].join(" · "))],
    ];
  }

  #whyEmpty() {
    const capture = this.#capture;
    if (!capture) return HOW_TO_CAPTURE;
    if (capture.draws.length > 0) return "No draw matches.";
    const frames = this.dump.runs.find((it) => it.id === capture.run)?.frames ?? 0;
    if (frames >= capture.frame) return `Frame ${capture.frame} had no draws.`;
    return `Frame ${capture.frame} never came: ${counted(frames, "frame")} ended.`;
  }

  #show() {
    const [draw, capture, tab] = [this.list.selected, this.#capture, this.tab.value];
    const [heading, hadFocus] = [byId("draw-heading", HTMLElement), this.#article.contains(document.activeElement)];
    byId("draw-body", HTMLElement).hidden = !draw;
    if (!draw || !capture) {
      return fill(heading, this.#missing ? missingNotice(this.#missing) : make("p", "empty", this.#whyEmpty()));
    }

    if (this.#vertex?.draw !== draw) this.#vertex = undefined;
    const query = { tab: tab === "overview" ? undefined : tab, vertex: this.#vertex?.number, ...this.#pixelQuery };
    addressBar.show(address(this.#path(draw), query));
    this.#slider.valueAsNumber = this.list.position;
    // The mesh view has those of its vertex.
    const diagnostics = tab !== "mesh" && diagnosticsByKind(draw, this.linkTo);
    fill(heading, make("h2", "", drawTitle(draw)), make("p", "facts", drawFacts(draw)), diagnostics);
    fill(byId("left-out", HTMLElement), capture.left_out.map((sentence) => make("p", "warning", sentence)));
    for (const name of this.tab.names) byId(`${name}-tab`, HTMLElement).hidden = name !== tab;
    if (tab === "overview") this.#showOverview(capture, draw);
    else if (tab === "textures") this.textures.show(capture, draw);
    else this.mesh.show(draw, this.#vertex?.number, this.#pixel);

    markMatches(this.#article, "#draw-heading :is(h2, p), #draw-facts :is(th, td, .thumbnail)", this.#search.value);
    if (hadFocus && !document.activeElement?.checkVisibility()) this.#article.focus({ preventScroll: true });
  }

  /**
   * @param {Capture} capture
   * @param {Draw} draw
   */
  #showOverview(capture, draw) {
    this.picture.show(capture, draw, this.#pixel);
    this.history.show(capture, draw, this.picture.buffer, this.#pixel);
    fill(byId("draw-matrices", HTMLElement), matricesOf(draw));
    const textures = textureCards(this.dump, draw, this.linkTo);
    fill(
      byId("draw-facts", HTMLElement),
      [make("h3", "", "Shaders"), shaderTable(this.dump, draw)],
      [make("h3", "", "Textures"), textures.length > 0 ? textures : make("p", "facts", whyNoTextures(capture, draw))],
      [make("h3", "", "State"), stateTable(draw, capture.draws[capture.draws.indexOf(draw) - 1] ?? draw)],
    );
  }
}
