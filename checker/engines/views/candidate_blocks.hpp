#pragma once

#include "checker/engines/views/leader/leader_search.hpp"
#include "checker/engines/views/open_views/searched_reactions.hpp"

namespace beegees {

/// What a leader has to propose. A leader that runs `step` proposes all its candidates, and a
/// Byzantine one picks some of them.
class CandidateBlocks {
 public:
  /// For a Byzantine leader.
  CandidateBlocks(const ViewStart& start, const ViewMail& mail, MonitorCache& cache);
  CandidateBlocks(const ViewStart& start, const ViewMail& mail, MonitorCache& cache,
                  LeaderOutcome leader_outcome);

  const ViewStart& start() const { return start_; }
  MonitorCache& cache() const { return cache_; }
  /// Empty for a Byzantine leader.
  const std::optional<LeaderOutcome>& leader_outcome() const { return leader_outcome_; }
  std::size_t size() const { return candidates_.size(); }
  const CandidateBlock& candidate(std::uint32_t index) const { return candidates_[index]; }
  /// The replica as it is when the proposals go out.
  const Actor& actor(ReplicaId replica) const;

  /// What the properties see before any Byzantine block is made, and of making one.
  MonitorCache::Label first_label() const { return first_label_; }
  MonitorCache::Label label_of_forging(std::uint32_t index) const {
    return forging_labels_.empty() ? MonitorCache::nothing : forging_labels_[index];
  }

  /// Those of `Snapshot::unseen` that the view makes no use of.
  BlockMask left_unused(const ProposalSet& proposals) const;
  /// Whether the view would be the same without the candidate, if nobody gets it.
  bool leaves_no_trace(std::uint32_t index) const;

  /// Smaller sets come first, so the first counterexample makes no block that it does not need.
  /// `Reductions::unseen_blocks` rests on that order.
  std::vector<ProposalSet> proposal_sets() const;

  /// Every distinct way in which the replica at `position` can take `proposals`. `blocks` is the
  /// snapshot's, followed by the proposed ones.
  void list_reactions(std::size_t position, const ProposalSet& proposals,
                      std::span<const Block> blocks, std::vector<Reaction>& reactions) const;

  /// Adds the timeouts with which `actor` ends the view, unless it has passed it.
  void end_view(Reaction& reaction, const Actor& actor, bool has_passed) const;
  /// What happens between the leader's part and the reactions.
  std::vector<Input> interlude() const {
    return searched_ ? searched_->timeouts() : std::vector<Input>{};
  }

 private:
  void add_twins();
  void precompute_reactions();
  /// Returns whether that leaves no need for twins.
  bool keep_one_of_each_label();
  void extend(ProposalSet& proposals, std::size_t size, std::size_t from,
              std::vector<ProposalSet>& proposal_sets) const;

  Reaction unmoved(std::size_t position, std::span<const Block> blocks) const;
  /// Gives `actor` one more block, and returns whether that had any effect.
  bool receive(Actor& actor, Observations& observations, Reaction& reaction, std::uint8_t held,
               std::span<const Block> blocks) const;
  void list_sequences(const Actor& actor, const Observations& observations, const Reaction& so_far,
                      std::span<const Block> blocks, std::vector<Reaction>& reactions) const;

  const ViewStart& start_;
  const ExpansionContext& context_;
  MonitorCache& cache_;
  std::optional<LeaderOutcome> leader_outcome_;
  /// A Byzantine leader's come in groups of `copies_`, which differ in the batch alone.
  std::vector<CandidateBlock> candidates_;
  MonitorCache::Label first_label_ =
      cache_.label_of(leader_outcome_ ? leader_outcome_->observations : start_.observations);
  std::vector<MonitorCache::Label> forging_labels_;
  BlockMask used_by_mail_ = 0;
  bool leader_leaves_no_trace_ = false;
  std::uint32_t copies_ = 1;
  std::vector<std::uint32_t> originals_;
  /// By candidate and position, as if the candidate were proposed alone; unset if it has no effect.
  /// Empty where one proposal does not settle a replica's view.
  std::vector<std::optional<Reaction>> single_reactions_;
  std::unique_ptr<SearchedReactions> searched_;
};

}  // namespace beegees
