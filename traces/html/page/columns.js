// What the tree and the lanes have in common: the view columns, GST, and a lasso's cycle.

/** @param {Layout} layout @param {Focus} focus */
function columnsInSight(layout, focus) {
  return layout.columns.filter(({ x, width }) => inSight(focus, x, x + width));
}

/** @param {Layout} layout @returns {{x: number, label: string}[]} */
function boundariesOf(layout) {
  /** @type {Map<number, string[]>} */
  const labels = new Map();
  /** @param {number} view @param {string} label */
  const add = (view, label) => {
    const column = layout.columns.find((candidate) => candidate.view >= view);
    if (column) labels.set(column.x, [...(labels.get(column.x) ?? []), label]);
  };
  if (run.gst !== null) add(run.gst, "GST");
  if (run.loop !== null) add(run.loop, "loop");
  return [...labels].map(([x, names]) => ({ x, label: names.join(", ") }));
}

/** @param {Layout} layout @param {Focus} focus @param {number} height */
function drawColumns(layout, focus, height) {
  const now = run.steps[focus.step]?.view;
  const columns = columnsInSight(layout, focus).flatMap(({ view, x, width }) => [
    svg("rect", {
      class: classes("column", { current: view === now, repeats: view >= (run.loop ?? Infinity) }),
      "data-view": view,
      x,
      width,
      height,
    }),
    svg("path", { class: "divider", d: `M${x + 0.5} 0V${height}` }),
  ]);
  const boundaries = boundariesOf(layout).map(({ x }) =>
    svg("path", { class: "boundary", d: `M${x} 0V${height}` }),
  );
  return [...columns, ...boundaries];
}

const rulerHeight = 36;

/** @param {number} leader @param {number} width */
function leadershipIn(leader, width) {
  if (width < 52) return `by ${leader}`;
  const byzantine = width >= fullColumnWidth && run.byzantine.includes(leader);
  return `led by ${byzantine ? "Byzantine " : ""}${leader}`;
}

/** @param {Layout} layout @param {Focus} focus */
function drawRuler(layout, focus) {
  const titles = columnsInSight(layout, focus).flatMap(({ view, leader, x, width }) => [
    svg("text", { class: "strong", x: x + width / 2, y: 15 }, [`${view}`]),
    svg("text", { class: "small", x: x + width / 2, y: 29 }, [leadershipIn(leader, width)]),
  ]);
  const flags = boundariesOf(layout).map(({ x, label }) => {
    const width = 10 + 7 * label.length;
    return svg("g", { class: "flag", transform: `translate(${x} 2)` }, [
      svg("rect", { x: -width / 2, width, height: 15, rx: 3 }),
      svg("text", { y: 11 }, [label]),
    ]);
  });
  const content = [...drawColumns(layout, focus, rulerHeight), ...titles, ...flags];
  replaceContent("ruler-drawing", content, { width: layout.width, height: rulerHeight });
}
