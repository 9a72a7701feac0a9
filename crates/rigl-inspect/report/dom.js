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
 * Replaces the content. If the focus was in it, it goes to what has taken that element's place.
 * @param {Element} parent
 * @param {Content[]} content
 */
function fill(parent, ...content) {
  const focusable = () => [...parent.querySelectorAll("a, button, summary, [tabindex]")];
  const focused = document.activeElement;
  const position = focused && parent.contains(focused) ? focusable().indexOf(focused) : -1;
  parent.replaceChildren();
  add(parent, content);
  const heir = position >= 0 && (focusable()[position] ?? parent.closest("[tabindex]"));
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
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

/** A row of buttons of which one is pressed. */
class Choice {
  /**
   * @param {HTMLElement} box
   * @param {Record<string, string>} labels By name. The first is chosen at the start.
   * @param {() => void} onChoose
   */
  constructor(box, labels, onChoose) {
    this.names = Object.keys(labels);
    this.buttons = Object.entries(labels).map(([name, label]) => {
      const choose = () => {
        this.set(name);
        onChoose();
      };
      return Object.assign(toggleButton(label, false, choose), { name });
    });
    this.value = "";
    this.set(null);
    fill(box, this.buttons);
  }

  /** @param {string | null} name One that is unknown means the first. */
  set(name) {
    this.value = this.names.find((it) => it === name) ?? this.names[0] ?? "";
    for (const button of this.buttons) button.ariaPressed = String(button.name === this.value);
  }
}

/** To the right and down. */
const ARROWS = new Map(Object.entries({ ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }));

/**
 * @param {GlobalEventHandlers} element
 * @param {(event: KeyboardEvent) => boolean | undefined} onKey Returns whether the key meant something.
 */
function onKeys(element, onKey) {
  element.onkeydown = (event) => {
    const isPlain = !(event.ctrlKey || event.altKey || event.metaKey);
    if (isPlain && !event.defaultPrevented && onKey(event)) event.preventDefault();
  };
}

/** @param {string} text Says what an address names and the dump lacks. */
function missingNotice(text) {
  return Object.assign(make("p", "warning", text, " Choose one from the list."), { role: "alert" });
}

/**
 * @param {string} className
 * @param {string[]} headings
 * @param {Content[][]} rows
 */
function table(className, headings, rows) {
  const head = headings.length > 0 && make("thead", "", make("tr", "", headings.map((it) => make("th", "", it))));
  // In a narrow window, the cells of some tables stand below each other, each with its heading.
  /** @type {(content: Content, column: number) => HTMLElement} */
  const cell = (content, column) => {
    const element = make(column ? "td" : "th", "", content);
    if (headings[column]) element.dataset.heading = headings[column];
    return element;
  };
  const body = rows.map((cells) => make("tr", "", cells.map(cell)));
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
 * @param {unknown[]} found
 * @param {unknown[]} all
 * @param {string} noun
 */
function countOf(found, all, noun) {
  return (found.length < all.length ? `${found.length.toLocaleString("en")} of ` : "") + counted(all.length, noun);
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}
