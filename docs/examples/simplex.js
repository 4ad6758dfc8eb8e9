// Simplex as a node, for `beegees fuzz --node 'node simplex.js'`.
//
// Each message is one mark on { kind, view, chain }. With one signer it is a proposal or a vote,
// and with a quorum a certificate. A chain is a list of [view, payload], so no block is missing.
"use strict";

const readline = require("readline");

const viewTimer = 4;
const kinds = ["proposal", "notarize", "finalize", "skip"];

const nameOf = (chain) => chain.map(([view, payload]) => `${view}:${payload}`).join("/");
const lastViewOf = (chain) => (chain.length > 0 ? chain[chain.length - 1][0] : 0);

/** A Byzantine replica may send anything, and a real node's decoder would refuse it. */
function isWellFormed(message) {
  if (!message || !message.signed || !Array.isArray(message.by)) return false;
  const { kind, view, chain } = message.signed;
  const isBlock = (one) => Array.isArray(one) && one.length === 2 && one.every(Number.isInteger);
  return (
    Object.keys(message.signed).length === 3 &&
    kinds.includes(kind) &&
    Number.isInteger(view) &&
    view > 0 &&
    Array.isArray(chain) &&
    chain.every(isBlock) &&
    lastViewOf(chain) === (kind === "skip" ? 0 : view)
  );
}

class Replica {
  constructor({ replica, seed, weights, leaders, disk }) {
    Object.assign(this, { id: replica, seed, weights, leaders, view: 0, log: [], effects: [] });
    // What it has signed, and the certificates that it has.
    this.disk = disk || { signed: [], certificates: [] };
    this.signers = new Map();
    this.proposals = new Map();
  }

  leaderOf(view) {
    return this.leaders[(view - 1) % this.leaders.length];
  }

  isQuorum(signers) {
    const stakeOf = (ids) => ids.reduce((sum, id) => sum + this.weights[id], 0);
    return 3 * stakeOf([...signers]) > 2 * stakeOf([...this.weights.keys()]);
  }

  hasSigned(kind, view) {
    return this.disk.signed.some((one) => one.kind === kind && one.view === view);
  }

  certified(kind, view) {
    const statements = this.disk.certificates.map(({ signed }) => signed);
    return statements.filter((one) => one.kind === kind && one.view === view);
  }

  send(signed, by) {
    const label = by.length === 1 ? signed.kind : `${signed.kind} certificate`;
    this.effects.push({ send: { signed, by }, label });
  }

  /** The disk comes first, or a restart could make it sign the opposite. */
  sign(statement) {
    this.disk = { ...this.disk, signed: [...this.disk.signed, statement] };
    this.effects.push({ store: this.disk });
    this.send(statement, [this.id]);
  }

  /** The chains that a block of this view may extend, the newest first. */
  parents() {
    const chains = [];
    for (let view = this.view - 1; view > 0; --view) {
      const statements = [...this.certified("finalize", view), ...this.certified("notarize", view)];
      chains.push(...statements.map(({ chain }) => chain));
      if (this.certified("skip", view).length === 0) return chains;
    }
    return [...chains, []];
  }

  advance() {
    const view = 1 + Math.max(0, ...this.disk.certificates.map(({ signed }) => signed.view));
    if (view > this.view) {
      this.view = view;
      this.effects.push({ enter: view }, { set_timer: "view", after: viewTimer });
    }
    const parents = this.parents();
    const leads = this.leaderOf(view) === this.id;
    if (leads && parents.length > 0 && !this.hasSigned("proposal", view)) {
      const chain = [...parents[0], [view, this.seed]];
      this.effects.push({ propose: nameOf(chain), parent: nameOf(parents[0]) || null, view });
      this.sign({ kind: "proposal", view, chain });
    }
    const chain = this.proposals.get(view);
    if (!chain || this.hasSigned("notarize", view)) return;
    if (parents.map(nameOf).includes(nameOf(chain.slice(0, -1))))
      this.sign({ kind: "notarize", view, chain });
  }

  onCertificate(certificate) {
    const { kind, view, chain } = certificate.signed;
    this.disk = { ...this.disk, certificates: [...this.disk.certificates, certificate] };
    this.effects.push({ store: this.disk });
    this.send(certificate.signed, certificate.by);
    if (kind === "notarize" && !this.hasSigned("skip", view) && !this.hasSigned("finalize", view))
      this.sign({ kind: "finalize", view, chain });
    if (kind === "finalize") this.commit(chain);
  }

  /** It reports a commit that contradicts its own log too, so that the tool sees it. */
  commit(chain) {
    chain.forEach((block, index) => {
      if (this.log[index] === `${block}`) return;
      this.log[index] = `${block}`;
      this.effects.push({ commit: nameOf(chain.slice(0, index + 1)), height: index + 1 });
    });
  }

  onMessage(message) {
    if (!isWellFormed(message)) return;
    const { kind, view, chain } = message.signed;
    if (kind === "proposal") {
      if (message.by.includes(this.leaderOf(view)) && !this.proposals.has(view))
        this.proposals.set(view, chain);
      return;
    }
    if (this.certified(kind, view).some((one) => nameOf(one.chain) === nameOf(chain))) return;
    const key = `${kind} ${view} ${nameOf(chain)}`;
    const signers = new Set([...(this.signers.get(key) || []), ...message.by]);
    this.signers.set(key, signers);
    if (!this.isQuorum(signers)) return;
    this.onCertificate({ signed: message.signed, by: [...signers].sort() });
  }

  /** Mail may be lost, so it repeats all that the others may need to catch up. */
  onTimer() {
    const finalized = this.disk.certificates.filter(({ signed }) => signed.kind === "finalize");
    const since = Math.max(0, ...finalized.map(({ signed }) => signed.view));
    for (const { signed, by } of this.disk.certificates) {
      if (signed.view >= since) this.send(signed, by);
    }
    const skip = { kind: "skip", view: this.view, chain: [] };
    if (this.hasSigned("skip", this.view)) this.send(skip, [this.id]);
    else this.sign(skip);
    this.effects.push({ set_timer: "view", after: viewTimer });
  }

  handle(request) {
    this.effects = [];
    if (request.op === "receive") this.onMessage(request.message);
    if (request.op === "timer") this.onTimer();
    this.advance();
    return this.effects;
  }
}

const instances = new Map();

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  if (request.op === "start") instances.set(request.instance, new Replica(request));
  const reply =
    request.op === "hello"
      ? { version: 1, name: "simplex", signatures: "marked", claims: ["sequentiality"] }
      : { effects: instances.get(request.instance).handle(request) };
  console.log(JSON.stringify(reply));
});
