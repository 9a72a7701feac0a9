// Numbers, matrices, and the bones of a draw.

/** A draw's bones start folded if it has more. */
const FEW_BONES = 4;

/**
 * With four places, or else with four digits, so that only 0 shows as 0.
 * @param {number | null | undefined} value
 */
function numeral(value) {
  if (typeof value !== "number") return "not finite";
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return String(value);
  if (size < 1e-3 || size >= 1e7) return Number(value.toPrecision(4)).toExponential();
  return String(Number(size < 0.1 ? value.toPrecision(4) : value.toFixed(4)));
}

/**
 * @param {Matrix} byColumns
 * @param {number[]} vector Of four components.
 */
function transformed(byColumns, vector) {
  return vector.map((_, row) => vector.reduce((sum, it, column) => sum + it * (byColumns[4 * column + row] ?? NaN), 0));
}

/**
 * Shows a matrix as mathematics writes it, with the translation in the last column.
 * @param {string} title
 * @param {Matrix} byColumns
 */
function matrixCard(title, byColumns, hasFault = false) {
  const cells = byColumns.map((_, i) => {
    const value = byColumns[(i % 4) * 4 + Math.floor(i / 4)];
    return Object.assign(make("span", "", numeral(value)), { title: String(value ?? "") });
  });
  return make("div", hasFault ? "matrix fault" : "matrix", make("div", "quiet", title), make("div", "mono", cells));
}

function matrixLegend() {
  const text = "Shown by rows, with the translation in the last column. The dump's file and glLoadMatrix hold them by columns.";
  return make("p", "facts legend", text);
}

/**
 * @param {Draw} draw
 * @param {number} index
 */
function boneName({ state }, index) {
  return `${state.GL_MATRIX_PALETTE_ARB || state.GL_VERTEX_PROGRAM_ARB ? "Bone" : "Modelview"} ${index}`;
}

/**
 * Those with a fault come first.
 * @param {Draw} draw
 */
function boneCards(draw, bones = draw.bones) {
  const faulty = new Set(draw.diagnostics.map((diagnostic) => diagnostic.bone));
  return bones
    .toSorted((a, b) => Number(faulty.has(b.index)) - Number(faulty.has(a.index)))
    .map(({ index, matrix }) => matrixCard(boneName(draw, index), matrix, faulty.has(index)));
}

/** @param {Draw} draw */
function bonesInUse({ bones }) {
  return bones.length > 0 ? `${counted(bones.length, "bone")} in use` : "";
}

const bonesFolding = new Preference("bones", "sessionStorage");

/** @param {Draw} draw */
function foldedBones(draw) {
  const [summary, cards] = [make("summary", "", make("h3", "", bonesInUse(draw))), make("div", "matrices bones")];
  const details = Object.assign(make("details", "", summary, cards), { id: "bones" });
  /** @param {boolean} isOpen */
  const unfold = (isOpen) => fill(cards, isOpen && boneCards(draw));
  details.open = (bonesFolding.get() ?? (draw.bones.length > FEW_BONES ? "folded" : "open")) === "open";
  unfold(details.open);
  // This comes before the browser toggles it, and only for the reader's own choice.
  summary.onclick = () => {
    bonesFolding.set(details.open ? "folded" : "open");
    unfold(!details.open);
  };
  return details;
}

/** @param {Draw} draw */
function matricesOf(draw) {
  return [
    make("h3", "", "Matrices"),
    matrixLegend(),
    make("div", "matrices", matrixCard("Modelview", draw.modelview), matrixCard("Projection", draw.projection)),
    draw.bones.length > 0 && foldedBones(draw),
  ];
}
