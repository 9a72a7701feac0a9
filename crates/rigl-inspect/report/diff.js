// The lines that differ between two texts.

const CONTEXT_LINES = 3;
/** Past this many pairs of lines, the part that differs is shown as replaced whole. */
const MAX_PAIRS = 16e6;

/** @typedef {{ kind: "" | "removed" | "added", index: number }} Edit The index is in the first text, unless added. */

/**
 * Keeps a longest common subsequence.
 * @param {string[]} a
 * @param {string[]} b
 */
function edits(a, b) {
  let [start, endA, endB] = [0, a.length, b.length];
  while (start < endA && start < endB && a[start] === b[start]) start++;
  while (start < endA && start < endB && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  const width = endB - start + 1;
  const cells = (endA - start + 1) * width;
  const lengths = new Uint16Array(cells <= MAX_PAIRS ? cells : 0);
  /** @type {(i: number, j: number) => number} What is common from these lines on. */
  const common = (i, j) => lengths[(i - start) * width + j - start] ?? 0;
  for (let i = endA - 1; i >= start && lengths.length > 0; i--) {
    for (let j = endB - 1; j >= start; j--) {
      lengths[(i - start) * width + j - start] =
        a[i] === b[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));
    }
  }
  /** @type {Edit[]} */
  const list = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (i < start || (i >= endA && j >= endB) || (i < endA && j < endB && a[i] === b[j])) {
      list.push({ kind: "", index: i++ });
      j++;
    } else if (j >= endB || (i < endA && common(i + 1, j) >= common(i, j + 1))) {
      list.push({ kind: "removed", index: i++ });
    } else {
      list.push({ kind: "added", index: j++ });
    }
  }
  return list;
}

/**
 * @param {string} first
 * @param {string} second
 */
function codeDifference(first, second) {
  const list = edits(first.split("\n"), second.split("\n"));
  if (list.every((edit) => !edit.kind)) return make("p", "quiet", "The code is the same.");
  const [before, after] = [highlighted(first), highlighted(second)];
  /** @type {HTMLElement[]} */
  const lines = [];
  let hidden = 0;
  const closeGap = () => {
    if (hidden > 0) lines.push(codeLine("", `${counted(hidden, "line")} in common`, "gap"));
    hidden = 0;
  };
  list.forEach(({ kind, index }, at) => {
    if (list.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1).some((edit) => edit.kind)) {
      closeGap();
      const gutter = { "": "", removed: "−", added: "+" }[kind];
      lines.push(codeLine(gutter, (kind === "added" ? after : before)[index], kind));
    } else {
      hidden++;
    }
  });
  closeGap();
  return codeBox(lines);
}
