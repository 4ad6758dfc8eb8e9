// Where everything goes. Views are columns, which the tree and the lanes share.

const fullBlockWidth = 76;
const blockHeight = 34;
const fullColumnWidth = 112;
const narrowestColumn = 4;
/** In narrower columns a block's name stands on its side, and nothing else is written. */
const narrowestCaptioned = 27;
/** Narrower columns leave out all but the bold lines and those of the current event. */
const narrowestFullLanes = 56;
/** The least horizontal distance that a message travels. */
const hop = 26;

/** @typedef {Run["views"][number] & {steps: number[], x: number, width: number}} Column */

/**
 * The room that a step takes before and after the middle of its mark.
 * @param {number} index
 */
function reachOf(index) {
  const step = run.steps[index];
  const radius = shapeOf(step) === "quiet" ? 2.5 : 8;
  const label = (step.commit ? 32 : 0) + (step.holdsBack ? 6 : 0);
  const name = shapeOf(step) === "forge" ? 10 : 0;
  const badges = badgesOf(index).map((badge) => badgeShapes[badge].x);
  return {
    before: Math.max(radius + markPitch * (step.marks.length - 1), ...badges.map((x) => 8 - x)),
    after: Math.max(radius + label + name, ...badges.map((x) => x + 8)),
  };
}

/**
 * Places the steps of one view in logical time: each as early as its lane and its cause allow.
 * What happens side by side then lines up, and a view stays narrow however many events it has.
 * @param {number[]} steps
 */
function placeInView(steps) {
  /** @type {Map<number, number>} */
  const offsets = new Map();
  const laneEnds = replicaIds.map(() => 0);
  let lastBold = 0;
  let lastOther = 0;
  for (const index of steps) {
    const step = run.steps[index];
    const shape = step.marks[0].shape;
    const { before, after } = reachOf(index);
    let x = laneEnds[step.replica] + before;
    for (const cause of step.links.filter(({ use }) => use !== "unused")) {
      x = Math.max(x, cause.step === null ? hop / 2 : (offsets.get(cause.step) ?? -hop) + hop);
    }
    if (shape === "timeout") x = Math.max(x, lastBold + before);
    if (shape === "forge") x = Math.max(x, lastOther + before);
    // The network heals for every lane at once.
    if (shape === "heal") x = Math.max(...laneEnds) + before;
    if (shape === "heal") laneEnds.fill(x + after);
    offsets.set(index, x);
    laneEnds[step.replica] = x + after;
    if (step.links.some(({ line }) => line === "bold")) lastBold = Math.max(lastBold, x + after);
    if (shape !== "forge") lastOther = Math.max(lastOther, x);
  }
  return { offsets, extent: Math.max(...laneEnds) };
}

/**
 * Columns are widened to fill `room`. If they need more, `fit` squeezes them into it.
 * @param {number} room @param {boolean} fit
 */
function placeColumns(room, fit) {
  /** @type {Column[]} */
  const columns = run.views.map((view) => ({ ...view, steps: [], x: 0, width: 0 }));
  const columnOf = new Map(columns.map((column) => [column.view, column]));
  run.steps.forEach(({ view }, index) => columnOf.get(view)?.steps.push(index));

  const placed = columns.map(({ steps }) => placeInView(steps));
  const padding = 10;
  // Squeezed columns have no padding, and a badge may stick out of the last one.
  const margin = 16;
  const cramped = fit && columns.length * narrowestCaptioned + 58 + margin > room;
  const genesisWidth = run.blocks.length === 0 ? 0 : cramped ? 28 : fit || room < 500 ? 58 : 76;
  const widths = placed.map(({ extent }) => Math.max(fullColumnWidth, extent + 2 * padding));
  const ratio = (room - genesisWidth) / widths.reduce((sum, each) => sum + each, 0);
  const squeezed = fit && ratio < 1;
  const even = Math.floor((room - genesisWidth - margin) / columns.length);
  const share = Math.max(narrowestColumn, even);
  const pitch = squeezed ? share : fullColumnWidth;

  const stepX = run.steps.map(() => 0);
  let x = genesisWidth;
  columns.forEach((column, index) => {
    const { offsets, extent } = placed[index];
    column.x = x;
    column.width = squeezed ? share : Math.floor(widths[index] * Math.min(2.5, Math.max(1, ratio)));
    const inner = column.width - (squeezed ? 2 : 2 * padding);
    const scale = Math.min(2, inner / Math.max(extent, 1));
    const start = x + (column.width - extent * scale) / 2;
    for (const [step, offset] of offsets) stepX[step] = start + offset * scale;
    x += column.width;
  });
  const blockX = run.blocks.map(({ view }) => {
    const column = columnOf.get(view);
    return column ? column.x + column.width / 2 : genesisWidth / 2;
  });
  const narrowestBlock = cramped ? 0 : narrowestCaptioned - 4;
  const blockWidth = Math.min(fullBlockWidth, Math.max(narrowestBlock, 0.68 * pitch));
  const zoom = { squeezed, cramped, sparse: pitch < narrowestFullLanes, overflows: ratio < 1 };
  const width = x + (squeezed ? margin : 0);
  return { columns, columnOf, stepX, blockX, width, pitch, blockWidth, genesisWidth, ...zoom };
}

/** For each block, the child that continues its row: the one whose branch lasts longest. */
function findHeirs() {
  const lastView = run.blocks.map(({ view }) => view);
  /** @type {(number | undefined)[]} */
  const heirs = [];
  // A block comes after its parent, so going backwards sees each branch whole.
  for (let block = run.blocks.length - 1; block > genesis; --block) {
    const { parent, missingParent, view } = run.blocks[block];
    if (missingParent) continue;
    if (view <= run.blocks[parent].view || lastView[block] < lastView[parent]) continue;
    lastView[parent] = lastView[block];
    heirs[parent] = block;
  }
  return heirs;
}

/**
 * Gives each branch a row that is free from its fork to its tip, so that no parent link runs
 * along a row through a block of another branch.
 */
function placeRows() {
  const heirs = findHeirs();
  const branches = run.blocks.flatMap(({ parent, missingParent, view }, first) => {
    if (first !== genesis && heirs[parent] === first) return [];
    const blocks = [first];
    for (let next = heirs[first]; next !== undefined; next = heirs[next]) blocks.push(next);
    const from = missingParent ? view : Math.min(view, run.blocks[parent].view + 1);
    return [{ blocks, from, to: run.blocks[blocks[blocks.length - 1]].view }];
  });
  branches.sort((one, other) => one.from - other.from || other.to - one.to);

  const blockRow = run.blocks.map(() => 0);
  /** @type {number[]} The last view that each row is taken for. */
  const taken = [];
  for (const { blocks, from, to } of branches) {
    const free = taken.findIndex((view) => view < from);
    const row = free < 0 ? taken.length : free;
    taken[row] = to;
    for (const block of blocks) blockRow[block] = row;
  }
  return { blockRow, rows: taken.length };
}

/**
 * Lays the tree and the lanes out in the given room, which they may exceed.
 * @param {number} width @param {number} height @param {boolean} fit
 */
function layOut(width, height, fit) {
  const { blockRow, rows } = placeRows();
  const treeMargin = rows > 0 ? 16 : 0;
  const lanesMargin = 8;
  const tight = { row: 54, lane: 30 };
  const needed = rows * tight.row + replicaIds.length * tight.lane;
  const stretch = Math.min(2, Math.max(1, (height - treeMargin - lanesMargin) / needed));
  const rowHeight = Math.floor(tight.row * stretch);
  const laneHeight = Math.floor(tight.lane * stretch);
  return {
    ...placeColumns(width, fit),
    blockRow,
    rows,
    blockY: blockRow.map((row) => treeMargin / 2 + (row + 0.5) * rowHeight),
    treeHeight: treeMargin + rows * rowHeight,
    laneHeight,
    laneY: replicaIds.map((id) => (id + 0.5) * laneHeight + 3),
    lanesHeight: replicaIds.length * laneHeight + lanesMargin,
  };
}

/** @typedef {ReturnType<typeof layOut>} Layout */

/**
 * Whether something between two x positions has to be drawn.
 * @param {Focus} focus @param {number} one @param {number} other
 */
function inSight(focus, one, other) {
  return Math.max(one, other) >= focus.left && Math.min(one, other) <= focus.right;
}
