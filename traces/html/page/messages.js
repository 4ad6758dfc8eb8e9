// The messages between the lanes. One ends at the event that it arrives in or is used by.

/**
 * A line that stops `gap` short of its end. One within a lane bows out of it.
 * @param {number} fromX @param {number} fromY @param {number} x @param {number} y
 * @param {number} gap
 */
function pathOfMessage(fromX, fromY, x, y, gap) {
  const short = gap / Math.max(gap, 1, Math.hypot(x - fromX, y - fromY));
  const end = `${x - (x - fromX) * short} ${y - (y - fromY) * short}`;
  return `M${fromX} ${fromY}${fromY === y ? `Q${(fromX + x) / 2} ${y + 14} ` : "L"}${end}`;
}

/**
 * Where a link of a step starts and ends, and how far it stops short of that end.
 * @param {Layout} layout @param {number} index @param {Link} link
 * @returns {Parameters<typeof pathOfMessage>}
 */
function courseOf({ stepX, laneY, pitch, width }, index, link) {
  const step = run.steps[index];
  const [x, y, otherY] = [stepX[index], laneY[step.replica], laneY[link.replica]];
  const reach = (hop * pitch) / fullColumnWidth;
  // An unused one stops beside the lane, so that it cannot seem to end at a block.
  if (link.use === "unused")
    return [x, y, Math.min(width - 4, x + reach / 2), otherY + 11 * Math.sign(y - otherY), 0];
  const gap = link.use !== "arrives" ? 9 : shapeOf(step) === "quiet" ? 0 : 6;
  return [link.step === null ? x - reach : stepX[link.step], otherY, x, y, gap];
}

/** @param {Layout} layout @param {Focus} focus @param {number} index @param {Link} link */
function drawMessage(layout, focus, index, link) {
  const used = link.use === "used" || link.use === "reused";
  const current = index === focus.step || (used && link.step === focus.step);
  const chosen = used && focus.block !== null && run.blocks[focus.block].made === index;
  // A signature can be used over and over, and lines for all of that would hide the rest.
  const minor = link.use === "reused" || (layout.sparse && link.line !== "bold");
  if (minor && !current && !chosen) return [];
  const course = courseOf(layout, index, link);
  if (!inSight(focus, course[0], course[2])) return [];
  const d = pathOfMessage(...course);
  const style = { future: !current && index > focus.step, used, unused: link.use === "unused" };
  const line = svg(
    "path",
    { class: `message ${drawnAs(`${link.line}-line`, style)}`, d, "data-step": index },
    [svg("title", {}, [run.steps[index].headline])],
  );
  return current ? [svg("path", { class: drawnAs("highlight"), d }), line] : [line];
}

/** @param {Layout} layout @param {Focus} focus */
function drawMessages(layout, focus) {
  return run.steps.flatMap(({ links }, index) =>
    links.flatMap((link) => drawMessage(layout, focus, index, link)),
  );
}
