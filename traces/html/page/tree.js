// The block tree: parent links, QC links, voters and commits.

/** @param {number} block */
function halfWidthOf(block) {
  return block === genesis ? 30 : blockWidth / 2;
}

/**
 * From a block back to its parent: along the block's own row, bending just before the parent.
 * @param {Layout} layout @param {number} from @param {number} to @param {number} drop
 */
function pathAlongRow({ blockX, blockY }, from, to, drop) {
  const start = blockX[from] - halfWidthOf(from);
  const end = blockX[to] + halfWidthOf(to);
  const bend = Math.min(start, end + narrowestColumn - blockWidth);
  const middle = (bend + end) / 2;
  const [fromY, toY] = [blockY[from] + drop, blockY[to] + drop];
  return `M${start} ${fromY}H${bend}C${middle} ${fromY} ${middle} ${toY} ${end} ${toY}`;
}

/**
 * From a block to any other, through the gap between two rows.
 * @param {Layout} layout @param {number} from @param {number} to
 * @param {number} inset How far from the middle of each block the path ends.
 */
function pathOverRow({ blockX, blockY }, from, to, inset) {
  const [start, end] = [blockX[from] - inset, blockX[to] + inset];
  const [fromY, toY] = [blockY[from] - blockHeight / 2, blockY[to] - blockHeight / 2];
  const lift = 9 + inset / 6;
  const turn = Math.min(start - 16, end + narrowestColumn - blockWidth / 2 - inset);
  return (
    `M${start} ${fromY}Q${start - 3} ${fromY - lift} ${start - 16} ${fromY - lift}H${turn}` +
    `C${turn - 24} ${fromY - lift} ${end + 24} ${toY - 2 * lift} ${end} ${toY}`
  );
}

/** The links that lead from the blamed blocks down to where their chains part. */
function findForkedLinks() {
  const forked = new Set();
  for (const { blamed } of violations) {
    const chains = blamed.map((block) => new Set(chainOf(block)));
    for (const block of chains.flatMap((chain) => [...chain])) {
      if (!chains.every((chain) => chain.has(block))) forked.add(block);
    }
  }
  return forked;
}

const forkedLinks = findForkedLinks();

/** @param {Layout} layout @param {Focus} focus */
function drawLinks(layout, focus) {
  const chosenChain = new Set(chainOf(focus.block));
  return run.blocks.flatMap(({ parent, certified, made }, block) => {
    const { blockX } = layout;
    const leftmost = Math.min(blockX[parent], blockX[certified]);
    if (block === genesis || !inSight(focus, leftmost, blockX[block])) return [];
    const future = made > focus.step;
    const parentStyle = { future, chosen: chosenChain.has(block), blamed: forkedLinks.has(block) };
    return [
      svg("path", {
        class: classes("link parent", parentStyle),
        d: pathAlongRow(layout, block, parent, 4),
      }),
      svg("path", {
        class: classes("link qc", { future, chosen: block === focus.block }),
        d:
          certified === parent
            ? pathAlongRow(layout, block, parent, -6)
            : pathOverRow(layout, block, certified, 22),
      }),
    ];
  });
}

/**
 * The other blocks that the chosen block's New-views report.
 * @param {Layout} layout
 * @param {Focus} focus
 */
function drawReports(layout, { block }) {
  if (block === null) return [];
  const { reports, parent } = run.blocks[block];
  const reported = new Set(
    reports.map((report) => report.block).filter((other) => other !== parent),
  );
  return [...reported].map((other) =>
    svg("path", { class: "link report", d: pathOverRow(layout, block, other, 4) }),
  );
}

/**
 * Ids where they fit in a block, else their number.
 * @param {number[]} ids
 * @param {string} noun
 */
function tally(ids, noun) {
  const listed = ids.join(" ");
  return listed.length <= 13 ? listed : counted(ids.length, noun);
}

/** @param {number} margin @param {number} block @param {string} style */
function drawOutline(margin, block, style) {
  const [x, y] = [halfWidthOf(block) + margin, blockHeight / 2 + margin];
  return svg("rect", { class: style, x: -x, y: -y, width: 2 * x, height: 2 * y, rx: 5 + margin });
}

/** @param {Layout} layout @param {Focus} focus @param {number} block */
function drawBlock(layout, focus, block) {
  const { name, proposer, flaw, made } = run.blocks[block];
  const voters = doneBy(facts.votes[block], focus.step);
  const committers = doneBy(facts.commits[block], focus.step);
  const blamed = blamedBlocks.has(block);
  const half = halfWidthOf(block);

  const parts = [svg("title", {}, [name])];
  if (block === focus.block) parts.push(drawOutline(blamed ? 6 : 4, block, "halo"));
  parts.push(drawOutline(0, block, "box"));
  if (block === genesis) {
    parts.push(svg("text", { class: "small", y: 4 }, [name]));
  } else {
    if (run.byzantine.includes(proposer)) {
      const height = blockHeight / 2 - 2;
      parts.push(svg("rect", { class: "forged", x: 2 - half, y: -height, width: 11, height }));
    }
    parts.push(svg("text", { class: "name strong", y: -2 }, [shorten(name, 6)]));
    parts.push(
      svg("text", { class: "small voters", y: 12 }, [tally(voters, "vote") || "no votes"]),
    );
  }
  if (committers.length > 0) {
    const y = blockHeight / 2 + (blamed ? 15 : 12);
    parts.push(svg("text", { class: "commit outlined", y }, [`✓ ${tally(committers, "replica")}`]));
  }
  if (blamed)
    parts.push(drawOutline(3.5, block, "blame"), drawBadge(half + 1, -blockHeight / 2 - 1));

  const style = {
    future: made > focus.step,
    committed: committers.length > 0,
    invalid: flaw !== null,
    blamed,
  };
  const transform = `translate(${layout.blockX[block]} ${layout.blockY[block]})`;
  return svg("g", { class: classes("block", style), "data-block": block, transform }, parts);
}

/** @param {Layout} layout @param {Focus} focus */
function drawTree(layout, focus) {
  const blocks = layout.blockX.flatMap((x, block) =>
    inSight(focus, x, x) ? [drawBlock(layout, focus, block)] : [],
  );
  const height = layout.treeHeight;
  replaceContent(
    "tree-drawing",
    [
      ...drawColumns(layout, focus, height),
      ...drawLinks(layout, focus),
      ...drawReports(layout, focus),
      ...blocks,
    ],
    { width: layout.width, height },
  );
}
