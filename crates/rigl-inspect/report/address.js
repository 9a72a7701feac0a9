// What outlasts a reload: the address, which names what is shown, and the reader's preferences.

/**
 * @param {string[]} path
 * @param {Query} query
 */
function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const rest = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `#${path.map(encodeURIComponent).join("/")}${rest && "?"}${rest}`;
}

function currentAddress() {
  const [path = "", rest] = location.hash.slice(1).split("?");
  // This decodes as `decodeURIComponent` does, but lets a stray % be.
  const decode = (/** @type {string} */ part) => new URLSearchParams(`_=${part}`).get("_") ?? "";
  return { path: path.split("/").map(decode), query: new URLSearchParams(rest) };
}

/**
 * @param {string[]} path
 * @param {Content} content
 * @param {Query} [query]
 */
function link(path, content, query) {
  return Object.assign(make("a", "", content), { href: address(path, query) });
}

/**
 * Keeps the address up to date. Browsers ignore a page that changes it more than 100 or 200 times in
 * ten seconds, as a held key would. So after a burst, changes are spaced out, and only the last counts.
 */
class AddressBar {
  static #BURST = 30;
  static #PAUSE_MS = 150;
  /** When all changes so far would have been made, at one for each pause. */
  #busyUntil = 0;
  #timer = 0;

  /** @param {string} wanted */
  show(wanted) {
    this.cancel();
    if (wanted === location.hash) return;
    const now = performance.now();
    const wait = this.#busyUntil - AddressBar.#BURST * AddressBar.#PAUSE_MS - now;
    if (wait > 0) {
      this.#timer = setTimeout(() => this.show(wanted), wait);
    } else {
      this.#busyUntil = Math.max(this.#busyUntil, now) + AddressBar.#PAUSE_MS;
      history.replaceState(null, "", wanted);
    }
  }

  /** Drops a change that is still waiting. */
  cancel() {
    clearTimeout(this.#timer);
  }
}

const addressBar = new AddressBar();

/** A choice that the browser keeps. Where it refuses to, the choice lasts until the page closes. */
class Preference {
  /** @type {string | null} */
  #value = null;

  /**
   * @param {string} name
   * @param {"localStorage" | "sessionStorage"} storage
   */
  constructor(name, storage) {
    this.key = `rigl ${name}`;
    this.storage = storage;
    try {
      this.#value = window[storage].getItem(this.key);
    } catch {
      // There is no storage.
    }
  }

  get() {
    return this.#value;
  }

  /** @param {string} value */
  set(value) {
    this.#value = value;
    try {
      window[this.storage].setItem(this.key, value);
    } catch {
      // There is no storage.
    }
  }
}
