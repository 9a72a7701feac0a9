// The view of the shaders: one beside its state, or two side by side.

/** @type {Record<string, (a: Shader, b: Shader) => number>} */
const ORDERS = { built: () => 0, draws: (a, b) => b.draws - a.draws, time: (a, b) => b.compile_ms - a.compile_ms };

/** @param {Shader} shader */
function usage({ draws, batches, first_frame, first_draw }) {
  const first = first_frame !== null && `first in frame ${first_frame}, draw ${first_draw}`;
  const uses = [draws > 0 && counted(draws, "draw"), batches > 0 && counted(batches, "batch", "batches")];
  return { count: uses.filter(Boolean).join(" and ") || "unused", first };
}

/** @implements {View} */
class ShadersView {
  #search = byId("shader-search", HTMLInputElement);
  #order = byId("shader-order", HTMLSelectElement);
  #article = byId("shader", HTMLElement);
  /** @type {Shader | undefined} What the selected shader is compared with. */
  #pinned;
  /** 0 for the WGSL, then each of the program's sources. */
  #file = 0;
  /** The file that the reader chose last. A shader that lacks it does not change that. */
  #chosenFile = new Preference("shader file", "sessionStorage");
  /** What the address names and the dump lacks. */
  #missing = "";

  /** @param {Dump} dump */
  constructor(dump) {
    this.dump = dump;
    /** @type {(shaders: Shader[], query: string) => Shader[]} */
    this.find = searcher((it) => [it.name, it.summary, ...stateLines(it.state), ...this.#texts(it)]);
    /** @type {List<Shader>} */
    this.list = new List(byId("shader-list", HTMLElement), (shader) => this.#row(shader), () => this.#showSelected());
    this.#search.oninput = this.#order.onchange = () => this.#filter();
  }

  /** @param {string[]} path The selected shader, and the one that it is compared with. */
  open(path) {
    const found = path.map((name) => this.dump.shaders.find((shader) => shader.name === name));
    const [[selected, pinned], lacking] = [found, path.find((name, i) => name && !found[i])];
    if (lacking) return this.#filter(undefined, `The dump has no shader ${lacking}.`);
    if (selected) [this.#search.value, this.#pinned] = ["", pinned];
    this.#filter(selected);
  }

  /** @param {string} key */
  onKey(key) {
    if (key === "c" || (key === "Escape" && this.#pinned)) this.#togglePin();
    else if (key === "s") this.#showFile((this.#file + 1) % (1 + (this.list.selected?.sources.length ?? 0)));
    else if (key === "n") this.#showNextMatch();
    else return this.list.onKey(key);
    return true;
  }

  /** @param {Shader} shader */
  #texts(shader) {
    return [shader.wgsl, ...shader.sources].map((name) => this.dump.files[name] ?? "");
  }

  /** @param {Shader} [wanted] */
  #filter(wanted, missing = "") {
    const all = this.dump.shaders;
    const found = this.find(all, this.#search.value).sort(ORDERS[this.#order.value]);
    this.#missing = missing;
    fill(byId("shader-count", HTMLElement), countOf(found, all, "shader"));
    if (missing) this.list.showUnselected(found);
    else this.list.show(found, wanted);
  }

  /**
   * How often each of a shader's files matches the search.
   * @param {Shader} shader
   */
  #matchCounts(shader) {
    const pattern = patternOf(this.#search.value);
    return this.#texts(shader).map((text) => (pattern && text.match(pattern)?.length) ?? 0);
  }

  /** @param {Shader} shader */
  #row(shader) {
    return [
      [make("span", "", shader.summary), shader === this.#pinned && make("span", "badge", "compared")],
      [make("span", "mono quiet", shader.name), make("span", "quiet", usage(shader).count)],
    ];
  }

  #togglePin() {
    this.#pinned = this.#pinned ? undefined : this.list.selected;
    this.list.draw();
    this.#show();
    this.list.box.focus();
  }

  /** @param {number} file */
  #showFile(file) {
    this.#file = file;
    this.#chosenFile.set(String(file));
    this.#show();
  }

  /** Shows the file that the reader chose, unless only another one matches the search. */
  #showSelected() {
    const counts = this.list.selected ? this.#matchCounts(this.list.selected) : [];
    const chosen = clamp(Number(this.#chosenFile.get()) || 0, 0, counts.length - 1);
    const matching = counts.findIndex((count) => count > 0);
    this.#file = counts[chosen] || matching < 0 ? chosen : matching;
    this.#show();
  }

  #show() {
    const [shader, pinned] = [this.list.selected, this.#pinned];
    if (!shader) {
      const text = this.dump.shaders.length ? "No shader matches the search." : "The program drew nothing.";
      return fill(this.#article, this.#missing ? missingNotice(this.#missing) : make("p", "empty", text));
    }
    addressBar.show(address(["shaders", shader.name, ...(pinned ? [pinned.name] : [])]));
    fill(this.#article, pinned && pinned !== shader ? this.#comparison(pinned, shader) : this.#details(shader));
    const searched = "h2, .facts code, .state :is(th, td), .differences tbody :is(th, td), .line";
    markMatches(this.#article, searched, this.#search.value);
    // The entry point comes last, and is the place to start reading.
    const lines = this.#file === 0 && !pinned ? this.#article.querySelectorAll(/** @type {"div"} */ (".line")) : [];
    const start = [...lines].findLast((line) => /^@(vertex|fragment)/.test(line.textContent));
    start?.parentElement?.scrollTo(0, start.offsetTop - 8);
    this.#showNextMatch();
  }

  /** Scrolls the code to the next line that matches the search. */
  #showNextMatch() {
    const lines = [...this.#article.querySelectorAll(/** @type {"div"} */ (".line:has(mark)"))];
    const next = lines[(lines.findIndex((line) => line.ariaCurrent) + 1) % lines.length];
    for (const line of lines) line.ariaCurrent = line === next ? "true" : null;
    next?.parentElement?.scrollTo(0, next.offsetTop - next.parentElement.clientHeight / 3);
  }

  /**
   * @param {string} title
   * @param {Content} facts
   */
  #heading(title, facts) {
    const label = this.#pinned ? "Stop comparing" : "Compare with another";
    const button = Object.assign(toggleButton(label, !!this.#pinned, () => this.#togglePin()), { id: "compare" });
    return make("div", "title", make("div", "", make("h2", "", title), make("p", "facts", facts)), button);
  }

  /** @param {Shader} shader */
  #tabs(shader) {
    const labels = ["WGSL", ...shader.sources.map((_, i, all) => (all.length > 1 ? `Source ${i + 1}` : "Source"))];
    const counts = this.#matchCounts(shader);
    const buttons = labels.map((label, i) => {
      const matches = counts[i] ? ` · ${counted(counts[i], "match", "matches")}` : "";
      return toggleButton(label + matches, i === this.#file, () => this.#showFile(i));
    });
    const next = Object.assign(make("button", "", "Next match"), { id: "next-match", onclick: () => this.#showNextMatch() });
    return make("div", "tabs", buttons, (counts[this.#file] ?? 0) > 1 && next);
  }

  /** @param {Shader} shader */
  #details(shader) {
    const { count, first } = usage(shader);
    const facts = [count, first, `built in ${shader.compile_ms.toFixed(1)} ms`].filter(Boolean).join(" · ");
    const state = Object.entries(shader.state);
    const blocks = shader.blocks.map((position) => this.dump.blocks[position]).map((it) => it && blockLayout(it));
    return [
      this.#heading(`${shader.stage} shader: ${shader.summary}`, [make("code", "", shader.name), ` · ${facts}`]),
      this.#pinned && make("p", "warning", "Now select the shader to compare this one with."),
      make(
        "div",
        "beside",
        make("div", "", this.#tabs(shader), listing(this.#texts(shader)[this.#file] ?? "")),
        make(
          "div",
          "state",
          make("h3", "", "The state that selected it"),
          state.length ? table("mono", [], state) : make("p", "quiet", "GL's initial state."),
          this.#capturedDraws(shader),
        ),
      ),
      blocks.length > 0 && [make("h3", "", "Uniform layout"), make("div", "blocks", blocks)],
    ];
  }

  /** @param {Shader} shader */
  #capturedDraws({ name }) {
    const links = this.dump.captures.map(({ id, frame, draws }) => {
      const own = draws.filter((draw) => draw.vertex_shader === name || draw.fragment_shader === name);
      const first = own[0] && link(["frame", id, String(own[0].number)], `draw ${own[0].number}`);
      return first && make("p", "", `${counted(own.length, "draw")} of frame ${frame}, starting with `, first, ".");
    });
    return links.some(Boolean) && [make("h3", "", "In the captures"), links];
  }

  /**
   * @param {Shader} a
   * @param {Shader} b
   */
  #comparison(a, b) {
    const names = [...new Set([...Object.keys(a.state), ...Object.keys(b.state)])].sort();
    const rows = names
      .filter((name) => a.state[name] !== b.state[name])
      .map((name) => [name, ...[a, b].map((it) => it.state[name] ?? make("span", "quiet", "off"))]);
    const [first = "", second = ""] = [a, b].map((it) => this.#texts(it)[this.#file]);
    return [
      this.#heading("Two shaders compared", [make("code", "", `− ${a.name}`), " · ", make("code", "", `+ ${b.name}`)]),
      make("h3", "", "The state that differs"),
      rows.length
        ? table("mono differences", ["", `− ${a.summary}`, `+ ${b.summary}`], rows)
        : make("p", "quiet", "The state is the same."),
      make("h3", "", "The code that differs"),
      this.#tabs(b),
      codeDifference(first, second),
    ];
  }
}
