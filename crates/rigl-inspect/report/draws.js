// What the page says of a draw. The search goes by the same words.

/** A dump lists only what is enabled. These are shown either way. */
const SWITCHES = `GL_ALPHA_TEST GL_BLEND GL_COLOR_LOGIC_OP GL_CULL_FACE GL_DEPTH_TEST GL_DITHER GL_FOG GL_LIGHTING
  GL_NORMALIZE GL_POLYGON_OFFSET_FILL GL_SCISSOR_TEST GL_STENCIL_TEST`.split(/\s+/);

/** @param {Draw} draw */
function geometry({ mode, vertices }) {
  return mode ? `${mode} · ${counted(vertices, "vertex", "vertices")}` : "pixel rectangle";
}

/** @param {Draw} draw */
function drawTitle({ number, call }) {
  return `Draw ${number}: ${call}`;
}

/** @param {Draw} draw */
function drawFacts(draw) {
  return [geometry(draw), draw.groups.join(" › ")].filter(Boolean).join(" · ");
}

/** @param {Diagnostic[]} diagnostics */
function faultBadge({ length }) {
  return length > 0 && make("span", "badge fault", counted(length, "fault"));
}

/**
 * @param {Draw} draw
 * @returns {GlState}
 */
function shownState({ state }) {
  return { ...Object.fromEntries(SWITCHES.map((name) => [name, "GL_FALSE"])), ...state };
}

/**
 * @param {Draw} draw
 * @param {Draw} previous
 */
function stateTable(draw, previous) {
  const [before, state] = [shownState(previous), shownState(draw)];
  for (const [name, value] of Object.entries(before)) if (value === "GL_TRUE") state[name] ??= "GL_FALSE";
  const entries = Object.entries(state).sort(([a], [b]) => (a < b ? -1 : 1));
  const element = table("mono", [], entries);
  entries.forEach(([name, value], i) => {
    element.rows[i]?.classList.toggle("changed", before[name] !== value);
    element.rows[i]?.classList.toggle("quiet", value === "GL_FALSE");
  });
  return [element, make("p", "facts", "Marked rows differ from the draw before. A switch that is not listed is off.")];
}

/**
 * @param {Dump} dump
 * @param {Draw} draw
 */
function shadersOf({ shaders }, draw) {
  const names = Object.entries({ vertex: draw.vertex_shader, fragment: draw.fragment_shader });
  return names.flatMap(([stage, name]) => {
    return name ? { stage, name, summary: shaders.find((it) => it.name === name)?.summary ?? "not in the dump" } : [];
  });
}

/**
 * @param {Dump} dump
 * @param {Draw} draw
 */
function shaderTable(dump, draw) {
  const rows = shadersOf(dump, draw).map(({ stage, name, summary }) => [
    stage,
    [link(["shaders", name], summary), make("div", "mono quiet", name)],
  ]);
  return table("", [], rows);
}

/**
 * One mistake often spoils every bone, so all but the first of each kind are folded away.
 * @param {Draw} draw
 * @param {DrawLink} linkTo
 */
function diagnosticsByKind(draw, linkTo) {
  /** @param {Diagnostic} diagnostic */
  const told = ({ message, vertex }) => {
    return [message, " ", draw.mesh && linkTo(draw, `Show vertex ${vertex}`, { tab: "mesh", vertex })];
  };
  return [...new Set(draw.diagnostics.map((it) => it.kind))].map((kind) => {
    const [first, ...rest] = draw.diagnostics.filter((it) => it.kind === kind).map(told);
    const summary = make("summary", "", `${rest.length} more of this kind`);
    const more = rest.length > 0 && make("details", "", summary, rest.map((message) => make("p", "", message)));
    return make("div", "warning diagnostic", make("p", "", make("code", "", kind), " ", first), more);
  });
}

/**
 * The numbers in matrices are left out, or a search for any number would find every draw.
 * @param {Dump} dump
 * @param {Draw} draw
 */
function searchedTexts(dump, draw) {
  return [
    drawTitle(draw),
    `${draw.number} ${draw.call}`,
    drawFacts(draw),
    bonesInUse(draw),
    draw.diagnostics.length > 0 ? counted(draw.diagnostics.length, "fault") : "",
    ...draw.diagnostics.map(({ kind, message }) => `${kind} ${message}`),
    ...shadersOf(dump, draw).flatMap(({ name, summary }) => [name, summary]),
    ...draw.textures.flatMap((it) => [textureTitle(it), textureFacts(it), textureFault(it), ...stateLines(it.sampling)]),
    ...stateLines(shownState(draw)),
  ];
}
