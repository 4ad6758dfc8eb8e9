// What the tree and the lanes have in common: the view columns, GST, and a lasso's cycle.

/** @param {Layout} layout @param {Focus} focus */
function columnsInSight(layout, focus) {
  return layout.columns.filter(({ x, width }) => inSight(focus, x, x + width));
}

/**
 * The lines at GST and at the start of a lasso's cycle, from left to right.
 * @param {Layout} layout
 */
function boundariesOf({ columns }) {
  /** @type {["gst" | "loop", string, number | null][]} */
  const starts = [
    ["gst", "GST", run.gst],
    ["loop", "loop", run.loop],
  ];
  const boundaries = starts.flatMap(([symbol, label, from]) => {
    const column = columns.find(({ view }) => view >= (from ?? Infinity));
    return column ? [{ symbol, label, column }] : [];
  });
  return boundaries.sort((one, other) => one.column.x - other.column.x);
}

/**
 * @param {Layout} layout @param {Focus} focus @param {number} height
 * @param {boolean} [tintsCycle]
 */
function drawColumns(layout, focus, height, tintsCycle = false) {
  const cycle = tintsCycle ? (run.loop ?? Infinity) : Infinity;
  const now = run.steps[focus.step]?.view;
  const columns = columnsInSight(layout, focus).flatMap(({ view, x, width }) => [
    svg("rect", {
      class: `column ${drawnAs(null, { now: view === now, repeats: view >= cycle })}`,
      "data-view": view,
      x,
      width,
      height,
    }),
    svg("path", { class: "divider", d: `M${x + 0.5} 0V${height}` }),
  ]);
  const boundaries = boundariesOf(layout).map(({ symbol, column }) =>
    svg("path", { class: drawnAs(symbol), d: `M${column.x} 0V${height}` }),
  );
  return [...columns, ...boundaries];
}

/** The flags get a line of their own, since a narrow column has no room beside its number. */
const flagsHeight = run.gst === null && run.loop === null ? 0 : 13;
const rulerHeight = 36 + flagsHeight;

/** @param {number | null} leader @param {number} width */
function leadershipIn(leader, width) {
  if (leader === null || width < narrowestCaptioned) return "";
  if (width < 52) return `by ${leader}`;
  const byzantine = width >= fullColumnWidth && isByzantine(leader);
  return `led by ${byzantine ? "Byzantine " : ""}${leader}`;
}

/** @param {Layout} layout @param {Focus} focus */
function drawRuler(layout, focus) {
  const digits = `${layout.columns[layout.columns.length - 1]?.view}`.length;
  const stride = layout.cramped ? Math.ceil((8 * digits + 2) / layout.pitch) : 1;
  const titled = layout.columns.filter(
    ({ x, width }, index) => index % stride === 0 && inSight(focus, x, x + width),
  );
  const titles = titled.flatMap(({ view, leader, x, width }) => [
    svg("text", { class: "strong", x: x + width / 2, y: rulerHeight - 21 }, [`${view}`]),
    svg("text", { class: "small", x: x + width / 2, y: rulerHeight - 7 }, [
      leadershipIn(leader, width),
    ]),
  ]);
  const flags = boundariesOf(layout).map(({ label, column }, index, boundaries) => {
    const width = 34;
    // A flag hangs to the left of its line if the next one leaves it no room.
    const room = (boundaries[index + 1]?.column.x ?? Infinity) - column.x;
    const x = Math.min(layout.width - width, column.x - (room < 2 * width ? width : 0));
    return svg("g", { class: "flag", transform: `translate(${x} 1)` }, [
      svg("rect", { width, height: 14, rx: 2 }),
      svg("text", { x: width / 2, y: 10.5 }, [label]),
    ]);
  });
  const content = [...drawColumns(layout, focus, rulerHeight), ...titles, ...flags];
  replaceContent("ruler-drawing", content, { width: layout.width, height: rulerHeight });
}
