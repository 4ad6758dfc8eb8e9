// The run as traces/html/html.cpp writes it. Blocks and steps are named by their index, and
// block 0 is genesis.

type MessageKind = "proposal" | "vote" | "new-view";
type StepKind =
  | MessageKind
  | "start"
  | "request"
  | "timeout"
  | "leader-timeout"
  | "crash"
  | "restart"
  | "heal"
  | "forge";

interface Signed {
  replica: number;
  block: number;
}

interface Block {
  name: string;
  view: number;
  proposer: number;
  parent: number;
  certified: number;
  qcVoters: number[];
  indirectVotes: Signed[];
  reports: (Signed & { view: number })[];
  batch: string[];
  flaw: string | null;
  /** The step that makes it, or -1 for genesis. */
  made: number;
}

interface Message {
  kind: MessageKind;
  sender: number;
  block: number;
  /** The view whose proposal it is, or leads to. */
  view: number;
}

interface Sent extends Message {
  /** Null for a broadcast. */
  to: number | null;
  /** The leader of its view. */
  leader: number;
}

interface ReplicaState {
  view: number;
  // Genesis or empty, unless the protocol summarizes its states.
  reported: number;
  earlierVotes: number[];
  lock: number;
}

/** As in traces/account.hpp. */
interface Note {
  kind: "reason" | "detail" | "state" | "malformed" | "breach";
  text: string;
}

interface Step {
  kind: StepKind;
  replica: number;
  /** The view that the run as a whole has reached. It never falls. */
  view: number;
  message?: Message;
  /** What a Byzantine replica makes. */
  block?: number;
  sends: Sent[];
  commits: number[];
  /** Whether a commit that its QCs are enough for does not happen. */
  holdsBack?: true;
  headline: string;
  notes: Note[];
  /** The replica's state after the step. */
  state?: ReplicaState;
}

interface Verdict {
  name: string;
  verdict: string;
  view: number;
  explanation: string;
  blamed: number[];
  /** The step that violates the property. */
  step: number | null;
}

interface Run {
  protocol: string;
  mutations: string[];
  description: string;
  /** Where other rules first take the run away from its file. */
  departure: string;
  /** Why the run ends before its file does. */
  stopped: string;
  replicas: number;
  byzantine: number[];
  crashed: number[];
  gst: number | null;
  /** The first view of a lasso's cycle. */
  loop: number | null;
  reported: "latest vote" | "highest QC";
  /** Each view that has a step or a block, in ascending order. */
  views: { view: number; leader: number }[];
  verdicts: Verdict[];
  /** One with a step comes under the one before it. */
  causes: { text: string; step: number | null }[];
  blocks: Block[];
  steps: Step[];
}

/** Something that a replica did to a block, at a step. */
interface Deed {
  replica: number;
  step: number;
}

/** Text, with blocks in it. */
type Phrase = (string | Node)[];

/** What the reader is looking at. */
interface Focus {
  /** The current step. Later ones have not happened yet. */
  step: number;
  /** The block on the card, if any. */
  block: number | null;
  /** The horizontal stretch of the board that has to be drawn. */
  left: number;
  right: number;
}
