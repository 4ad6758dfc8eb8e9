// Every symbol that the page can draw, and the legend. A symbol's name is its CSS class, and a
// drawing gets it from `drawnAs`, which is what puts it in the legend.

/** They differ in shape, so they can be told apart in grey. */
const markShapes = {
  make: "M0 -7L7 0L0 7L-7 0z",
  forge: "M0 -6L6 0L0 6L-6 0z",
  accept: "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0",
  refuse: "M-4 -4L4 4M-4 4L4 -4",
  timeout: "M-4.5 -6H4.5L-4.5 6H4.5z",
  wait: "M-4.5 -6H4.5L-4.5 6H4.5z",
  crash: "M-2 -8V8M2 -8V8",
  restart: "M4.3 -2.5A5 5 0 1 0 4.3 2.5M5 -7V-2H0",
  heal: "M-2 -6H2V-2H6V2H2V6H-2V2H-6V-2H-2z",
  quiet: "M-2 0a2 2 0 1 0 4 0a2 2 0 1 0 -4 0",
};

/** Between the marks of one step. */
const markPitch = 12;

/** Each has an outline, a sign and a corner of its own. The fourth corner is for commits. */
const badgeShapes = {
  violation: { d: "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0 -14 0", sign: "!", baseline: 4, x: 13, y: 10 },
  breach: { d: "M-6.5 -6.5H6.5V6.5H-6.5z", sign: "§", baseline: 3.5, x: -12, y: -10 },
  malformed: { d: "M0 -8.5L8.5 6.5H-8.5z", sign: "?", baseline: 5, x: -13, y: 10 },
};

/** @typedef {keyof typeof markShapes} Shape */
/** @typedef {"bold" | "plain" | "dashed"} Line */
/** @typedef {keyof typeof badgeShapes} Badge */

/**
 * A small picture to go in a line of text.
 * @param {Element} content
 * @param {number} [width]
 */
function icon(content, width = 16) {
  const viewBox = `${-width / 2} -8.5 ${width} 17`;
  return svg("svg", { width, height: 17, viewBox, "aria-hidden": "true" }, [content]);
}

/** How the legend shows a symbol, given its name. */
const sample = {
  /** @param {string} [base] @param {string} [d] */
  line: (base = "", d = "M-10 0H10") => (/** @type {string} */ name) =>
    icon(svg("path", { class: `${base} ${name}`, d }), 24),
  /** @param {string} name */
  upright: (name) => icon(svg("path", { class: name, d: "M0 -8V8" }), 8),
  /** @param {number} [height] @param {number} [rx] */
  area: (height = 12, rx = 3) => (/** @type {string} */ name) =>
    icon(svg("rect", { class: name, x: -9, y: -height / 2, width: 18, height, rx }), 21),
  /** @param {number} r @param {string} [base] */
  disc: (r, base = "") => (/** @type {string} */ name) =>
    icon(svg("circle", { class: `${base} ${name}`, r }), 2 * r + 3),
  /** @param {string} sign */
  text: (sign) => (/** @type {string} */ name) =>
    icon(svg("text", { class: name, y: 4 }, [sign]), 4 + 7 * sign.length),
  /** @param {string} name @returns {Element} */
  mark: (name) => icon(drawMark(/** @type {Shape} */ (name)), 14),
  /** @param {string} name @returns {Element} */
  badge: (name) => icon(drawBadge(/** @type {Badge} */ (name), 0, 0), 17),
};

/**
 * @param {string} name @param {string} meaning
 * @param {(name: string) => Element} show
 */
function entry(name, meaning, show) {
  return { name, meaning, show };
}

/**
 * An entry for each label that the run gives to a symbol.
 * @param {string[]} names The symbols, in the order of the legend.
 * @param {string[][]} uses Each is a symbol and a label.
 * @param {(name: string) => Element} show
 */
function labelled(names, uses, show) {
  return names.flatMap((name) => {
    const labels = new Set(uses.filter(([used]) => used === name).map(([, label]) => label));
    return [...labels].map((label) => entry(name, label, show));
  });
}

const blockSymbols = [
  entry("box", "block", sample.area()),
  entry("committed", "committed", sample.area()),
  entry("invalid", "invalid", sample.area()),
  entry("forged", "Byzantine maker", sample.area(5, 0)),
  entry("blame", "to blame", sample.area()),
  entry("halo", "chosen", sample.area()),
  entry("committers", "committers", sample.text("✓")),
  entry("count", "how many", sample.text("×3")),
  entry("parent", "parent", sample.line("link")),
  entry("chosen", "chosen chain", sample.line("link parent")),
  entry("forked", "fork", sample.line("link parent")),
];

const eventSymbols = [
  ...labelled(
    Object.keys(markShapes),
    run.steps.flatMap(({ marks }) => marks.map(({ shape, label }) => [shape, label])),
    sample.mark,
  ),
  entry("made", "block's name", sample.text("A1")),
  entry("commit", "commits", sample.text("✓")),
  entry("held", "holds a commit back", sample.text("‖")),
  entry("violation", "violation", sample.badge),
  entry("breach", "first breach of a clause", sample.badge),
  entry("malformed", "malformed message", sample.badge),
  entry("current", "current event", sample.disc(6.5)),
];

const laneSymbols = [
  entry("lane", "replica", sample.line()),
  entry("byzantine", "Byzantine", sample.area(6, 0)),
  entry("down", "crashed", sample.line("lane")),
  entry("leads", "leader", sample.area(12, 6)),
  ...labelled(
    ["bold-line", "plain-line", "dashed-line"],
    run.steps.flatMap(({ links }) => links.map(({ line, label }) => [`${line}-line`, label])),
    sample.line("message"),
  ),
  entry("used", "used in a Byzantine block", sample.line("message")),
  entry("unused", "unused by the Byzantine leader", sample.line("message", "M-10 0H7")),
  entry("highlight", "message of the current event", sample.line()),
];

const timeSymbols = [
  entry("now", "current view", sample.area(16, 0)),
  entry("future", "still to come", sample.disc(4.5, "mark")),
  entry("gst", "GST", sample.upright),
  entry("loop", "loop starts", sample.upright),
  entry("repeats", "repeats forever", sample.area(16, 0)),
  entry("healed", "healed from here", sample.upright),
  entry("changed", "state just changed", sample.text("A1")),
];

const sliderSymbols = [
  entry("dot", "block", sample.disc(2.5)),
  entry("committed-dot", "committed", sample.disc(2.5, "dot")),
  entry("ring", "to blame", sample.disc(5.5)),
  entry("branch", "parent", sample.line()),
  entry("window", "in sight", sample.area()),
];

/** @type {Record<string, ReturnType<typeof entry>[]>[]} A line of the legend each. */
const legendLines = [
  { Blocks: blockSymbols },
  { Events: eventSymbols },
  { Lanes: laneSymbols },
  { Time: timeSymbols, Slider: sliderSymbols },
];

/** @type {Set<string>} */
const drawnSymbols = new Set();
let symbolsInLegend = 0;

/**
 * A class attribute: `always`, and those of `sometimes` that are true.
 * @param {string | null} always
 * @param {Record<string, boolean>} [sometimes]
 */
function drawnAs(always, sometimes = {}) {
  const names = Object.entries(sometimes).flatMap(([name, applies]) => (applies ? [name] : []));
  if (always !== null) names.unshift(always);
  for (const name of names) drawnSymbols.add(name);
  return names.join(" ");
}

/** @param {Shape} shape @param {number} [x] */
function drawMark(shape, x = 0) {
  const transform = `translate(${x})`;
  return svg("path", { class: `mark ${drawnAs(shape)}`, d: markShapes[shape], transform });
}

/** @param {Badge} badge @param {number} [x] @param {number} [y] */
function drawBadge(badge, x = badgeShapes[badge].x, y = badgeShapes[badge].y) {
  const { d, sign, baseline } = badgeShapes[badge];
  return svg("g", { class: `badge ${drawnAs(badge)}`, transform: `translate(${x} ${y})` }, [
    svg("path", { d }),
    svg("text", { y: baseline }, [sign]),
  ]);
}

/** @param {number} index @returns {Badge[]} */
function badgesOf(index) {
  const kinds = new Set(run.steps[index].notes.map(({ kind }) => `${kind}`));
  if (violations.some(({ step }) => step === index)) kinds.add("violation");
  return /** @type {Badge[]} */ (Object.keys(badgeShapes)).filter((badge) => kinds.has(badge));
}

/** Lists the symbols that have been drawn so far. */
function drawLegend() {
  if (symbolsInLegend === drawnSymbols.size) return;
  symbolsInLegend = drawnSymbols.size;
  const lines = legendLines.map((groups) =>
    Object.entries(groups).map(([title, symbols]) => {
      const entries = symbols
        .filter(({ name }) => drawnSymbols.has(name))
        .map(({ name, meaning, show }) => html("span", {}, [show(name), meaning]));
      return html("div", {}, entries.length > 0 ? [html("b", {}, [title]), ...entries] : []);
    }),
  );
  replaceContent(
    "symbols",
    lines.map((groups) => html("div", {}, groups)),
  );
}
