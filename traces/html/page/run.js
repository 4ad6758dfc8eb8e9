// The run, and what can be looked up in it.

/** @type {Run} */
const run = JSON.parse(byId("run").textContent ?? "");

/** @type {Extension} */
const extension = {};

const genesis = 0;
const replicaIds = [...run.roles.keys()];
const { violations } = run.header;
const blamedBlocks = new Set(violations.flatMap(({ blamed }) => blamed));

/** @type {number[][]} By replica. */
const stepsOf = replicaIds.map(() => []);
run.steps.forEach(({ replica }, step) => stepsOf[replica].push(step));

/** @param {number} start @param {number} [end] */
function countDistinctNames(start, end) {
  return new Set(run.blocks.map(({ name }) => name.slice(start, end))).size;
}

/** As a path or "block-17" does. Hashes are known by how they start. */
const namesDifferAtTheEnd = countDistinctNames(-4) > countDistinctNames(0, 4);

/** @param {string} name Of a block. @param {number} length */
function shorten(name, length) {
  const letters = [...name];
  if (letters.length <= length) return name;
  return namesDifferAtTheEnd
    ? `…${letters.slice(1 - length).join("")}`
    : `${letters.slice(0, length - 1).join("")}…`;
}

/** @param {number | null} replica */
function isByzantine(replica) {
  return replica !== null && run.roles[replica] === "Byzantine";
}

/** @param {Step} step @returns {Shape} That of its last mark, which says most about it. */
function shapeOf({ marks }) {
  return marks[marks.length - 1].shape;
}

/**
 * The replicas that have taken one of the steps by step `now`.
 * @param {number[]} steps
 * @param {number} now
 */
function doneBy(steps, now) {
  const replicas = steps.filter((step) => step <= now).map((step) => run.steps[step].replica);
  return [...new Set(replicas)].sort((one, other) => one - other);
}

/**
 * A block and its ancestors, without genesis.
 * @param {number | null} block
 */
function chainOf(block) {
  const chain = [];
  for (let at = block ?? genesis; at !== genesis; at = run.blocks[at].parent) chain.push(at);
  return chain;
}
