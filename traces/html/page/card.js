// The card of the chosen block.

/**
 * The replicas that have taken one of the steps by step `now`, each as a button that goes to it.
 * @param {number[]} steps @param {number} now @returns {Phrase}
 */
function deedLinks(steps, now) {
  const links = steps
    .filter((step) => step <= now)
    .sort((one, other) => run.steps[one].replica - run.steps[other].replica)
    .map((step) =>
      html("button", { class: "deed", "data-step": step, title: `Go to event ${step + 1}` }, [
        `${run.steps[step].replica}`,
      ]),
    );
  return links.length > 0 ? withCommas(links) : ["nobody"];
}

/** @param {number} block @param {number} now @returns {Phrase} */
function cardOf(block, now) {
  const { view, maker, parent, missingParent, commits } = run.blocks[block];
  const by = maker === null ? "" : ` by ${isByzantine(maker) ? "Byzantine" : "replica"} ${maker},`;
  /** @type {[string, Phrase][]} */
  const rows = [
    ...(extension.cardRows?.(block, now) ?? []),
    ["Commits", ["by ", ...deedLinks(commits, now)]],
  ];
  const close = html("button", { id: "close-card", "aria-label": "Close" }, ["×"]);
  close.addEventListener("click", () => byId("card").classList.remove("raised"));
  const list = rows.flatMap(([label, value]) => [html("dt", {}, [label]), html("dd", {}, value)]);
  const below = missingParent || chip(parent);
  return [chip(block), ` of view ${view},${by} on `, below, html("dl", {}, list), close];
}

/**
 * On a phone the card is far below the board, so one that is asked for is raised over the page.
 * @param {Focus} focus @param {boolean} isAskedFor
 */
function drawCard({ block, step }, isAskedFor) {
  replaceContent("card", block ? cardOf(block, step) : [], { class: isAskedFor ? "raised" : "" });
}
