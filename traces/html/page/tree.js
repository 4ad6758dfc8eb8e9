// The block tree, with its parent links and commits. A link is drawn from its target, so that the
// dashes of links to one block fall on each other.

/** @param {Layout} layout @param {number} block */
function halfWidthOf({ blockWidth, genesisWidth }, block) {
  return block === genesis ? genesisWidth / 2 - 7 : blockWidth / 2;
}

/**
 * From a block back to its parent: along the block's own row, bending just before the parent.
 * @param {Layout} layout @param {number} from @param {number} to @param {number} drop
 */
function pathAlongRow(layout, from, to, drop) {
  const { blockX, blockY, pitch, blockWidth } = layout;
  const start = blockX[from] - halfWidthOf(layout, from);
  const end = blockX[to] + halfWidthOf(layout, to);
  const bend = Math.min(start, end + pitch - blockWidth);
  const middle = (bend + end) / 2;
  const [fromY, toY] = [blockY[from] + drop, blockY[to] + drop];
  return `M${end} ${toY}C${middle} ${toY} ${middle} ${fromY} ${bend} ${fromY}H${start}`;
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
  return run.blocks.flatMap(({ parent, missingParent, made }, block) => {
    if (block === genesis || missingParent) return [];
    const others = extension.drawLinks?.(layout, focus, block) ?? [];
    if (!inSight(focus, layout.blockX[parent], layout.blockX[block])) return others;
    const [chosen, forked] = [chosenChain.has(block), forkedLinks.has(block)];
    const style = `link ${drawnAs("parent", { future: made > focus.step, chosen, forked })}`;
    return [svg("path", { class: style, d: pathAlongRow(layout, block, parent, 4) }), ...others];
  });
}

/**
 * A sign and the replicas that it goes for: their ids where these fit, else their number.
 * @param {string} symbol @param {string} sign @param {number[]} ids
 * @param {number} width @param {number} y
 */
function drawTally(symbol, sign, ids, width, y) {
  if (ids.length === 0) return [];
  const packs = replicaIds.length <= 10 && width >= fullBlockWidth;
  const forms = [
    `${sign} ${ids.join(" ")}`,
    ...(packs ? [`${sign} ${ids.join("")}`] : []),
    `${sign} ×${ids.length}`,
    `${sign}×${ids.length}`,
  ];
  const text = forms.find((form) => 5.4 * form.length + 6 <= width) ?? sign;
  return [svg("text", { class: drawnAs(symbol, { count: text.includes("×") }), y }, [text])];
}

/**
 * What is written in and under a block.
 * @param {Layout} layout @param {Focus} focus @param {number} block @param {number[]} committers
 */
function drawBlockText(layout, focus, block, committers) {
  const { name } = run.blocks[block];
  if (layout.cramped) {
    if (block !== genesis && layout.blockWidth < 9) return [];
    const place = { class: block === genesis ? "small" : "name strong", y: 3.5 };
    return [svg("text", { ...place, transform: "rotate(-90)" }, [shorten(name, block ? 4 : 7)])];
  }
  if (block === genesis) return [svg("text", { class: "small", y: 4 }, [name])];
  const below = blockHeight / 2 + (blamedBlocks.has(block) ? 15 : 12);
  return [
    svg("text", { class: "name strong", y: 0 }, [
      shorten(name, Math.max(3, Math.floor(layout.blockWidth / 11))),
    ]),
    ...(extension.drawInBlock?.(layout, focus, block) ?? []),
    ...drawTally("committers", "✓", committers, 0.8 * layout.pitch, below),
  ];
}

/** @param {Layout} layout @param {Focus} focus @param {number} block */
function drawBlock(layout, focus, block) {
  const { name, maker, invalid, made, commits } = run.blocks[block];
  const committers = doneBy(commits, focus.step);
  const blamed = blamedBlocks.has(block);
  const [x, y] = [halfWidthOf(layout, block), blockHeight / 2];
  /** @param {string} style @param {number} margin */
  const outline = (style, margin) =>
    svg("rect", {
      class: style,
      x: -x - margin,
      y: -y - margin,
      width: 2 * (x + margin),
      height: 2 * (y + margin),
      rx: 5 + margin,
    });

  const parts = [svg("title", {}, [name])];
  if (block === focus.block) parts.push(outline(drawnAs("halo"), blamed ? 6 : 4));
  const committed = committers.length > 0;
  parts.push(outline(drawnAs("box", { committed, invalid }), 0));
  if (block !== genesis && isByzantine(maker)) {
    const band = { x: 2 - x, y: 1 - y, width: Math.max(0, 2 * x - 4), height: 4 };
    parts.push(svg("rect", { class: drawnAs("forged"), ...band }));
  }
  parts.push(...drawBlockText(layout, focus, block, committers));
  if (blamed) parts.push(outline(drawnAs("blame"), 3.5), drawBadge("violation", -x - 2, -y - 3));

  const style = `block ${drawnAs(null, { future: made > focus.step })}`;
  const transform = `translate(${layout.blockX[block]} ${layout.blockY[block]})`;
  return svg("g", { class: style, "data-block": block, transform }, parts);
}

/** @param {Layout} layout @param {Focus} focus */
function drawTree(layout, focus) {
  const blocks = layout.blockX.flatMap((x, block) =>
    inSight(focus, x, x) ? [drawBlock(layout, focus, block)] : [],
  );
  const height = layout.treeHeight;
  const content = [...drawColumns(layout, focus, height, true), ...drawLinks(layout, focus)];
  replaceContent("tree-drawing", [...content, ...blocks], { width: layout.width, height });
}
