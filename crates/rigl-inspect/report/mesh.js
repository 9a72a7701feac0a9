// The mesh view: a draw's vertices as two wireframes and a table, and how one vertex was skinned.

const ROWS_PER_PAGE = 100;
/** These columns come first, in this order. */
const LEADING_COLUMNS = ["position", "weights", "bones", "eye"];

/**
 * The positions that went into the vertex stage, and those that came out, each with a title.
 * @param {Mesh} mesh
 * @returns {[string, Position[]][]}
 */
function stagesOf(mesh) {
  /** @type {(name: string, place: (vector: [number, number, number, number]) => Position) => Position[]} */
  const positions = (name, place) => Array.from(mesh.numbers, (_, row) => place(mesh.vector(name, row)));
  const points = (/** @type {string} */ name) => positions(name, ([x, y, z, w]) => [x / (w || 1), y / (w || 1), z / (w || 1)]);
  if (mesh.column("eye")) {
    const isSkinned = mesh.column("bones") !== undefined;
    return [
      [isSkinned ? "Before skinning, in object space" : "In object space", points("position")],
      [isSkinned ? "After skinning, in eye space" : "In eye space", points("eye")],
    ];
  }
  // A shader may take its position from any attribute. Under a perspective, its w is the distance.
  const input = mesh.column("position")?.name ?? mesh.columns.find((it) => it.size > 1)?.name ?? "";
  const hasPerspective = mesh.numbers.some((_, row) => mesh.vector("clip", row)[3] !== 1);
  return [
    [`Before the vertex shader: ${input}`, points(input)],
    ["After the vertex shader, in clip space", positions("clip", ([x, y, z, w]) => [x, y, hasPerspective ? -w : -z])],
  ];
}

/**
 * Each bone's term in ARB_vertex_blend's sum: its weight, times its matrix, times the position.
 * @param {Mesh} mesh
 * @param {number} row
 */
function boneShares(mesh, row) {
  const { draw } = mesh;
  const position = mesh.vector("position", row);
  const [weights, indices] = [mesh.components("weights", row), mesh.components("bones", row)];
  const point = (/** @type {number[]} */ vector) => vector.slice(0, 3).map(numeral).join(", ");
  const rows = indices.map((index, unit) => {
    const [weight = 0, bone] = [weights[unit], draw.bones.find((it) => it.index === index)];
    const cells = [boneName(draw, index), [numeral(weight), Object.assign(make("meter", ""), { value: weight || 0 })]];
    if (!bone) return [...cells, weight === 0 ? "unused" : "past the palette", ""];
    const moved = transformed(bone.matrix, position);
    return [...cells, point(moved), point(moved.map((it) => it * weight))];
  });
  const sum = ["Sum", numeral(weights.reduce((a, b) => a + b, 0)), "", point(mesh.vector("eye", row))];
  return table("mono shares stacks", ["Bone", "Weight", "Alone it would go to", "Its share"], [...rows, sum]);
}

/**
 * The matrices of the bones that move a vertex.
 * @param {Mesh} mesh
 * @param {number} row
 */
function bonesOfVertex(mesh, row) {
  const weights = mesh.components("weights", row);
  const indices = mesh.components("bones", row).filter((_, unit) => weights[unit] !== 0);
  const cards = boneCards(mesh.draw, mesh.draw.bones.filter((bone) => indices.includes(bone.index)));
  return cards.length > 0 && [make("h3", "", "The vertex's bones"), matrixLegend(), make("div", "matrices", cards)];
}

/**
 * @param {Mesh} mesh
 * @param {number} first The first row of the page.
 */
function vertexTable(mesh, first) {
  const rank = (/** @type {Column} */ { name }) => (LEADING_COLUMNS.includes(name) ? LEADING_COLUMNS.indexOf(name) : Infinity);
  const columns = mesh.columns.toSorted((a, b) => rank(a) - rank(b) || 0);
  const isSkinned = mesh.column("bones") !== undefined;
  const headings = columns.map(({ name, size }) => {
    return Object.assign(make("th", "first", name === "eye" && isSkinned ? "skinned (eye)" : name), { colSpan: size });
  });
  const faulty = new Set(mesh.draw.diagnostics.map((it) => it.vertex));
  /** @type {(value: number, axis: number) => HTMLElement} */
  const cell = (value, axis) => make("td", axis === 0 ? "first" : "", numeral(value));
  const rows = Array.from(mesh.numbers.subarray(first, first + ROWS_PER_PAGE), (number, i) => {
    const cells = columns.map(({ name }) => mesh.components(name, first + i).map(cell));
    const row = make("tr", faulty.has(number) ? "fault" : "", make("th", "", String(number)), cells);
    return Object.assign(row, { id: `vertex-${number}` });
  });
  return make("table", "mono", make("thead", "", make("tr", "", make("th", "", "vertex"), headings)), make("tbody", "", rows));
}

class MeshPane {
  #status = byId("mesh-status", HTMLElement);
  #body = byId("mesh-body", HTMLElement);
  #table = byId("vertex-table", HTMLElement);
  #field = byId("vertex-number", HTMLInputElement);
  #camera = new Camera(() => this.redraw());
  #wireframes = ["before", "after"].map((stage) => {
    return new Wireframe(byId(`wire-${stage}`, HTMLCanvasElement), this.#camera, (row) => this.#pick(row));
  });
  /** @type {Mesh | undefined} */
  #mesh;
  /** The selected row, and the first of those in the table. Each is -1 for none. */
  #row = -1;
  #firstRow = -1;
  #animationFrame = 0;

  /**
   * @param {Files} files
   * @param {(vertex: number) => void} onPick
   */
  constructor(files, onPick) {
    this.files = files;
    this.onPick = onPick;
    this.#field.oninput = () => Number.isInteger(this.#field.valueAsNumber) && onPick(this.#field.valueAsNumber);
    this.#table.onclick = ({ target }) => {
      const row = target instanceof Element && target.closest("tbody tr");
      if (row instanceof HTMLTableRowElement) this.#pick(this.#firstRow + row.sectionRowIndex);
    };
    onKeys(this.#table, ({ key }) => {
      const step = stepOf(key, 10);
      if (step !== undefined) this.#pick(this.#row + step);
      // Left and right scroll the table.
      return step !== undefined;
    });
    byId("previous-vertices", HTMLElement).onclick = () => this.#pick(this.#firstRow - ROWS_PER_PAGE);
    byId("next-vertices", HTMLElement).onclick = () => this.#pick(this.#firstRow + ROWS_PER_PAGE);
    byId("zoom-in", HTMLElement).onclick = () => this.#camera.onKey("+");
    byId("zoom-out", HTMLElement).onclick = () => this.#camera.onKey("-");
    byId("reset-camera", HTMLElement).onclick = () => this.#camera.reset();
  }

  /** @param {number} row Past either end, it is that end. */
  #pick(row) {
    const numbers = this.#mesh?.numbers ?? new Uint32Array();
    this.#row = clamp(row, 0, numbers.length - 1);
    this.onPick(numbers[this.#row] ?? 0);
  }

  /** Once for each frame of the screen, however often it is asked for. */
  redraw() {
    cancelAnimationFrame(this.#animationFrame);
    this.#animationFrame = requestAnimationFrame(() => this.#wireframes.forEach((it) => it.draw(this.#row)));
  }

  /**
   * @param {Draw} draw
   * @param {number | undefined} vertex By default it is the one nearest to the pixel, or the first.
   * @param {Point | undefined} pixel
   */
  show(draw, vertex, pixel) {
    const description = draw.mesh;
    if (!description) {
      this.#body.hidden = true;
      const why = draw.mode ? "The capture has no vertices of this draw." : "A pixel rectangle has no vertices.";
      return showNow(this.#status, make("p", "empty", why));
    }
    const work = this.files.unpacked(description.file);
    work.catch(() => (this.#body.hidden = true));
    showWhenReady(this.#status, work, (buffer) => {
      const mesh = this.#mesh?.draw === draw ? this.#mesh : this.#load(new Mesh(draw, description, buffer));
      const isOfPixel = vertex === undefined && pixel !== undefined;
      this.#row = vertex !== undefined ? mesh.numbers.indexOf(vertex) : pixel ? mesh.rowNearest(pixel) : 0;
      this.#body.hidden = false;
      fill(this.#status, this.#row < 0 && make("p", "warning", `Draw ${draw.number} has no vertex ${vertex}.`));
      this.#showRow(mesh);
      this.#showVertex(mesh, isOfPixel && `, the nearest to pixel ${pixel.join(", ")}`);
      this.redraw();
    });
  }

  /** @param {Mesh} mesh */
  #load(mesh) {
    const edges = mesh.edges();
    const omitted = edges.length / 2 > MAX_EDGES && ` (1 edge in ${Math.ceil(edges.length / 2 / MAX_EDGES)})`;
    stagesOf(mesh).forEach(([title, positions], i) => {
      const wireframe = this.#wireframes[i];
      wireframe?.load(positions, edges);
      if (wireframe?.canvas.nextElementSibling) fill(wireframe.canvas.nextElementSibling, title, omitted);
    });
    this.#firstRow = -1;
    return (this.#mesh = mesh);
  }

  /** @param {Mesh} mesh */
  #showRow(mesh) {
    const [box, count, number] = [this.#table, mesh.numbers.length, mesh.numbers[this.#row]];
    const first = Math.max(0, this.#row - (this.#row % ROWS_PER_PAGE));
    if (first !== this.#firstRow) fill(box, vertexTable(mesh, first));
    this.#firstRow = first;
    const range = count > ROWS_PER_PAGE && `Rows ${first + 1} to ${Math.min(first + ROWS_PER_PAGE, count)} of `;
    fill(byId("vertex-count", HTMLElement), range, counted(count, "distinct vertex", "distinct vertices"));
    byId("vertex-pages", HTMLElement).hidden = !range;

    box.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const [head, row] = [box.querySelector("thead"), box.querySelectorAll(/** @type {"tr"} */ ("tbody tr"))[this.#row - first]];
    if (!head || !row) return;
    if (this.#field.valueAsNumber !== number) this.#field.value = String(number);
    row.ariaCurrent = "true";
    const atBottom = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = clamp(box.scrollTop, atBottom, row.offsetTop - head.offsetHeight);
    // The table itself may be partly out of sight.
    if (box === document.activeElement) row.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {Mesh} mesh
   * @param {Content} remark
   */
  #showVertex(mesh, remark) {
    const [row, number] = [this.#row, mesh.numbers[this.#row]];
    const faults = mesh.draw.diagnostics.filter((it) => it.vertex === number);
    const values = mesh.columns.map(({ name }) => [name, mesh.components(name, row).map(numeral).join(", ")]);
    const details = [
      make("h4", "", `Vertex ${number}`, remark),
      faults.map((it) => make("p", "warning", it.message)),
      mesh.column("bones") ? boneShares(mesh, row) : table("mono", [], values),
    ];
    fill(byId("vertex", HTMLElement), row >= 0 && details);
    fill(byId("vertex-bones", HTMLElement), row >= 0 && bonesOfVertex(mesh, row));
  }
}
