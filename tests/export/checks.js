// Appended to an exported page by browser_test.cpp. It uses the page as a reader would, through
// keys and clicks, and writes what it sees into the document. It runs once for each screen.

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
  const boxes = all("#tree .box").map((box) => box.getBoundingClientRect());
  /** @param {DOMRect} one @param {DOMRect} other */
  const overlap = (one, other) =>
    one.left < other.right &&
    other.left < one.right &&
    Math.abs(one.y - other.y) < one.height;
  return boxes.filter((box, index) => boxes.slice(0, index).some((other) => overlap(box, other)))
    .length;
}

/** Classes that group or typeset something, and mean nothing to a reader. */
const plainClasses = new Set(
  "block event column divider target flag name small strong start".split(" "),
);

/**
 * What tells the parts of some drawings apart: classes, signs, and the outlines of marks.
 * @param {string} within
 */
function symbolsIn(within) {
  return all(`${within} svg *:not(title)`).flatMap((part) => {
    const signs = part.matches("text:not(.name)") ? part.textContent?.match(/[^\w\s…]/g) : [];
    const bare = !part.closest("svg [class]") ? [`bare ${part.tagName}`] : [];
    const outline = part.matches(".mark, .badge path") ? [`${part.getAttribute("d")}`] : [];
    // Block names may hold any character, but the page's own signs are not ASCII.
    const own = (signs ?? []).filter((sign) => sign > "~");
    return [...part.classList, ...own, ...bare, ...outline];
  });
}

/** @type {Set<string>} */
const unexplained = new Set();

function compareWithLegend() {
  const explained = new Set(symbolsIn("#legend"));
  for (const symbol of symbolsIn(":is(nav, main)")) {
    if (!explained.has(symbol) && !plainClasses.has(symbol)) unexplained.add(symbol);
  }
}

/** The parts of the page that stick out of the window's sides, or hide text to the side. */
function findCutOff() {
  const parts = all("header, nav, nav button, #board, .gutter, aside > *, #legend, #legend span");
  return parts
    .filter((part) => {
      const { left, right } = part.getBoundingClientRect();
      const hides = part.id !== "board" && part.scrollWidth > part.clientWidth;
      return hides || left < 0 || right > document.documentElement.clientWidth;
    })
    .map((part) => part.id || part.textContent);
}

/** The panels that scrolling the page cannot bring into sight. */
function findUnreachable() {
  const panels = all("#story, #card:not(:empty), #states, #symbols, #verdict");
  const hidden = panels.filter((panel) => {
    panel.scrollIntoView({ block: "center" });
    const { x, y, width, height } = panel.getBoundingClientRect();
    return !panel.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
  return hidden.map(({ id }) => id);
}

/**
 * The lanes and events that each line of this class joins, as "0 accept → 3 forge". An end that is
 * at no event has only its lane.
 * @param {string} style
 */
function linesOf(style) {
  const middles = all("#lane-names div").map((name) => name.getBoundingClientRect());
  const marks = all("#lanes .event > .mark").map((mark) => ({
    kind: mark.classList[1],
    box: mark.getBoundingClientRect(),
  }));
  const origin = all("#lanes-drawing")[0].getBoundingClientRect();
  /** @param {DOMPoint} point */
  const describe = (point) => {
    const [x, y] = [origin.x + point.x, origin.y + point.y];
    const lane = middles.findIndex(({ bottom }) => y < bottom + 3);
    const mark = marks.find(
      ({ box }) => Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y) < 10,
    );
    return mark ? `${lane} ${mark.kind}` : `${lane}`;
  };
  const lines = /** @type {SVGPathElement[]} */ (all(`#lanes .${style}`));
  return lines.map((line) =>
    [0, line.getTotalLength()].map((at) => describe(line.getPointAtLength(at))).join(" → "),
  );
}

/** Taps a little beside the first event, as a finger would. */
function tapBesideFirstEvent() {
  press("Home");
  const { x, y } = all("#lanes .current")[0].getBoundingClientRect();
  press("ArrowRight");
  const tap = new MouseEvent("click", { bubbles: true, clientX: x - 6, clientY: y + 9 });
  all("#lanes-drawing")[0].dispatchEvent(tap);
  return textOf("#position");
}

/** @param {Element} element */
function isInWindow(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return top >= 0 && bottom <= innerHeight;
}

/** Taps each block in sight, and reads its card. */
function readCards() {
  press("End");
  const cards = [];
  let cardsOutOfSight = 0;
  for (const block of all("#tree .block").map((one) => one.getAttribute("data-block"))) {
    if (block === "0" || all(`#tree [data-block="${block}"]`).length === 0) continue;
    scrollTo(0, 0);
    click(`#tree [data-block="${block}"]`);
    cards.push(textOf("#card"));
    if (!isInWindow(all("#card")[0])) ++cardsOutOfSight;
  }
  Object.assign(seen, { cards: cards.join("\n"), cardsOutOfSight });
}

/** Clicks the middle of some lines, and counts those that lead to their own event. */
function clickLines() {
  const count = 12;
  let selected = 0;
  for (let index = 0; index < count; ++index) {
    press("End");
    const lines = /** @type {SVGPathElement[]} */ (all("#lanes .message"));
    const line = lines[Math.floor((index * lines.length) / count)];
    if (!line) break;
    const { x, y } = line.getPointAtLength(line.getTotalLength() / 2);
    const origin = all("#lanes-drawing")[0].getBoundingClientRect();
    const place = { clientX: Math.round(origin.x + x), clientY: Math.round(origin.y + y) };
    all("#lanes-drawing")[0].dispatchEvent(new MouseEvent("click", { bubbles: true, ...place }));
    if (all(`#story [aria-current][data-step="${line.dataset.step}"]`).length > 0) ++selected;
  }
  seen.shareOfLinesSelected = selected / count;
}

/** The causes that name another view than their link goes to. */
function findMisleadingLinks() {
  return all("#verdict .event-link").flatMap((link) => {
    const cause = link.parentElement?.textContent ?? "";
    const view = /In view (\d+),/.exec(cause)?.[1];
    link.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    return view && !textOf("#position").startsWith(`View ${view} `) ? [cause] : [];
  });
}

function lookAtWholeRun() {
  if (textOf("#zoom") === "Fit") press("z");
  scrollTo(0, 0);
  compareWithLegend();
  seen.addressWhenFitted = address();
  seen.viewsWhenFitted = all("#ruler .column").filter(isOnTop).length;
  seen.blocksWhenFitted = all("#tree .box").filter(isOnTop).length;
}

function lookAtOpening() {
  seen.zoomButton = textOf("#zoom");
  seen.width = innerWidth;
  seen.verdict = textOf("#verdict");
  seen.description = textOf("#description");
  seen.opening = textOf("#story [aria-current]");
  seen.blamedInSight = all("#tree .block:has(.blame) .box")
    .filter(isOnTop)
    .map((box) => box.parentElement?.firstChild?.textContent)
    .join("|");
  seen.stateTitles = textOf("#states thead th");
  seen.blockNames = textOf(".block > title");
  seen.blockLabels = textOf(".block > .name");
  seen.parentLinks = all("#tree .link.parent").length;
  seen.flags = textOf(".flag");
  seen.states = all("#states tbody tr").map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );
  seen.foreignElements = all("img, iframe, a, link").length;
  const page = document.documentElement;
  seen.scrollsSideways = page.scrollWidth > page.clientWidth;
  seen.scrollsDown = page.scrollHeight > innerHeight;
  seen.legend = textOf("#legend span");
  seen.showsTree = all("#tree")[0].clientHeight > 0;
  if (seen.showsTree === false) seen.messages = linesOf("message");
  seen.used = linesOf("used");
  seen.unused = linesOf("unused");
  seen.lowestControl = Math.min(
    ...all("nav button:not([hidden])").map((button) => button.getBoundingClientRect().height),
  );
  seen.unreachable = findUnreachable();
  scrollTo(0, 0);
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
  seen.commitsAtStart = all("#tree .committed").length;
  press("v");
  seen.afterV = textOf("#story [aria-current]");
  if (all("#verdict .event-link").length > 0) click("#verdict .event-link");
  seen.afterCause = textOf("#story [aria-current]");
  press("End");
  if (seen.showsTree) click("#tree .block:last-child .box");
  seen.card = textOf("#card");
  seen.afterTap = tapBesideFirstEvent();
}

/**
 * Visits `count` events, spread over the run.
 * @param {number} count
 */
function walk(count) {
  const events = Number(all("#slider")[0].getAttribute("max")) + 1;
  const stories = [];
  const cutOff = new Set();
  const rows = [];
  let overlaps = 0;
  let rowsOutOfSight = 0;
  let eventsOutOfSight = 0;
  for (let step = 0; step < events; step += Math.ceil(events / count)) {
    slideTo(step);
    stories.push(textOf("#story [aria-current]"));
    overlaps += countOverlappingBlocks();
    compareWithLegend();
    for (const part of findCutOff()) cutOff.add(part);
    if (all("#lanes .current").filter(isOnTop).length !== 1) ++eventsOutOfSight;
    const [row, table] = ["#states [aria-current]", "#states"].map((part) => all(part)[0]);
    rows.push([...row.children].map((cell) => cell.textContent).join(" "));
    const [inner, outer] = [row, table].map((part) => part.getBoundingClientRect());
    if (inner.top < outer.top || inner.bottom > outer.bottom + 1) ++rowsOutOfSight;
  }
  Object.assign(seen, { stories: stories.join("\n"), overlaps, eventsOutOfSight });
  Object.assign(seen, { rows, rowsOutOfSight });
  seen.cutOff = [...cutOff];
}

try {
  lookAtOpening();
  compareWithLegend();
  tryEveryMove();
  // The stories are read on the laptop.
  walk(innerWidth > 600 ? 60 : 12);
  seen.misleadingLinks = findMisleadingLinks();
  clickLines();
  readCards();
  press("End");
  lookAtWholeRun();
  seen.unexplained = [...unexplained];
} catch (error) {
  pageErrors.push(`${error}`);
}
seen.errors = pageErrors;
const report = document.createElement("script");
report.id = "seen";
report.type = "application/json";
report.textContent = JSON.stringify(seen).replace(/</g, "\\u003c");
document.body.replaceChildren(report);
