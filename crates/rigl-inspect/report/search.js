// Searching the lists, and marking what was found.

/** More marks than this would help nobody, and take long. */
const MAX_MARKS = 1000;

/** @param {GlState} state */
function stateLines(state) {
  return Object.entries(state).map(([name, value]) => `${name} ${value}`);
}

/** @param {string} query */
function wordsOf(query) {
  return query.toLowerCase().split(/\s+/).filter(Boolean);
}

/**
 * Makes a search that keeps the items that have the query as a phrase, such as "GL_BLEND GL_TRUE".
 * If none has, it keeps those that have each of its words.
 * @template {object} T
 * @param {(item: T) => string[]} textsOf
 * @returns {(items: T[], query: string) => T[]}
 */
function searcher(textsOf) {
  /** @type {Map<T, string>} */
  const known = new Map();
  /** @param {T} item */
  const textOf = (item) => {
    const text = known.get(item) ?? textsOf(item).join("\n").toLowerCase();
    known.set(item, text);
    return text;
  };
  return (items, query) => {
    const words = wordsOf(query);
    const having = (/** @type {string[]} */ parts) => items.filter((it) => parts.every((part) => textOf(it).includes(part)));
    const withPhrase = words.length > 1 ? having([words.join(" ")]) : [];
    return withPhrase.length > 0 ? withPhrase : having(words);
  };
}

/**
 * Finds each word of a query. `undefined` if it has none.
 * @param {string} query
 */
function patternOf(query) {
  const words = wordsOf(query).sort((a, b) => b.length - a.length);
  const literal = (/** @type {string} */ word) => word.replace(/[^\w]/g, "\\$&");
  return words.length > 0 ? new RegExp(words.map(literal).join("|"), "gi") : undefined;
}

/**
 * Puts each match in the elements that a selector finds into a `mark`.
 * @param {Element} root
 * @param {string} selector
 * @param {string} query
 */
function markMatches(root, selector, query) {
  const pattern = patternOf(query);
  if (!pattern) return;
  let room = MAX_MARKS;
  for (const element of root.querySelectorAll(selector)) {
    const matches = [...element.textContent.matchAll(pattern)].slice(0, room);
    room -= matches.length;
    for (const match of matches) markRange(element, match.index, match.index + match[0].length);
  }
}

/**
 * Highlighted code has many text nodes, and a match may span several.
 * @param {Element} element
 * @param {number} start
 * @param {number} end
 */
function markRange(element, start, end) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const ranges = [];
  for (let offset = 0, node = walker.nextNode(); node instanceof Text && offset < end; node = walker.nextNode()) {
    if (offset + node.length > start) {
      const range = new Range();
      range.setStart(node, Math.max(0, start - offset));
      range.setEnd(node, Math.min(node.length, end - offset));
      ranges.push(range);
    }
    offset += node.length;
  }
  for (const range of ranges) range.surroundContents(make("mark", ""));
}
