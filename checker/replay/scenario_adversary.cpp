#include "checker/replay/scenario_adversary.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/adversary/hostile_input.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

std::size_t quorum_in(const World& world) {
  return world.model().protocol->quorum(world.setup().config);
}

/// Whether the rules take so many signatures for a quorum. A scenario may be there to show that
/// they take fewer than they declare.
bool is_quorum(const World& world, std::size_t signers) {
  if (signers >= quorum_in(world)) return true;
  const Config& config = world.setup().config;
  const Block first = world.seal({1, config.leader_of(1)});
  const Certificate qc{first, ReplicaSet::range(0, signers)};
  return world.seal({2, config.leader_of(2), first, qc}).valid();
}

/// The strongest QC on a block that can be put together before `view`. It has a quorum.
Certificate assemble_qc(const World& world, const NamedBlocks& blocks, const std::string& name,
                        View view) {
  const Block& block = blocks.at(name);
  const ReplicaSet& byzantine = world.setup().byzantine;
  Certificate qc = world.signatures().direct_certificate(block, byzantine);
  if (block.is_genesis() || is_quorum(world, qc.voters.size())) return qc;
  qc = strongest_qc(world, block, view);
  const ReplicaSet signers = signers_of(qc);
  if (is_quorum(world, signers.size())) return qc;
  throw Mismatch(fmt::format("a QC for {} needs {} votes, and can count only on {}", name,
                             quorum_in(world), replicas_in_words(signers)));
}

/// Honest New-views as they were sent, and Byzantine ones with a report alone.
std::vector<NewView> bare_new_views(const World& world, const NamedBlocks& blocks,
                                    const Scenario::Mail& mail, View view) {
  std::vector<NewView> new_views;
  if (!mail.new_views) return new_views;
  for (const ReplicaId sender : *mail.new_views) {
    if (world.setup().byzantine.contains(sender)) {
      const auto claim = mail.claims.find(sender);
      new_views.push_back(
          {{view, sender, claim == mail.claims.end() ? Block{} : blocks.at(claim->second)}});
      continue;
    }
    const NewView* found = world.signatures().new_view_of(sender, view);
    if (found == nullptr) {
      throw Mismatch(fmt::format("replica {} never sent a New-view for view {}", sender, view));
    }
    new_views.push_back(*found);
  }
  return new_views;
}

/// No vote at or below this view can count, since whichever reported block becomes the parent has
/// such a QC already. Leaving those votes out keeps a long scenario's New-views short.
View settled_view(const World& world, const std::vector<NewView>& new_views) {
  if (!world.model().protocol->traits().promises.qc_never_regresses) return 0;
  std::optional<View> lowest;
  for (const NewView& new_view : new_views) {
    const Block& reported = new_view.report.block;
    if (reported.is_genesis()) continue;
    lowest = std::min(lowest.value_or(reported.view()), reported.certified().view());
  }
  return lowest.value_or(0);
}

SmallVector<Block> ancestors_above(const Block& block, View settled) {
  SmallVector<Block> ancestors;
  for (const Block* next = &block.parent(); next->view() > settled; next = &next->parent()) {
    ancestors.push_back(*next);
  }
  std::ranges::reverse(ancestors);
  return ancestors;
}

/// Some protocols' leaders hear New-views, but their blocks hold none. A scenario says the same for
/// both kinds.
Block without_unwanted_new_views(const World& world, const Block& block) {
  const bool unwanted = world.model().protocol->traits().reported == Traits::Reported::highest_qc &&
                        !block.valid() && block.flaw()->part == Flaw::Part::new_views &&
                        is_quorum(world, block.new_views().size());
  if (!unwanted) return block;
  BlockContent content = block.content();
  content.new_views.clear();
  const Block bare = world.seal(std::move(content));
  return bare.valid() ? bare : block;
}

}  // namespace

std::vector<NewView> new_views_in(const World& world, const NamedBlocks& blocks,
                                  const Scenario::Mail& mail, View view) {
  const Traits& traits = world.model().protocol->traits();
  std::vector<NewView> new_views = bare_new_views(world, blocks, mail, view);
  const View settled = settled_view(world, new_views);
  for (NewView& new_view : new_views) {
    const ReplicaId sender = new_view.report.sender;
    if (!world.setup().byzantine.contains(sender)) continue;
    if (traits.reported == Traits::Reported::highest_qc && mail.claims.contains(sender)) {
      new_view.qc = assemble_qc(world, blocks, mail.claims.at(sender), view);
    }
    if (const auto given = mail.earlier_votes.find(sender); given != mail.earlier_votes.end()) {
      for (const std::string& name : given->second)
        new_view.earlier_votes.push_back(blocks.at(name));
    } else if (traits.carries_earlier_votes) {
      new_view.earlier_votes = ancestors_above(new_view.report.block, settled);
    }
  }
  return new_views;
}

Block forged_block(const World& world, const NamedBlocks& blocks,
                   const Scenario::Proposal& proposal, View view) {
  BlockContent content{view, world.setup().config.leader_of(view), blocks.at(*proposal.parent)};
  content.qc = proposal.qc_voters ? Certificate{blocks.at(*proposal.qc), *proposal.qc_voters}
                                  : assemble_qc(world, blocks, *proposal.qc, view);
  for (const NewView& new_view :
       bare_new_views(world, blocks, proposal.mail, proposal.new_views_for.value_or(view))) {
    content.new_views.push_back(new_view.report);
  }
  Block block = world.seal(std::move(content));
  if (!proposal.new_views_for) block = without_unwanted_new_views(world, block);
  return world.as_new(block);
}

}  // namespace beegees
