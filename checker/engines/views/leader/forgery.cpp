#include "checker/engines/views/leader/forgery.hpp"

#include "checker/adversary/hostile_input.hpp"
#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/engines/views/reductions/staged_validation.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees {
namespace {

class Forger {
 public:
  explicit Forger(const ViewStart& start)
      : start_(start),
        context_(start.context),
        scope_(context_.scope),
        snapshot_(context_.snapshot),
        staged_(context_),
        byzantine_(start.turn.faults->byzantine.begin(), start.turn.faults->byzantine.end()),
        content_{.view = start.turn.view, .proposer = start.turn.leader} {
    for (const BlockIndex block : EachOf{staged_.qc_targets()}) add_certificates(block);
  }

  std::vector<CandidateBlock> forge() && {
    try_parents();
    choose_honest_reports(0, 0);
    return std::move(candidates_);
  }

 private:
  struct Qc {
    BlockIndex block;
    Certificate certificate;
  };

  void add_certificates(BlockIndex block) {
    Certificate direct = snapshot_.direct_certificate(block);
    const bool suffices = block == genesis_index || direct.voters.size() >= scope_.quorum;
    const bool signers_matter =
        !scope_.assumptions.hold(Assumption::more_signers_do_no_harm) ||
        (scope_.reads.has(Read::counts, Read::details) && block != genesis_index);
    if (signers_matter) {
      for (Certificate& qc : with_each_signer_set(direct)) {
        if (staged_.is_enough(qc.voters.size())) qcs_.push_back({block, std::move(qc)});
      }
    } else if (suffices || staged_.is_enough(direct.voters.size())) {
      qcs_.push_back({block, std::move(direct)});
    }
    if (suffices) return;
    Certificate indirect = snapshot_.indirect_certificate(block);
    if (!indirect.indirect_votes.empty()) qcs_.push_back({block, std::move(indirect)});
  }

  bool can_reach_quorum(std::size_t senders_left) const {
    return staged_.is_enough(content_.new_views.size() + senders_left);
  }

  /// Bit i of `chosen` says that the New-view at position i is in the set.
  void choose_honest_reports(std::size_t position, std::uint32_t chosen) {
    const auto& new_views = start_.new_views;
    if (!can_reach_quorum(new_views.size() - position + byzantine_.size())) return;
    if (position == new_views.size()) return choose_claims(0, genesis_index);

    const auto alike = symmetry::last_alike(position, [&](std::size_t left, std::size_t right) {
      return context_.classes.report_alike(left, right);
    });
    if (new_views[position] && (!alike || (chosen >> *alike & 1U) != 0)) {
      content_.new_views.push_back(new_views[position]->report);
      choose_honest_reports(position + 1, chosen | 1U << position);
      content_.new_views.pop_back();
    }
    choose_honest_reports(position + 1, chosen);
  }

  // With symmetry, Byzantine senders join in order and their claims never descend.
  void choose_claims(std::size_t sender, BlockIndex lowest) {
    const bool in_order = symmetry::orders_byzantine_replicas(scope_);
    if (!can_reach_quorum(byzantine_.size() - sender)) return;
    if (sender == byzantine_.size()) {
      if (content_.new_views.empty()) return;
      if (!scope_.assumptions.order_matters) return try_parents();
      const Reports as_chosen = content_.new_views;
      try_parents();
      content_.new_views = as_chosen;
      return;
    }
    choose_claims(in_order ? byzantine_.size() : sender + 1, genesis_index);
    for (const BlockIndex claim : EachOf{context_.cone.live | only(genesis_index)}) {
      if (claim < lowest) continue;
      content_.new_views.push_back({content_.view, byzantine_[sender], snapshot_.blocks[claim]});
      choose_claims(sender + 1, in_order ? claim : genesis_index);
      content_.new_views.pop_back();
    }
  }

  void try_parents() {
    context_.stop.heed();
    for (const BlockIndex parent : EachOf{context_.cone.parents | context_.spare_qcs}) {
      const BlockMask wanted = staged_.certified_by_child_of(parent) & ~found_under_[parent];
      for (const Qc& qc : qcs_) {
        if (!holds(wanted, qc.block)) continue;
        const std::optional<Flaw> flaw = try_block(parent, qc);
        if (staged_.rules_out(flaw, Flaw::Part::new_views)) return;
        if (staged_.rules_out(flaw, Flaw::Part::parent)) break;
      }
    }
  }

  std::optional<Flaw> try_block(BlockIndex parent, const Qc& qc) {
    content_.parent = snapshot_.blocks[parent];
    content_.qc = qc.certificate;
    const std::optional<Flaw> flaw =
        scope_.assumptions.order_matters
            ? validate_in_best_order(scope_.protocol, start_.config, content_)
            : scope_.protocol.validate(start_.config, content_);
    if (flaw && scope_.assumptions.hold(Assumption::invalid_blocks_ignored)) return flaw;

    const BlockSummary summary =
        block_summaries::summarize(scope_, snapshot_.blocks, content_, !flaw);
    const BlockMask uses = unseen_blocks::used_by(snapshot_, content_);
    const Digest reception = start_.reception_of(content_, flaw);
    if (const auto alike = distinct_.find_or_add(context_, summary, reception)) {
      // The fewer unseen blocks it needs, the more of what follows from it is left to other states.
      CandidateBlock& known = candidates_[*alike];
      if (std::popcount(uses) < std::popcount(known.uses))
        known = {Block(content_, flaw), summary, uses};
      return flaw;
    }
    if (context_.merges_blocks && !last_view::sees_more_than_links(scope_) && !flaw)
      found_under_[parent] |= only(qc.block);
    candidates_.push_back({Block(content_, flaw), summary, uses});
    return flaw;
  }

  const ViewStart& start_;
  const ExpansionContext& context_;
  const Scope& scope_;
  const Snapshot& snapshot_;
  StagedValidation staged_;
  SmallVector<ReplicaId> byzantine_;
  SmallVector<Qc, 8> qcs_;
  BlockContent content_;
  // In the last view one block per parent and QC will do. These are the QCs that have theirs.
  std::array<BlockMask, max_blocks> found_under_{};
  block_summaries::DistinctBlocks distinct_;
  std::vector<CandidateBlock> candidates_;
};

}  // namespace

std::vector<CandidateBlock> forge_blocks(const ViewStart& start) { return Forger(start).forge(); }

}  // namespace beegees
