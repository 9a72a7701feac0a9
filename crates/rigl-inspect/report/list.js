// A list with one selected item. Only the rows in sight exist, so its length costs nothing.

const ROW_HEIGHT = 48;

/** @template T */
class List {
  /** @type {T[]} */
  items = [];
  /** @type {T | undefined} */
  selected;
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
    new ResizeObserver(() => this.draw()).observe(box);
  }

  get position() {
    return this.selected ? this.items.indexOf(this.selected) : -1;
  }

  /**
   * Keeps the selection if it is among the new items.
   * @param {T[]} items
   */
  show(items, wanted = this.selected) {
    this.items = items;
    this.#rows.style.height = `${items.length * ROW_HEIGHT}px`;
    this.select(wanted ? items.indexOf(wanted) : 0);
  }

  /** @param {number} position Past either end, it is that end. */
  select(position) {
    const at = Math.max(0, Math.min(position, this.items.length - 1));
    const { scrollTop, clientHeight } = this.box;
    this.selected = this.items[at];
    this.box.scrollTop = Math.min(at * ROW_HEIGHT, Math.max(scrollTop, (at + 1) * ROW_HEIGHT - clientHeight));
    this.draw();
    this.onSelect(this.selected);
  }

  /** @param {string} key */
  onKey(key) {
    const page = Math.floor(this.box.clientHeight / ROW_HEIGHT);
    const steps = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    const step = new Map(Object.entries(steps)).get(key);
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
