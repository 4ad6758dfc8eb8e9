// MonadBFT with fast recovery, as Category Labs has written it. docs/reference/rivals.md has the
// source and the differences.
#pragma once

#include "core/nodes/block_store.hpp"

namespace beegees::nodes::monadbft {

/// Its word for a view.
using Round = View;

/// It names the round of voting, so one block can have QCs of several rounds.
struct Vote {
  Round round = 0;
  BlockName block = genesis;
  BEEGEES_STRUCT(Vote, round, block);
};
using Qc = Signed<Vote>;

struct Block {
  Round round = 0;
  Qc qc{};  ///< On its parent.
  std::uint32_t payload = 0;
  BEEGEES_STRUCT(Block, round, qc, payload);
};

inline View view_of(const Block& block) { return block.round; }
inline const BlockName& parent_of(const Block& block) { return block.qc->block; }

/// "In this round, I lack the tip that should be proposed again, whose QC is of that round."
struct NoEndorsement {
  Round round = 0;
  Round qc_round = 0;
  BEEGEES_STRUCT(NoEndorsement, round, qc_round);
};
using Nec = Signed<NoEndorsement>;

/// What a timeout signs: the rounds of the tip or the QC that it reports.
struct Report {
  Round round = 0;
  Round tip_round = 0;  ///< 0 for a QC.
  Round qc_round = 0;
  BEEGEES_STRUCT(Report, round, tip_round, qc_round);
};

/// A TC whose top is a QC.
struct NoTip {
  Round round = 0;
  std::vector<Signed<Report>> reports{};
  Qc qc{};
  BEEGEES_STRUCT(NoTip, round, reports, qc);
};

/// A block's header as its leader has signed it. To have a tip is not to have the block.
struct Tip {
  Signed<Block> block{};
  /// Why the leader was free to make a new block, unless its QC is of the round before.
  std::optional<std::variant<Nec, NoTip>> fresh{};
  BEEGEES_STRUCT(Tip, block, fresh);
};

using TipOrQc = std::variant<Qc, Tip>;

struct Tc {
  Round round = 0;
  std::vector<Signed<Report>> reports{};  ///< Equal ones are combined.
  TipOrQc top{};                          ///< The one of the highest rank.
  BEEGEES_STRUCT(Tc, round, reports, top);
};

/// Either takes a replica to the round after its own.
using Certificate = std::variant<Qc, Tc>;

struct Proposal {
  Round round = 0;
  Tip tip{};
  std::optional<Tc> tc{};  ///< Of the round before, unless the block's QC is.
  BEEGEES_STRUCT(Proposal, round, tip, tc);
};

struct Timeout {
  Signed<Report> report{};
  TipOrQc high{};
  std::optional<Signed<Vote>> vote{};        ///< For that tip, in this round.
  std::optional<Certificate> certificate{};  ///< Of the round before, unless the reported QC is.
  BEEGEES_STRUCT(Timeout, report, high, vote, certificate);
};

/// A leader asks for no-endorsements of the tip at the top of the TC.
struct RoundRecovery {
  Round round = 0;
  Tc tc{};
  BEEGEES_STRUCT(RoundRecovery, round, tc);
};

struct AdvanceRound {
  Certificate certificate{};
  BEEGEES_STRUCT(AdvanceRound, certificate);
};

using Message = std::variant<Signed<Vote>, Proposal, Timeout, AdvanceRound, RoundRecovery,
                             Signed<NoEndorsement>, GetBlocks, Blocks<Block>>;

/// It is that QC, or the one in that tip.
inline const Qc& qc_of(const TipOrQc& high) {
  const auto* tip = std::get_if<Tip>(&high);
  return tip != nullptr ? tip->block->qc : std::get<Qc>(high);
}

inline const Qc& qc_of(const Certificate& certificate) {
  const auto* tc = std::get_if<Tc>(&certificate);
  return tc != nullptr ? qc_of(tc->top) : std::get<Qc>(certificate);
}

inline Round round_of(const Certificate& certificate) {
  const auto* tc = std::get_if<Tc>(&certificate);
  return tc != nullptr ? tc->round : std::get<Qc>(certificate)->round;
}

inline Report report_of(Round round, const TipOrQc& high) {
  const auto* tip = std::get_if<Tip>(&high);
  return {round, tip != nullptr ? tip->block->round : 0, qc_of(high)->round};
}

}  // namespace beegees::nodes::monadbft
