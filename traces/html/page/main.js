// The reader's position, and the keys, clicks and scrolling that change it.

const board = byId("board");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const lastStep = run.steps.length - 1;

/** @type {Focus} */
const reader = { step: 0, block: null, left: 0, right: 0 };
let wholeRun = false;
let boardLayout = layOut(0, 0, wholeRun);

/** The width that the drawings get, beside the names of the lanes. */
function boardRoom() {
  return board.clientWidth - byId("lane-names").offsetWidth;
}

/** Draws only what is in sight and its surroundings, which keeps a long run quick. */
function drawBoard() {
  reader.left = board.scrollLeft - boardRoom();
  reader.right = board.scrollLeft + 2 * boardRoom();
  drawRuler(boardLayout, reader);
  drawTree(boardLayout, reader);
  drawLanes(boardLayout, reader);
  drawOverviewWindow(boardLayout, board.scrollLeft, board.scrollLeft + boardRoom());
  drawLegend();
}

/**
 * Draws the run once, so that the legend need not grow as the reader moves through it. Only the
 * start of a very long run is worth that wait.
 */
function collectSymbols() {
  const everything = { step: lastStep, block: null, left: 0, right: 200 * fullColumnWidth };
  drawTree(boardLayout, everything);
  drawLanes(boardLayout, everything);
  drawOverview(boardLayout);
  const hasSteps = lastStep > 0;
  const hasBlocks = run.blocks.length > 1;
  const hasMessages = run.steps.some(({ links }) => links.length > 0);
  drawnAs(null, { halo: hasBlocks, chosen: hasBlocks, highlight: hasMessages });
  drawnAs(null, { future: hasSteps, changed: hasSteps });
  drawLegend();
}

function onScroll() {
  const [left, right] = [board.scrollLeft, board.scrollLeft + boardRoom()];
  if (left - fullBlockWidth < reader.left || right + fullBlockWidth > reader.right) drawBoard();
  else drawOverviewWindow(boardLayout, left, right);
}

/** Whether the tree is low enough to stay in place while many lanes scroll under it. */
function pinsTree() {
  return boardLayout.treeHeight < 0.5 * board.offsetHeight;
}

/**
 * Scrolls a point into sight, with the past to its left.
 * @param {number} x @param {number} y Down from the top of the tree.
 */
function reveal(x, y) {
  const place = (x - board.scrollLeft) / boardRoom();
  if (place < 0.1 || place > 0.9) board.scrollLeft = x - 0.7 * boardRoom();
  const lowest = y + blockHeight / 2 + rulerHeight - board.clientHeight;
  const covered = pinsTree() ? boardLayout.treeHeight : 0;
  if (y < covered) return;
  board.scrollTop = Math.min(y - covered - blockHeight, Math.max(lowest, board.scrollTop));
}

function revealEvent() {
  const { stepX, laneY, treeHeight } = boardLayout;
  if (lastStep >= 0) reveal(stepX[reader.step], treeHeight + laneY[run.steps[reader.step].replica]);
}

function drawPosition() {
  const { step } = reader;
  const text =
    lastStep < 0
      ? "No events"
      : `View ${run.steps[step].view} · event ${step + 1} of ${lastStep + 1}`;
  replaceContent("position", [text]);
  fill(slider, { max: Math.max(0, lastStep), "aria-valuetext": text }, []).value = `${step}`;
  for (const unit of ["view", "event"]) {
    fill(byId(`previous-${unit}`), { "aria-disabled": `${step <= 0}` }, []);
    fill(byId(`next-${unit}`), { "aria-disabled": `${step >= lastStep}` }, []);
  }
}

/** @param {number} step */
function goTo(step) {
  reader.step = Math.max(0, Math.min(lastStep, step));
  reader.block = run.steps[reader.step]?.block ?? null;
  revealEvent();
  drawPosition();
  drawCard(reader, false);
  drawStates(reader);
  drawStory(boardLayout, reader);
  drawBoard();
  revealCurrentStep();
  keepInAddress();
}

function address() {
  return `#event=${reader.step + 1}${wholeRun ? "&fit" : ""}`;
}

let addressTimer = 0;

/** Makes the position linkable. Browsers limit how often a page may do so, hence the wait. */
function keepInAddress() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", address()), 300);
}

/** @param {number} block */
function choose(block) {
  reader.block = block;
  reveal(boardLayout.blockX[block], boardLayout.blockY[block]);
  drawBoard();
  drawCard(reader, true);
}

/** The last step of each view: by view, the reader sees how each one ends. */
const viewEnds = run.steps.flatMap(({ view }, step) =>
  run.steps[step + 1]?.view === view ? [] : [step],
);

/** @param {number} view */
function goToView(view) {
  goTo(viewEnds.find((step) => run.steps[step].view >= view) ?? lastStep);
}

/** The next violation, going round to the first. */
function goToViolation() {
  const steps = violations.map(({ step }) => step);
  goTo(steps.find((step) => step > reader.step) ?? steps[0] ?? reader.step);
}

/** @type {Record<string, () => void>} By the id of the button. */
const moves = {
  "previous-event": () => goTo(reader.step - 1),
  "next-event": () => goTo(reader.step + 1),
  "previous-view": () => goTo(viewEnds.filter((step) => step < reader.step).pop() ?? 0),
  "next-view": () => goTo(viewEnds.find((step) => step > reader.step) ?? lastStep),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const unit = event.shiftKey ? "view" : "event";
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: moves[`previous-${unit}`],
    ArrowRight: moves[`next-${unit}`],
    ArrowUp: moves["previous-view"],
    ArrowDown: moves["next-view"],
    Home: () => goTo(0),
    End: () => goTo(lastStep),
    v: goToViolation,
    V: goToViolation,
    z: toggleZoom,
    Z: toggleZoom,
  };
  const move = keys[event.key];
  if (!move) return;
  event.preventDefault();
  move();
}

/** @param {MouseEvent} event */
function onClick({ target, clientX, clientY }) {
  if (!(target instanceof Element)) return;
  const near = target.closest("#lanes-drawing") ? partOfLanesNear(clientX, clientY) : null;
  const link = (near ?? target).closest("[data-block], [data-step], #ruler [data-view]");
  if (!(link instanceof HTMLElement || link instanceof SVGElement)) return;
  const { block, step, view } = link.dataset;
  if (block !== undefined) choose(Number(block));
  else if (step !== undefined) goTo(Number(step));
  else goToView(Number(view));
}

/** `#event=12` or `#view=3`, and then perhaps `&fit`. By default it is the first violation. */
function goToAddress() {
  const [, unit, number, fit] = /^#(event|view)=(\d+)(&fit)?$/.exec(location.hash) ?? [];
  wholeRun = fit !== undefined;
  fitToWindow();
  if (unit === "view") goToView(Number(number));
  else if (unit === "event") goTo(Number(number) - 1);
  else goTo(violations[0]?.step ?? lastStep);
}

/** Whether the parts stand under each other on a page that scrolls, as they do on a phone. */
function isStacked() {
  return getComputedStyle(document.body).display === "block";
}

let fittedWidth = 0;

/** A phone's window changes its height while it scrolls, which must not move the board. */
function onResize() {
  if (!isStacked() || board.offsetWidth !== fittedWidth) fitToWindow();
}

function fitToWindow() {
  // Leaves room for the rules between the parts, and for a scroll bar.
  const spare = 18;
  const height = isStacked() ? 0.4 * innerHeight : board.offsetHeight - spare;
  boardLayout = layOut(boardRoom() - 1, height - rulerHeight, wholeRun);
  fill(byId("tree"), { class: pinsTree() ? "pinned" : "", style: `top: ${rulerHeight + 1}px` }, []);
  board.classList.toggle("narrow", boardLayout.blockWidth < 34);
  replaceContent("zoom", [boardLayout.squeezed ? "Zoom in" : "Fit"]).hidden =
    !boardLayout.overflows;
  drawLaneNames(boardLayout);
  drawOverview(boardLayout);
  // The board can only scroll once it has its new size.
  drawBoard();
  revealEvent();
  drawBoard();
  fittedWidth = board.offsetWidth;
}

function toggleZoom() {
  wholeRun = !wholeRun;
  fitToWindow();
  keepInAddress();
}

/** Whether a block of the violation, or the first view of a loop, is off the board. */
function hidesBlame() {
  const places = [...blamedBlocks].map((block) => boardLayout.blockX[block]);
  const loop = boundariesOf(boardLayout).find(({ symbol }) => symbol === "loop");
  if (loop) places.push(loop.column.x + loop.column.width / 2);
  return places
    .map((x) => x - board.scrollLeft)
    .some((x) => x < fullBlockWidth / 2 || x > boardRoom());
}

byId("tree").hidden = run.blocks.length === 0;
drawVerdict();
collectSymbols();
drawPosition();
goToAddress();
if (location.hash === "" && hidesBlame()) toggleZoom();

byId("zoom").addEventListener("click", toggleZoom);
for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
byId("overview").addEventListener("click", ({ clientX }) => goTo(overviewStepAt(clientX)));
slider.addEventListener("input", () => goTo(slider.valueAsNumber));
board.addEventListener("scroll", onScroll);
document.addEventListener("keydown", onKey);
document.addEventListener("click", onClick);
window.addEventListener("hashchange", goToAddress);
window.addEventListener("resize", onResize);
byId("legend").addEventListener("toggle", onResize);
