#pragma once

// With open views, the search still goes a view at a time. But it explores each replica separately,
// by running `step` on every sequence of these inputs:
//
// - The view's blocks, and its timer: all.
// - Blocks of earlier views: one for each QC that a block has shown, since a block that is too late
//   for a vote acts only through its QC.
// - New-views for this view: one for each reported block, and a quorum of them with the lowest
//   reports first.
// - Votes of the view before: each quorum.
// - A Byzantine New-view for the next view: one for each QC.
// - A restart: until `--restarts` is used up. A search with restarts works this way for any
//   protocol.
//
// There is no general argument that these inputs are enough. That is the premise `sorts-by-view`,
// and the audit tests it for each protocol. It plays one replica on hostile input in any order.
// Then it has this same search, view by view, reach all that the replica signed and committed.
//
// A replica can end a view *in step*, or *behind* if it has not entered the view. One that is
// behind sends no New-view. After GST it can also be *overtaken*: the QC on the view's block
// reaches it first, and it gets the block without voting. Keys tell the three apart, and they also
// hold each old QC that could still make a replica commit.
//
// If two sequences leave a replica with the same sketch and show the same facts, the search keeps
// one. It prefers the one that ends in step, because that replica's New-view can still be lost. It
// also prefers the one with fewer restarts, because a spare restart need not be used.
//
// That preference has no switch, and nor has the choice of New-views above. Turning off
// `block-summaries` offers every block of an earlier view.

#include <map>
#include <optional>
#include <vector>

#include "checker/engines/views/open_views/view_mail.hpp"
#include "checker/engines/views/reaction.hpp"

namespace beegees {

class CandidateBlocks;

/// The reactions of replicas that take more than the view's own blocks, or that may restart. Each
/// replica is searched apart from the others.
class SearchedReactions {
 public:
  /// Both must outlive it.
  SearchedReactions(const CandidateBlocks& candidates, const ViewMail& mail);

  /// As `CandidateBlocks::list_reactions`.
  void list(std::size_t position, const ProposalSet& proposals, std::span<const Block> blocks,
            std::vector<Reaction>& reactions);

  /// The timeouts that follow a stall, and come before any reaction.
  const std::vector<Input>& timeouts() const { return timeouts_; }

 private:
  /// What a replica can do only with all of some blocks. Most sets of blocks add nothing to their
  /// subsets, so each is searched once and shared.
  struct Layer {
    ReplicaSearch search;
    std::vector<Reaction> reactions{};
  };

  void time_out_after_stall();
  const Layer& layer(std::size_t position, const ProposalSet& proposals);
  ReplicaSearch search(std::size_t position, const ProposalSet& proposals);
  /// All but what depends on where the view's blocks are in the tree.
  Reaction reaction_of(const Course& course, std::size_t position) const;
  void place(Reaction& reaction, const Course& course, std::span<const Block> blocks) const;
  void add_unless_dominated(const Reaction& reaction, std::vector<Reaction>& reactions) const;
  void add_overtaken(std::size_t position, std::span<const Block> blocks,
                     std::vector<Reaction>& reactions) const;

  const CandidateBlocks& candidates_;
  const ViewStart& start_;
  const ExpansionContext& context_ = start_.context;
  const Scope& scope_ = context_.scope;
  const ViewMail* mail_;
  const bool has_stalled_;
  std::vector<Course> starts_;                        // by position
  std::vector<std::map<ProposalSet, Layer>> layers_;  // likewise
  std::vector<Move> proposals_;                       // by candidate
  std::optional<ViewMail> mail_after_stall_;
  std::vector<Input> timeouts_;
};

}  // namespace beegees
