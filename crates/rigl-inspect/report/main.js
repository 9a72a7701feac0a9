// The page as a whole: its views, their addresses, the theme and the keys.

/** @param {Dump} dump */
function showErrors({ errors, runs }) {
  const rows = errors.map((it) => [
    make("code", "", it.call),
    make("code", "", it.error),
    it.reason,
    it.count.toLocaleString("en"),
    `frame ${it.first_frame}, after ${counted(it.after_draws, "draw")}`,
    runs.find((run) => run.id === it.run)?.program,
  ]);
  const headings = ["Call", "Error", "Reason", "Times", "First", "Program"];
  const none = make("p", "empty", "The program raised no GL error.");
  fill(byId("errors-view", HTMLElement), rows.length ? table("stacks", headings, rows) : none);
}

/** @param {Dump} dump */
function showRuns({ runs }) {
  const rows = runs.map((run) => [
    run.program,
    String(run.pid),
    run.device,
    run.rigl,
    run.frames.toLocaleString("en"),
    run.complete ? "Complete" : "Cut short, so its counts may be too low",
  ]);
  fill(byId("runs-view", HTMLElement), table("stacks", ["Program", "Process", "Device", "rigl", "Frames", "Dump"], rows));
}

/** @param {() => void} onChange */
function setUpTheme(onChange) {
  const [{ dataset }, chosen] = [document.documentElement, new Preference("theme", "localStorage")];
  const system = matchMedia("(prefers-color-scheme: dark)");
  dataset.theme = chosen.get() ?? "";
  system.onchange = onChange;
  byId("theme", HTMLElement).onclick = () => {
    const isDark = dataset.theme ? dataset.theme === "dark" : system.matches;
    chosen.set((dataset.theme = isDark ? "light" : "dark"));
    onChange();
  };
}

/**
 * Whether a key is the focused element's own: text for a field, or scrolling for a pane.
 * @param {KeyboardEvent} event
 */
function isTakenByTarget({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.matches("[type=search]")) return !/^(ArrowUp|ArrowDown|Enter)$/.test(key);
  if (target.matches("select, [type=number]")) return true;
  if (target.matches(".code, .scrolls, [type=range]")) return key.length > 1 && key !== "Escape";
  return target.closest("article") !== null && /^(ArrowUp|ArrowDown|PageUp|PageDown|Home|End)$/.test(key);
}

/** @param {Dump} dump */
function showHeader(dump) {
  document.title = `${dump.name} · rigl dump`;
  fill(byId("dump-name", HTMLElement), dump.name);
  for (const [name, items] of Object.entries({ shaders: dump.shaders, errors: dump.errors, runs: dump.runs })) {
    add(byId(`to-${name}`, HTMLElement), make("span", "badge", items.length.toLocaleString("en")));
  }
  const [problems, others] = [byId("problems", HTMLElement), dump.problems.length - 1];
  problems.hidden = dump.problems.length === 0;
  fill(problems, "The page lacks a part of the dump. ", dump.problems[0], others > 0 && ` (And ${others} more.)`);
}

function start() {
  /** @type {Dump} */
  const dump = JSON.parse(byId("data", HTMLElement).textContent);
  const frame = new FrameView(dump);
  /** @type {Record<string, View>} */
  const byName = { shaders: new ShadersView(dump), frame, errors: {}, runs: {} };
  const views = new Map(Object.entries(byName));
  let current = "";

  showHeader(dump);
  showErrors(dump);
  showRuns(dump);
  setUpTheme(() => frame.mesh.redraw());

  const route = () => {
    const { path: [name = "", ...path], query } = currentAddress();
    const previous = current;
    addressBar.cancel();
    current = views.has(name) ? name : "shaders";
    for (const other of views.keys()) {
      byId(`${other}-view`, HTMLElement).hidden = other !== current;
      byId(`to-${other}`, HTMLElement).ariaCurrent = other === current ? "page" : null;
    }
    views.get(current)?.open?.(path, query);
    if (current !== previous) focusIn(".list");
  };
  /** @param {string} selector */
  const focusIn = (selector) => {
    const section = byId(`${current}-view`, HTMLElement);
    (section.querySelector(/** @type {"div"} */ (selector)) ?? section).focus();
  };
  /** @param {KeyboardEvent} event */
  const onKey = ({ key, target }) => {
    const view = [...views.keys()][Number(key) - 1];
    if (view && view !== current) {
      history.pushState(null, "", address([view]));
      route();
    } else if (view || (key === "Enter" && target instanceof HTMLInputElement)) focusIn(".list");
    else if (key === "/") focusIn("[type=search]");
    else if (key === "d") focusIn("article");
    else if (key === "t") byId("theme", HTMLElement).click();
    else return views.get(current)?.onKey?.(key);
    return true;
  };

  window.onhashchange = route;
  onKeys(document, (event) => !isTakenByTarget(event) && onKey(event));
  route();
}

start();
