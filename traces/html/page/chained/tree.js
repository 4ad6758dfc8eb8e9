// What a chained protocol adds to the block tree: QCs, reports and voters.

/**
 * From a block to any other, through the gap between two rows.
 * @param {Layout} layout @param {number} from @param {number} to
 * @param {number} inset Where the path ends: from 0, the middle of a block, to 1, its corner.
 */
function pathOverRow({ blockX, blockY, pitch, blockWidth }, from, to, inset) {
  const offset = (inset * blockWidth) / 2;
  const [start, end] = [blockX[from] - offset, blockX[to] + offset];
  // A block in a higher row is reached from below.
  const side = blockY[to] < blockY[from] ? 1 : -1;
  const [fromY, toY] = [blockY[from] - blockHeight / 2, blockY[to] + (side * blockHeight) / 2];
  // Links to different blocks run at different heights.
  const lift = 8 + 6 * inset * (1 + (to % 3));
  const [level, bow] = [fromY - lift, pitch / 7];
  const turn = Math.min(start - bow, end + 3 * bow);
  return (
    `M${end} ${toY}C${end + bow} ${toY + side * lift} ${turn - bow} ${level} ${turn} ${level}` +
    `H${start - bow}Q${start} ${level} ${start} ${fromY}`
  );
}

if (run.chained) {
  const { chained } = run;

  blockSymbols.push(
    entry("voters", "voters", sample.text("●")),
    entry("qc", "QC", sample.line("link")),
    entry("report", "reported in a New-view", sample.line("link")),
  );
  // Only the chosen block shows its reports, and the legend must not grow as the reader chooses.
  drawnAs(null, { report: chained.some(({ reported }) => reported.length > 0) });

  extension.drawLinks = (layout, focus, block) => {
    const { parent, made } = run.blocks[block];
    const { certified, reported } = chained[block];
    const chosen = block === focus.block;
    if (!chosen && !inSight(focus, layout.blockX[certified], layout.blockX[block])) return [];
    const qc = svg("path", {
      class: `link ${drawnAs("qc", { future: made > focus.step, chosen })}`,
      d:
        certified === parent
          ? pathAlongRow(layout, block, parent, -6)
          : pathOverRow(layout, block, certified, 0.5),
    });
    const reports = (chosen ? reported : []).map((other) =>
      svg("path", { class: `link ${drawnAs("report")}`, d: pathOverRow(layout, block, other, 0) }),
    );
    return [qc, ...reports];
  };

  extension.drawInBlock = ({ blockWidth }, focus, block) =>
    drawTally("voters", "●", doneBy(chained[block].votes, focus.step), blockWidth, 13);
}
