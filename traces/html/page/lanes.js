// A lane per replica, with its events and the messages between them.

/** @param {Layout} layout */
function drawLaneNames(layout) {
  replaceContent(
    "lane-names",
    replicaIds.map((id) =>
      html("div", { style: `height: ${layout.laneHeight}px; padding-top: 6px` }, [
        html("b", {}, [`Replica ${id}`]),
        html("small", {}, [roleOf(id)]),
      ]),
    ),
  );
}

/** @param {Layout} layout @param {Focus} focus @param {number} replica */
function drawLane(layout, focus, replica) {
  const y = layout.laneY[replica];
  const [from, to] = [Math.max(0, focus.left), Math.min(layout.width, focus.right)];
  if (run.byzantine.includes(replica)) {
    return [
      svg("rect", {
        class: "lane byzantine",
        x: from,
        y: y - 3,
        width: Math.max(0, to - from),
        height: 6,
      }),
    ];
  }
  const crash = facts.steps[replica].find((step) => run.steps[step].kind === "crash");
  const end = crash === undefined ? to : Math.min(to, Math.max(from, layout.stepX[crash]));
  return [
    svg("path", { class: "lane", d: `M${from} ${y}H${end}` }),
    svg("path", { class: "lane down", d: `M${end} ${y}H${to}` }),
  ];
}

/** @param {Layout} layout @param {Column} column */
function drawLeadership({ laneY }, { leader, x, width }) {
  return svg("rect", {
    class: "leads",
    x: x + 4,
    y: laneY[leader] - 9,
    width: width - 8,
    height: 18,
    rx: 9,
  });
}

/** @param {Layout} layout @param {Focus} focus @param {number} index */
function drawMessage({ stepX, laneY, pitch }, focus, index) {
  const step = run.steps[index];
  const { message } = step;
  if (!message || message.sender >= run.replicas) return [];
  const origin = originOf(message);
  const [x, y] = [stepX[index], laneY[step.replica]];
  const fromX = origin === undefined ? x - (hop * pitch) / fullColumnWidth : stepX[origin];
  const fromY = laneY[message.sender];
  if (!inSight(focus, fromX, x)) return [];

  // An arrow stops short of the mark, and a message to oneself bows out of the lane.
  const gap = markOf(step) === "quiet" ? 0 : 6 / Math.hypot(x - fromX, y - fromY);
  const end = `${x - (x - fromX) * gap} ${y - (y - fromY) * gap}`;
  const d = `M${fromX} ${fromY}${fromY === y ? `Q${(fromX + x) / 2} ${y + 14} ` : "L"}${end}`;
  const style = { future: index > focus.step, current: index === focus.step };
  return [svg("path", { class: classes(`message ${message.kind}`, style), d })];
}

/**
 * What is written beside an event.
 * @param {Step} step @param {boolean} brief
 */
function labelOf({ commits }, brief) {
  if (commits.length === 0) return "";
  return brief ? "✓" : `✓${shorten(run.blocks[commits[commits.length - 1]].name, 4)}`;
}

/** @param {Layout} layout @param {Focus} focus @param {number} index */
function drawEvent(layout, focus, index) {
  const step = run.steps[index];
  const current = index === focus.step;
  const breaks = violations.some((violation) => violation.step === index);
  const marks = marksOf(step);
  const parts = [
    svg("title", {}, [html("span", {}, headlineOf(step)).textContent ?? ""]),
    svg("circle", { class: "target", r: markOf(step) === "quiet" && !current ? 4 : 9 }),
    ...marks.map((mark, place) => drawMark(mark, markPitch * (place + 1 - marks.length))),
    svg("text", { class: "commit outlined start", x: current || breaks ? 9 : 5, y: -4 }, [
      labelOf(step, layout.squeezed),
      svg("tspan", { class: "held" }, [holdsBack(step) ? "‖" : ""]),
    ]),
    ...(breaks ? [drawBadge(13, 10)] : []),
  ];
  const size = current || breaks ? 1 : Math.min(1, 0.45 + layout.pitch / 200);
  const [x, y] = [layout.stepX[index], layout.laneY[step.replica]];
  const transform = `translate(${x} ${y}) scale(${size})`;
  const style = classes("event", { future: index > focus.step, current, breaks });
  return svg("g", { class: style, "data-step": index, transform }, parts);
}

/** @param {Layout} layout @param {Focus} focus */
function drawLanes(layout, focus) {
  const columns = columnsInSight(layout, focus);
  const height = layout.lanesHeight;
  // Squeezed lanes leave out the mail that a leader collects.
  /** @param {number} index */
  const isDetail = (index) => layout.squeezed && index !== focus.step;
  const arrivals = run.steps.flatMap(({ kind }, index) =>
    isDetail(index) && kind !== "proposal" ? [] : drawMessage(layout, focus, index),
  );
  const events = columns
    .flatMap(({ steps }) => steps)
    .filter((index) => !isDetail(index) || markOf(run.steps[index]) !== "quiet");
  replaceContent(
    "lanes-drawing",
    [
      ...drawColumns(layout, focus, height),
      ...columns.map((column) => drawLeadership(layout, column)),
      ...replicaIds.flatMap((replica) => drawLane(layout, focus, replica)),
      ...arrivals,
      ...events.map((index) => drawEvent(layout, focus, index)),
    ],
    { width: layout.width, height },
  );
}
