// The whole tree in miniature, above the slider and to its scale.

const overviewHeight = 34;
/** Half the width of the slider's thumb. */
const overviewMargin = 8;

/** @param {number} step */
function overviewX(step) {
  const room = byId("overview").clientWidth - 2 * overviewMargin;
  return overviewMargin + (room * Math.max(0, step)) / Math.max(1, run.steps.length - 1);
}

/**
 * The step under a point of the overview.
 * @param {number} clientX
 */
function overviewStepAt(clientX) {
  const { left, width } = byId("overview").getBoundingClientRect();
  return Math.round(
    ((clientX - left - overviewMargin) / (width - 2 * overviewMargin)) * (run.steps.length - 1),
  );
}

/** @param {Layout} layout */
function drawOverview(layout) {
  const { blockRow, rows, columns, columnOf } = layout;
  const spacing = Math.min(10, (overviewHeight - 14) / Math.max(1, rows - 1));
  const top = (overviewHeight - spacing * (rows - 1)) / 2;
  const points = run.blocks.map(({ view, made }, block) => {
    const steps = columnOf.get(view)?.steps ?? [];
    const middle = steps[Math.floor(steps.length / 2)] ?? made;
    return { cx: overviewX(middle), cy: top + spacing * blockRow[block] };
  });

  const links = run.blocks.map(({ parent, missingParent }, block) => {
    if (missingParent) return "";
    const [from, to] = [points[parent], points[block]];
    return `M${from.cx} ${from.cy}L${Math.min(to.cx, from.cx + 12)} ${to.cy}H${to.cx}`;
  });
  const dots = points.map((point, block) =>
    svg("circle", {
      class: drawnAs("dot", { "committed-dot": run.blocks[block].commits.length > 0 }),
      r: 2.5,
      ...point,
    }),
  );
  const rings = [...blamedBlocks].map((block) =>
    svg("circle", { class: drawnAs("ring"), r: 5.5, ...points[block] }),
  );
  const boundaries = boundariesOf(layout).flatMap(({ symbol, column }) => {
    const first = columns.find(({ x, steps }) => x >= column.x && steps.length > 0)?.steps[0];
    if (first === undefined) return [];
    return [svg("path", { class: drawnAs(symbol), d: `M${overviewX(first)} 0V${overviewHeight}` })];
  });

  replaceContent("overview", [
    svg("rect", { id: "window", class: drawnAs("window"), height: overviewHeight, rx: 4 }),
    ...boundaries,
    ...(rows > 0 ? [svg("path", { class: drawnAs("branch"), d: links.join("") })] : []),
    ...dots,
    ...rings,
  ]);
}

/**
 * Shades the part of the run that is on the board.
 * @param {Layout} layout @param {number} left @param {number} right
 */
function drawOverviewWindow({ stepX }, left, right) {
  const shown = stepX.flatMap((x, step) => (x >= left && x <= right ? [step] : []));
  const partial = shown.length > 0 && shown.length < run.steps.length;
  const x = overviewX(shown[0] ?? 0) - overviewMargin;
  const width = partial ? overviewX(shown[shown.length - 1]) + overviewMargin - x : 0;
  fill(byId("window"), { x, width }, []);
}
