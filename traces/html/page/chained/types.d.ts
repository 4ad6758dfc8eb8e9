interface Run {
  /** By block, as traces/html/chained/ writes it. Only a chained protocol has it. */
  chained?: {
    certified: number;
    /** What its New-views report, but for its parent. */
    reported: number[];
    /** The steps that vote for it. */
    votes: number[];
    /** Texts, by their labels. */
    card: Record<string, string>;
  }[];
}
