// What makes a block valid: the receiving steps of Algorithms 2 and 3. Each block keeps its
// verdict, so asking for the parent's and the reported blocks' makes the check recursive.

#include <algorithm>

#include "rules.hpp"

namespace beegees::bg {
namespace {

using Part = Flaw::Part;

std::optional<Flaw> check_new_views(const Rules& rules, const Config& config,
                                    const BlockContent& block) {
  ReplicaSet senders;
  for (const Report& report : block.new_views) {
    if (report.view != block.view) return Flaw{Part::new_views, "a New-view is for another view"};
    if (report.sender >= config.replicas || senders.contains(report.sender)) {
      return Flaw{Part::new_views, "its New-views are not from distinct replicas"};
    }
    if (report.block.view() >= block.view) {
      return Flaw{Part::new_views, "a reported block is not of a lower view"};
    }
    if (!rules.may_refer_to(report.block)) {
      return Flaw{Part::new_views, "a reported block is invalid"};
    }
    senders.insert(report.sender);
  }
  if (block.new_views.size() < rules.quorum(config)) {
    return Flaw{Part::new_views, "its New-views are fewer than a quorum"};
  }
  return std::nullopt;
}

std::optional<Flaw> check_votes(const Rules& rules, const Config& config,
                                const BlockContent& block) {
  const Certificate& qc = block.qc;
  if (qc.block.is_genesis()) return std::nullopt;
  ReplicaSet voters = qc.voters;
  for (const Vote& vote : qc.indirect_votes) {
    if (vote.voter >= config.replicas || !rules.counts_for(vote.block, qc.block)) {
      return Flaw{Part::qc, "its QC holds a vote that does not count for the certified block"};
    }
    if (vote.block.view() >= block.view) {
      return Flaw{Part::qc, "its QC holds a vote that is not of a lower view"};
    }
    // A leader passes its parent's QC on, so a list that anyone can pad would get into its blocks.
    if (!rules.traits.counts_descendant_votes) {
      return Flaw{Part::qc, "its QC lists a vote apart from its voters"};
    }
    voters.insert(vote.voter);
  }
  if (!voters.all_below(config.replicas) || voters.size() < rules.quorum(config)) {
    return Flaw{Part::qc, "its QC lacks a quorum of votes"};
  }
  return std::nullopt;
}

std::optional<Flaw> check_fast_block(const Rules& rules, const BlockContent& block) {
  if (block.parent.view() + 1 != block.view) {
    return Flaw{Part::parent, "it has no New-views, and its parent is not of the view before"};
  }
  if (!rules.may_refer_to(block.parent)) return Flaw{Part::parent, "its parent is invalid"};
  if (block.qc.block != block.parent) {
    return Flaw{Part::qc, "it has no New-views, and its QC does not certify its parent"};
  }
  return std::nullopt;
}

std::optional<Flaw> check_slow_block(const Rules& rules, const Config& config,
                                     const BlockContent& block) {
  if (auto flaw = check_new_views(rules, config, block)) return flaw;
  const auto is_parent = [&](const Report& report) { return report.block == block.parent; };
  const auto is_higher = [&](const Report& report) {
    return rules.outranks(report.block, block.parent);
  };
  if (std::ranges::none_of(block.new_views, is_parent) ||
      std::ranges::any_of(block.new_views, is_higher)) {
    return Flaw{Part::parent, "its parent is not the top-ranked block of its New-views"};
  }
  if (!block.parent.extends(block.qc.block)) {
    return Flaw{Part::qc, "its QC certifies a block off its chain"};
  }
  if (auto flaw = rules.check_qc_progress(block)) return flaw;
  return rules.check_view_change != nullptr ? rules.check_view_change(block) : std::nullopt;
}

}  // namespace

bool is_valid(const Block& block) { return block.valid(); }

std::optional<Flaw> check_qc_progress(const BlockContent& block) {
  if (block.qc.block.view() < block.parent.certified().view()) {
    return Flaw{Part::qc, "its QC is lower than its parent's"};
  }
  return std::nullopt;
}

std::optional<Flaw> validate(const Rules& rules, const Config& config, const BlockContent& block) {
  if (auto flaw = parts::check_header(config, block)) return flaw;
  if (auto flaw = block.new_views.empty() ? check_fast_block(rules, block)
                                          : check_slow_block(rules, config, block)) {
    return flaw;
  }
  return check_votes(rules, config, block);
}

}  // namespace beegees::bg
