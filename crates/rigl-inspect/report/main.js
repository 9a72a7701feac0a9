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
  fill(byId("errors-view", HTMLElement), rows.length ? table("", headings, rows) : none);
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
  fill(byId("runs-view", HTMLElement), table("", ["Program", "Process", "Device", "rigl", "Frames", "Dump"], rows));
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

/**
 * Whether a key is the focused element's own: text for a field, or scrolling for a pane.
 * @param {KeyboardEvent} event
 */
function isTakenByTarget({ target, key }) {
  if (target instanceof HTMLInputElement && target.type === "search") return !/^(ArrowUp|ArrowDown|Enter)$/.test(key);
  if (target instanceof HTMLSelectElement) return true;
  return target instanceof Element && target.matches(".code, [type=range]") && key.length > 1 && key !== "Escape";
}

function start() {
  /** @type {Dump} */
  const dump = JSON.parse(byId("data", HTMLElement).textContent);
  const frame = new FrameView(dump);
  const views = new Map(/** @type {[string, View][]} */ (Object.entries({ shaders: new ShadersView(dump), frame, errors: {}, runs: {} })));
  let current = "shaders";

  document.title = `${dump.name} · rigl dump`;
  fill(byId("dump-name", HTMLElement), dump.name);
  const counts = { shaders: dump.shaders, frame: frame.draws, errors: dump.errors, runs: dump.runs };
  for (const [name, items] of Object.entries(counts)) {
    add(byId(`to-${name}`, HTMLElement), make("span", "badge", items.length.toLocaleString("en")));
  }
  const faults = frame.draws.flatMap((draw) => draw.diagnostics).length;
  add(byId("to-frame", HTMLElement), faults > 0 && make("span", "badge fault", counted(faults, "fault")));
  const problems = byId("problems", HTMLElement);
  problems.hidden = dump.problems.length === 0;
  fill(problems, `${counted(dump.problems.length, "file")} of the dump could not be read. ${dump.problems[0]}`);
  showErrors(dump);
  showRuns(dump);

  const route = () => {
    const [name = "", ...path] = location.hash.slice(1).split("/");
    current = views.has(name) ? name : "shaders";
    for (const other of views.keys()) {
      byId(`${other}-view`, HTMLElement).hidden = other !== current;
      byId(`to-${other}`, HTMLElement).ariaCurrent = other === current ? "page" : null;
    }
    views.get(current)?.open?.(path);
    focusIn(".list");
  };
  /** @param {string} selector */
  const focusIn = (selector) => {
    const section = byId(`${current}-view`, HTMLElement);
    (section.querySelector(/** @type {"div"} */ (selector)) ?? section).focus();
  };
  /** @param {KeyboardEvent} event */
  const onKey = ({ key, target }) => {
    const view = [...views.keys()][Number(key) - 1];
    if (view) {
      history.pushState(null, "", address([view]));
      route();
    } else if (key === "/") focusIn("[type=search]");
    else if (key === "Enter" && target instanceof HTMLInputElement) focusIn(".list");
    else if (key === "t") toggleTheme();
    else return views.get(current)?.onKey?.(key);
    return true;
  };

  byId("theme", HTMLElement).onclick = toggleTheme;
  window.onhashchange = route;
  document.onkeydown = (event) => {
    const isPlain = !(event.ctrlKey || event.altKey || event.metaKey);
    if (isPlain && !isTakenByTarget(event) && onKey(event)) event.preventDefault();
  };
  route();
}

start();
