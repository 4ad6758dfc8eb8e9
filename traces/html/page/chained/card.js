// The card of a chained protocol's block.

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

if (run.chained) {
  const { chained } = run;

  extension.drawCard = (block, now) => {
    const { view, maker, parent, commits } = run.blocks[block];
    const { card, votes } = chained[block];
    /** @param {string} label @param {Phrase} value */
    const row = (label, value) => [html("dt", {}, [label]), html("dd", {}, value)];
    const [voters, committers] = [deedLinks(votes, now), deedLinks(commits, now)];
    return [
      chip(block),
      ` of view ${view}, by ${isByzantine(maker) ? "Byzantine" : "replica"} ${maker}, on `,
      chip(parent),
      html("dl", {}, [
        ...Object.entries(card).flatMap(([label, text]) => row(label, withChips(text))),
        ...row("Votes", ["from ", ...voters, " · committed by ", ...committers]),
      ]),
    ];
  };
}
