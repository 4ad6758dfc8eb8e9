// The run as JSON. traces/html/html.hpp says what each part means.

interface Link {
  label: string;
  line: Line;
  replica: number;
  step: number | null;
  use: "arrives" | "used" | "reused" | "unused";
}

interface Note {
  kind: "reason" | "detail" | "state" | "malformed" | "breach";
  text: string;
}

interface Step {
  replica: number;
  view: number;
  headline: string;
  notes: Note[];
  marks: { shape: Shape; label: string }[];
  links: Link[];
  block: number | null;
  commit: string;
  holdsBack: boolean;
  state: string[][];
}

interface Block {
  name: string;
  view: number;
  maker: number | null;
  parent: number;
  missingParent: string;
  invalid: boolean;
  made: number;
  commits: number[];
}

interface Violation {
  name: string;
  view: number;
  explanation: string;
  definition: string;
  blamed: number[];
  step: number;
}

interface Run {
  header: {
    rules: string;
    setting: string;
    description: string;
    violations: Violation[];
    remarks: { text: string; step: number | null }[];
  };
  roles: ("" | "Byzantine" | "may crash")[];
  gst: number | null;
  loop: number | null;
  views: { view: number; leader: number | null; caption: string }[];
  stateTitles: string[];
  blocks: Block[];
  steps: Step[];
}

/** Text, with blocks in it. */
type Phrase = (string | Node)[];

/** What the reader is looking at. */
interface Focus {
  /** The current step. Later ones have not happened yet. */
  step: number;
  /** The block that is chosen, if any. */
  block: number | null;
  /** The horizontal stretch of the board that has to be drawn. */
  left: number;
  right: number;
}

/** What a kind of replica may add to the page. */
interface Extension {
  /** Further links from a block of the tree. */
  drawLinks?(layout: Layout, focus: Focus, block: number): SVGElement[];
  /** What is written in a block, under its name. */
  drawInBlock?(layout: Layout, focus: Focus, block: number): SVGElement[];
  /** Further details of the chosen block, each with its label. */
  cardRows?(block: number, now: number): [string, Phrase][];
}
