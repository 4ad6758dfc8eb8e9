// Appended to an exported page by browser_test.cpp. It uses the page as a reader would, through
// keys and clicks, and writes what it sees into the document.

/** @type {Record<string, unknown>} */
const seen = {};

/** @param {string} selector */
function all(selector) {
  return [...document.querySelectorAll(selector)];
}

/** @param {string} selector */
function textOf(selector) {
  return all(selector)
    .map((element) => element.textContent)
    .join("|");
}

/** @param {string} key @param {KeyboardEventInit} [modifiers] */
function press(key, modifiers = {}) {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, ...modifiers }));
  return textOf("#position");
}

/** @param {string} selector */
function click(selector) {
  all(selector)[0].dispatchEvent(new MouseEvent("click", { bubbles: true }));
  return textOf("#position");
}

/** @param {number} step */
function slideTo(step) {
  const input = /** @type {HTMLInputElement} */ (all("#slider")[0]);
  input.value = `${step}`;
  input.dispatchEvent(new Event("input"));
  return textOf("#position");
}

/**
 * Whether the element's middle is in the window and not under anything else.
 * @param {Element} element
 */
function isOnTop(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const top = document.elementFromPoint(x + width / 2, y + height / 2);
  return top !== null && (element.parentElement?.contains(top) ?? false);
}

function countOverlappingBlocks() {
  const boxes = all(".block .box").map((box) => box.getBoundingClientRect());
  /** @param {DOMRect} one @param {DOMRect} other */
  const overlap = (one, other) =>
    Math.abs(one.x - other.x) < one.width && Math.abs(one.y - other.y) < one.height;
  return boxes.filter((box, index) => boxes.slice(0, index).some((other) => overlap(box, other)))
    .length;
}

function lookAtOpening() {
  seen.verdict = textOf("#verdict");
  seen.description = textOf("#description");
  seen.opening = textOf("#story [aria-current]");
  seen.blamedInSight = all(".block.blamed .box")
    .filter(isOnTop)
    .map((box) => box.parentElement?.firstChild?.textContent)
    .join("|");
  seen.stateTitles = textOf("#states thead th");
  seen.blockNames = textOf(".block > title");
  seen.flags = textOf(".flag");
  seen.states = all("#states tbody tr").map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );
  seen.foreignElements = all("img, iframe, a, link").length;
  seen.pageScrolls =
    document.documentElement.scrollWidth > innerWidth ||
    document.documentElement.scrollHeight > innerHeight;
  seen.lanesInSight = all("#lane-names b").filter(isOnTop).length;
}

function tryEveryMove() {
  seen.moves = [
    press("Home"),
    press("ArrowLeft"),
    press("ArrowRight"),
    press("ArrowRight", { ctrlKey: true }),
    press("ArrowDown"),
    press("ArrowRight", { shiftKey: true }),
    press("ArrowUp"),
    click("#next-event"),
    click("#previous-view"),
    slideTo(2),
    click("#ruler [data-view='2']"),
    press("End"),
    press("ArrowRight"),
  ];
  press("Home");
  seen.commitsAtStart = all(".block.committed").length;
  press("v");
  seen.afterV = textOf("#story [aria-current]");
  press("End");
  click("#tree .block:last-child .box");
  seen.card = textOf("#card");
}

/**
 * Visits `count` events, spread over the run.
 * @param {number} count
 */
function walk(count) {
  const events = Number(all("#slider")[0].getAttribute("max")) + 1;
  const stories = [];
  let overlaps = 0;
  let eventsOutOfSight = 0;
  for (let step = 0; step < events; step += Math.ceil(events / count)) {
    slideTo(step);
    stories.push(textOf("#story [aria-current]"));
    overlaps += countOverlappingBlocks();
    if (all(".event.current .target").filter(isOnTop).length !== 1) ++eventsOutOfSight;
  }
  Object.assign(seen, { stories: stories.join("\n"), overlaps, eventsOutOfSight });
}

try {
  lookAtOpening();
  tryEveryMove();
  walk(60);
  press("z");
  seen.viewsInSightAfterZ = all("#ruler .column").filter(isOnTop).length;
} catch (error) {
  pageErrors.push(`${error}`);
}
seen.errors = pageErrors;
const report = document.createElement("script");
report.id = "seen";
report.type = "application/json";
report.textContent = JSON.stringify(seen).replace(/</g, "\\u003c");
document.body.replaceChildren(report);
