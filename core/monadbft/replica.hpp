#pragma once

#include "core/monadbft/messages.hpp"

namespace beegees::nodes::monadbft {

/// All that a timeout is made from.
struct Highest {
  Certificate certificate{};
  Qc qc{};
  /// The one that it last voted for, until it knows a QC of that block's round or later.
  std::optional<Tip> tip{};
  BEEGEES_STRUCT(Highest, certificate, qc, tip);
};

struct Disk {
  Highest high{};
  Ledger<Block> ledger{};
  BEEGEES_STRUCT(Disk, high, ledger);
};

/// What a replica has done and heard in its current round.
struct ThisRound {
  bool is_done_voting = false;  ///< It has voted, or timed out.
  bool has_timed_out = false;
  bool has_proposed = false;
  bool has_asked_to_recover = false;
  std::optional<BlockName> no_endorsed{};  ///< The tip.
  std::map<ReplicaId, Timeout> timeouts{};
  std::map<Round, Nec> no_endorsements{};  ///< By the round of the QC.
  std::optional<Nec> nec{};
};

struct State {
  Highest high{};
  ThisRound now{};
  std::set<Round> proposals{};  ///< The rounds of those that it has handled.
  std::map<Vote, Qc> votes{};
  BlockStore<Block> blocks{};

  Round round() const { return round_of(high.certificate) + 1; }
};

/// The rules that a mutation can change.
struct Rules {
  bool no_endorsement_rules_out_old_vote = true;
  bool ranks_tips_by_qc = true;
  bool verifies_top_tip = true;
};

struct Replica : Node<Message, State, Disk> {
  Rules rules{};

  Transition step(const Self& self, State state, const Event& event) const;
};

Definition definition();

}  // namespace beegees::nodes::monadbft
