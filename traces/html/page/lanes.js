// A lane per replica, with its events.

/** @param {Layout} layout */
function drawLaneNames(layout) {
  replaceContent(
    "lane-names",
    replicaIds.map((id) =>
      html("div", { style: `height: ${layout.laneHeight}px; padding-top: 6px` }, [
        html("b", {}, [`Replica ${id}`]),
        html("small", {}, [run.roles[id]]),
      ]),
    ),
  );
}

/** @param {Layout} layout @param {Focus} focus @param {number} replica */
function drawLane(layout, focus, replica) {
  const y = layout.laneY[replica];
  const [from, to] = [Math.max(0, focus.left), Math.min(layout.width, focus.right)];
  if (isByzantine(replica)) {
    return [
      svg("rect", {
        class: drawnAs("byzantine"),
        x: from,
        y: y - 3,
        width: Math.max(0, to - from),
        height: 6,
      }),
    ];
  }
  const crash = stepsOf[replica].slice(-1).find((step) => shapeOf(run.steps[step]) === "crash");
  const end = crash === undefined ? to : Math.min(to, Math.max(from, layout.stepX[crash]));
  const up = svg("path", { class: drawnAs("lane"), d: `M${from} ${y}H${end}` });
  if (crash === undefined) return [up];
  return [up, svg("path", { class: drawnAs("lane", { down: true }), d: `M${end} ${y}H${to}` })];
}

/** @param {Layout} layout @param {Column} column */
function drawLeadership({ laneY }, { leader, x, width }) {
  if (leader === null) return [];
  const gap = Math.min(4, width / 8);
  const place = { x: x + gap, y: laneY[leader] - 9, width: width - 2 * gap, height: 18, rx: 9 };
  return [svg("rect", { class: drawnAs("leads"), ...place })];
}

/**
 * What is written beside an event.
 * @param {Step} step @param {boolean} brief
 */
function labelOf({ commit, holdsBack }, brief) {
  const label = [];
  const tick = brief ? "✓" : `✓${shorten(commit, 4)}`;
  if (commit) label.push(svg("tspan", { class: drawnAs("commit") }, [tick]));
  if (holdsBack) label.push(svg("tspan", { class: drawnAs("held") }, ["‖"]));
  return label;
}

/**
 * A Byzantine leader may make several blocks in a view, so each has its name under its mark.
 * @param {Step} step
 */
function nameOfMade(step) {
  if (shapeOf(step) !== "forge" || step.block === null) return [];
  const name = shorten(run.blocks[step.block].name, 3);
  return [svg("text", { class: drawnAs("made"), x: 4, y: 17 }, [name])];
}

/** @param {Layout} layout @param {Focus} focus @param {number} index */
function drawEvent(layout, focus, index) {
  const step = run.steps[index];
  const current = index === focus.step;
  const badges = badgesOf(index);
  const standsOut = current || badges.length > 0;
  const minor = shapeOf(step) === "quiet" && !standsOut;
  if (minor && layout.sparse) return [];
  const { marks } = step;
  const parts = [
    svg("title", {}, [step.headline]),
    svg("circle", { class: `target ${drawnAs(null, { current })}`, r: minor ? 4 : 9 }),
    ...marks.map(({ shape }, place) => drawMark(shape, markPitch * (place + 1 - marks.length))),
    svg("text", { class: "start", x: current ? 9 : 5, y: -4 }, labelOf(step, layout.squeezed)),
    ...(layout.squeezed ? [] : nameOfMade(step)),
    ...badges.map((badge) => drawBadge(badge)),
  ];
  const size = standsOut ? 1 : Math.min(1, 0.45 + layout.pitch / 200);
  const [x, y] = [layout.stepX[index], layout.laneY[step.replica]];
  const transform = `translate(${x} ${y}) scale(${size})`;
  const style = `event ${drawnAs(null, { future: index > focus.step })}`;
  return [svg("g", { class: style, "data-step": index, transform }, parts)];
}

/**
 * How far a point of the lanes is from a message's line.
 * @param {SVGPathElement} line @param {number} x @param {number} y
 */
function distanceFrom(line, x, y) {
  const length = line.getTotalLength();
  // A line is straight, or nearly so in each half.
  const [start, middle, end] = [0, length / 2, length].map((at) => line.getPointAtLength(at));
  const distances = [start, end].map((tip) => {
    const [dx, dy] = [tip.x - middle.x, tip.y - middle.y];
    const along = ((x - middle.x) * dx + (y - middle.y) * dy) / Math.max(1, dx * dx + dy * dy);
    const share = Math.max(0, Math.min(1, along));
    return Math.hypot(middle.x + share * dx - x, middle.y + share * dy - y);
  });
  return Math.min(...distances);
}

/**
 * The event or message nearest to a point of the window, if it is within a fingertip.
 * @param {number} clientX @param {number} clientY
 */
function partOfLanesNear(clientX, clientY) {
  const drawing = byId("lanes-drawing");
  let nearest = null;
  let least = 20;
  for (const target of drawing.querySelectorAll(".target")) {
    const { x, y, width, height } = target.getBoundingClientRect();
    // Many lines start at an event, and its mark lies over them.
    const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY) - width / 2;
    if (distance < least) [nearest, least] = [target, distance];
  }
  const origin = drawing.getBoundingClientRect();
  for (const line of drawing.querySelectorAll("path.message")) {
    if (!(line instanceof SVGPathElement)) continue;
    const distance = distanceFrom(line, clientX - origin.x, clientY - origin.y);
    if (distance < least) [nearest, least] = [line, distance];
  }
  return nearest;
}

/** @param {Layout} layout @param {Focus} focus */
function drawLanes(layout, focus) {
  const columns = columnsInSight(layout, focus);
  const height = layout.lanesHeight;
  const steps = columns.flatMap((column) => column.steps);
  const healings = steps
    .filter((index) => run.steps[index].marks[0].shape === "heal")
    .map((index) =>
      svg("path", {
        class: drawnAs("healed", { future: index > focus.step }),
        d: `M${layout.stepX[index]} 0V${height}`,
      }),
    );
  // In a crowded lane, the current event must lie on top.
  steps.sort((one, other) => Number(one === focus.step) - Number(other === focus.step));
  replaceContent(
    "lanes-drawing",
    [
      ...drawColumns(layout, focus, height),
      ...columns.flatMap((column) => drawLeadership(layout, column)),
      ...replicaIds.flatMap((replica) => drawLane(layout, focus, replica)),
      ...healings,
      ...drawMessages(layout, focus),
      ...steps.flatMap((index) => drawEvent(layout, focus, index)),
    ],
    { width: layout.width, height },
  );
}
