// What a chained protocol adds to the card of a block.

if (run.chained) {
  const { chained } = run;

  extension.cardRows = (block, now) => {
    const { card, votes } = chained[block];
    /** @type {[string, Phrase][]} */
    const rows = Object.entries(card).map(([label, text]) => [label, withChips(text)]);
    return [...rows, ["Votes", ["from ", ...deedLinks(votes, now)]]];
  };
}
