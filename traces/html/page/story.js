// The steps of the current view. The words are those of `replay`, and come with the run.

const blocksByName = new Map(run.blocks.map(({ name }, block) => [name, block]));

/**
 * A block's name, as a button that chooses it.
 * @param {number} block
 */
function chip(block) {
  const { name } = run.blocks[block];
  const style = blamedBlocks.has(block) ? "chip blamed" : "chip";
  return html("button", { class: style, "data-block": block, title: name }, [shorten(name, 24)]);
}

/** @param {string} word It becomes a button if it names a block. */
function chipOrText(word) {
  const block = blocksByName.get(word) ?? genesis;
  return block === genesis ? word : chip(block);
}

/**
 * A text, with the blocks that it names as buttons.
 * @param {string} text
 * @returns {Phrase}
 */
function withChips(text) {
  // The name of a node's block may have a colon in it.
  return text.split(/([^\s,.:;(){}]+(?::[^\s,.:;(){}]+)*)/).map(chipOrText);
}

/** @param {Note} note */
function drawNote({ kind, text }) {
  return html("div", { class: `why ${kind}` }, kind === "state" ? [text] : withChips(text));
}

/** @param {number} index @param {number} now */
function tellStep(index, now) {
  const step = run.steps[index];
  const notes = step.notes.filter(
    ({ kind }) => index === now || kind === "malformed" || kind === "breach",
  );
  const text = html("div", {}, [
    html("div", {}, withChips(step.headline)),
    ...violations
      .filter((violation) => violation.step === index)
      .map(({ name }) => html("div", { class: "breaks" }, [`This violates ${name}.`])),
    ...notes.map(drawNote),
  ]);
  const item = html("li", { class: index > now ? "later" : "", "data-step": index }, [
    icon(drawMark(shapeOf(step))),
    text,
  ]);
  return index === now ? fill(item, { "aria-current": "step" }, []) : item;
}

/**
 * Tells the current view.
 * @param {Layout} layout
 * @param {Focus} focus
 */
function drawStory(layout, focus) {
  const column = layout.columnOf.get(run.steps[focus.step]?.view);
  if (!column) {
    replaceContent("story-title", ["This run has no events"]);
    return;
  }
  const caption = html("span", { class: "quiet" }, [column.caption && ` · ${column.caption}`]);
  replaceContent("story-title", [`View ${column.view}`, caption]);
  const scrolled = byId("story").scrollTop;
  replaceContent(
    "story",
    column.steps.map((index) => tellStep(index, focus.step)),
  ).scrollTop = scrolled;
}

/** Scrolls the story to show the current step. */
function revealCurrentStep() {
  const story = byId("story");
  const item = story.querySelector("[aria-current]");
  if (!(item instanceof HTMLElement)) return;
  // On a phone, only the top of the story is on the screen together with the board.
  if (isStacked()) story.scrollTop = item.offsetTop;
  else scrollWithin(story, item, 0);
}
