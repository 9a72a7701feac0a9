// A list with one selected item. Only the rows in sight exist, so its length costs nothing.

const ROW_HEIGHT = 48;

/**
 * How far a key moves a selection.
 * @param {string} key
 * @param {number} page
 */
function stepOf(key, page) {
  const steps = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
  return new Map(Object.entries(steps)).get(key);
}

/** @template T */
class List {
  /** @type {T[]} */
  items = [];
  /** @type {T | undefined} */
  selected;
  /** @type {T | undefined} What the reader selected last. A search may hide it for a while. */
  #chosen;
  #rows = make("div", "");

  /**
   * @param {HTMLElement} box
   * @param {(item: T) => Content[][]} linesOf The left and right part of each of a row's two lines.
   * @param {(item: T | undefined) => void} onSelect
   */
  constructor(box, linesOf, onSelect) {
    this.box = box;
    this.linesOf = linesOf;
    this.onSelect = onSelect;
    box.append(this.#rows);
    box.onscroll = () => this.draw();
    new ResizeObserver(() => this.#reveal()).observe(box);
  }

  get position() {
    return this.selected ? this.items.indexOf(this.selected) : -1;
  }

  /**
   * Selects what is wanted if it is among the new items, and else the first.
   * @param {T[]} items
   */
  show(items, wanted = this.#chosen ?? items[0]) {
    this.#chosen = wanted;
    this.#setItems(items);
    this.#moveTo(Math.max(0, wanted ? items.indexOf(wanted) : 0));
  }

  /** @param {T[]} items */
  showUnselected(items) {
    this.#setItems(items);
    this.#moveTo(-1);
  }

  /** @param {T[]} items */
  #setItems(items) {
    this.items = items;
    this.#rows.style.height = `${items.length * ROW_HEIGHT}px`;
  }

  /** @param {number} position Past either end, it is that end. */
  select(position) {
    const at = clamp(position, 0, this.items.length - 1);
    this.#chosen = this.items[at] ?? this.#chosen;
    this.#moveTo(at);
  }

  /** @param {number} position */
  #moveTo(position) {
    this.selected = this.items[position];
    this.#reveal();
    this.onSelect(this.selected);
  }

  /** Scrolls as little as brings the selected row into sight. */
  #reveal() {
    const [{ scrollTop, clientHeight }, top] = [this.box, this.position * ROW_HEIGHT];
    this.box.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.draw();
  }

  /** @param {string} key */
  onKey(key) {
    const step = stepOf(key, Math.floor(this.box.clientHeight / ROW_HEIGHT));
    if (step !== undefined) this.select(this.position + step);
    return step !== undefined;
  }

  draw() {
    const first = Math.floor(this.box.scrollTop / ROW_HEIGHT);
    const visible = this.items.slice(first, first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 1);
    const rows = visible.map((item, i) => {
      const lines = this.linesOf(item).map((parts) => make("div", "row", parts));
      const row = Object.assign(make("div", "", lines), {
        id: `${this.box.id}-${first + i}`,
        role: "option",
        ariaSelected: String(item === this.selected),
        ariaPosInSet: String(first + i + 1),
        ariaSetSize: String(this.items.length),
        onclick: () => this.select(first + i),
      });
      Object.assign(row.style, { top: `${(first + i) * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
      return row;
    });
    fill(this.#rows, rows);
    this.box.setAttribute("aria-activedescendant", `${this.box.id}-${this.position}`);
  }
}
