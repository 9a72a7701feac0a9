// Making elements. Strings only ever become text nodes, so nothing in a dump can be markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Content[]} content
 */
function make(tag, className, ...content) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  add(element, content);
  return element;
}

/**
 * @param {Element} parent
 * @param {Content} content
 */
function add(parent, content) {
  if (Array.isArray(content)) content.forEach((part) => add(parent, part));
  else if (content) parent.append(content);
}

/**
 * @param {Element} parent
 * @param {Content[]} content
 */
function fill(parent, ...content) {
  parent.replaceChildren();
  add(parent, content);
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page lacks #${id}`);
  return element;
}

/**
 * @param {string} label
 * @param {boolean} isPressed
 * @param {() => void} onClick
 */
function toggleButton(label, isPressed, onClick) {
  const button = make("button", "", label);
  button.ariaPressed = String(isPressed);
  button.onclick = onClick;
  return button;
}

/** @param {string[]} path */
function address(path) {
  return `#${path.map(encodeURIComponent).join("/")}`;
}

/**
 * @param {string[]} path
 * @param {Content} content
 */
function link(path, content) {
  return Object.assign(make("a", "", content), { href: address(path) });
}

/**
 * @param {string} className
 * @param {string[]} headings
 * @param {Content[][]} rows
 */
function table(className, headings, rows) {
  const head = headings.length > 0 && make("thead", "", make("tr", "", headings.map((it) => make("th", "", it))));
  const body = rows.map((cells) => make("tr", "", cells.map((cell, i) => make(i ? "td" : "th", "", cell))));
  return make("table", className, head, make("tbody", "", body));
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun, plural = `${noun}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/**
 * Makes a search that keeps the items whose text has every word of the query.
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
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    return items.filter((item) => words.every((word) => textOf(item).includes(word)));
  };
}
