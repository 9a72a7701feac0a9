// Highlighting for WGSL, GLSL and assembly programs. One rough grammar serves all three.

const KEYWORDS = `fn let var const struct return if else loop for while do break continue continuing discard
  switch case default enable uniform attribute varying in out inout precision invariant centroid true false
  ATTRIB PARAM TEMP OUTPUT ADDRESS ALIAS OPTION END`;

/** A named group for each class of token. */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*[^]*?(?:\*/|$)|#\s.*)`,
    String.raw`(?<attribute>[@#]\w+|!!\S+)`,
    String.raw`(?<keyword>\b(?:${KEYWORDS.split(/\s+/).join("|")})\b)`,
    String.raw`(?<type>\b(?:[biu]?vec\d\w?|mat\d\w*|[fiu]\d\d|float|int|bool|void|array|sampler\w*|texture_\w+)\b)`,
    String.raw`(?<number>\b\d[\w.]*|\.\d\w*)`,
    String.raw`(?<call>\b\w+(?=\())`,
  ].join("|"),
  "g",
);

/** Longer code is shown without colours, which keeps the page quick. */
const MAX_HIGHLIGHTED = 200_000;

/**
 * @param {string} text
 * @returns {Content[][]} The pieces of each line.
 */
function highlighted(text) {
  /** @type {Content[][]} */
  const lines = [[]];
  /** @type {(piece: string, kind?: string) => void} */
  const put = (piece, kind) =>
    piece.split("\n").forEach((part, i) => {
      if (i > 0) lines.push([]);
      lines.at(-1)?.push(kind ? make("span", kind, part) : part);
    });
  let end = 0;
  for (const match of text.length > MAX_HIGHLIGHTED ? [] : text.matchAll(TOKEN)) {
    put(text.slice(end, match.index));
    put(match[0], Object.entries(match.groups ?? {}).find(([, found]) => found)?.[0]);
    end = match.index + match[0].length;
  }
  put(text.slice(end));
  return lines;
}

/**
 * @param {string} gutter
 * @param {Content} content
 */
function codeLine(gutter, content, kind = "") {
  const line = make("div", `line ${kind}`, content);
  line.dataset.gutter = gutter;
  return line;
}

/** @param {HTMLElement[]} lines */
function codeBox(lines) {
  return Object.assign(make("div", "code", lines), { tabIndex: 0, role: "region", ariaLabel: "Code" });
}

/** @param {string} text */
function listing(text) {
  return codeBox(highlighted(text.trimEnd()).map((pieces, i) => codeLine(String(i + 1), pieces)));
}
