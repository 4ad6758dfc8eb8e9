#include "checker/adversary/random_adversary.hpp"

#include <algorithm>

namespace beegees {
namespace {

// A fast block has few parts, so a draft that fails says more about the next.
constexpr int drafts_per_fast_block = 2;
constexpr int drafts_per_slow_block = 4;

const Block& genesis() {
  static const Block block;
  return block;
}

}  // namespace

RandomAdversary::RandomAdversary(const World& world, Random& random)
    : world_(world),
      signatures_(world.signatures()),
      byzantine_(world.setup().byzantine),
      traits_(world.model().protocol->traits()),
      quorum_(world.model().protocol->quorum(world.setup().config)),
      random_(random) {}

std::optional<Block> RandomAdversary::block(View view, ViewChange path, bool cheating) {
  const Protocol& protocol = *world_.model().protocol;
  const auto cheat = cheating
                         ? static_cast<Cheat>(random_.below(static_cast<std::size_t>(Cheat::none)))
                         : Cheat::none;
  // An invalid block still matters: a New-view can report it, and a later block can extend it.
  const bool wants_flaw = cheating && random_.flip(Chance::sometimes);
  for (int left = path == ViewChange::fast ? drafts_per_fast_block : drafts_per_slow_block;
       left > 0; --left) {
    BlockContent content = draft(view, path, cheat);
    const std::optional<Flaw> flaw = protocol.validate(world_.setup().config, content);
    if (flaw.has_value() == wants_flaw) return world_.as_new(Block(std::move(content), flaw));
  }
  return std::nullopt;
}

BlockContent RandomAdversary::draft(View view, ViewChange path, Cheat cheat) {
  const ReplicaId leader = world_.setup().config.leader_of(view);
  BlockContent content{view, byzantine_.contains(leader) ? leader : random_.pick(byzantine_)};
  if (path == ViewChange::fast) {
    content.parent = recent_certifiable_block(view);
    content.qc = certificate(content.parent, view);
  } else {
    const View reported = cheat == Cheat::stale_new_views ? 1 + random_.below(view) : view;
    content.parent = cheat == Cheat::low_parent ? recent_block(view)
                                                : parent_above(lowest_parent_view(reported), view);
    content.new_views = reports_for(content.parent, reported);
    content.qc = qc_on_chain(content.parent, view);
  }
  distort(content, cheat);
  return content;
}

void RandomAdversary::distort(BlockContent& content, Cheat cheat) {
  const View view = content.view;
  Reports& reports = content.new_views;
  if (cheat == Cheat::unlinked_parent) {
    content.parent = recent_block(1 + random_.below(view + 1));
  } else if (cheat == Cheat::any_claim) {
    for (Report& report : reports) {
      if (byzantine_.contains(report.sender)) report.block = recent_block(view + 1);
    }
  } else if (cheat == Cheat::any_qc) {
    content.qc = certificate(recent_certifiable_block(1 + random_.below(view)), view);
  } else if (cheat == Cheat::uncertified_qc || cheat == Cheat::borrowed_votes) {
    if (reports.empty()) content.parent = recent_block(view);
    content.qc = cheat == Cheat::uncertified_qc
                     ? signatures_.direct_certificate(content.parent, byzantine_)
                     : signatures_.indirect_certificate(content.parent, byzantine_, view + 1);
  } else if ((cheat == Cheat::too_few_new_views || cheat == Cheat::repeated_new_view) &&
             reports.size() > 1) {
    // The highest report is the one that stands in the way of a low parent.
    const auto view_of_block = [](const Report& report) { return report.block.view(); };
    reports.erase(std::ranges::max_element(reports, {}, view_of_block));
    content.parent = std::ranges::max_element(reports, {}, view_of_block)->block;
    content.qc = qc_on_chain(content.parent, view);
    if (cheat == Cheat::repeated_new_view) reports.push_back(Report(reports.back()));
  }
}

/// A block of a view below `limit`. Each view is half as likely as the one above it.
const Block& RandomAdversary::recent_block(View limit) {
  for (View view = limit - 1; view > 0; --view) {
    const auto blocks = signatures_.blocks_of(view);
    if (!blocks.empty() && random_.flip(Chance::half)) return random_.pick(blocks).block;
  }
  return genesis();
}

const Block& RandomAdversary::recent_certifiable_block(View limit) {
  for (View view = limit - 1; view > 0; --view) {
    const auto blocks = signatures_.blocks_of(view);
    const std::size_t first = random_.below(blocks.size());
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Block& block = blocks[(first + i) % blocks.size()].block;
      if (random_.flip(Chance::often) && is_certifiable(block, limit)) return block;
    }
  }
  return genesis();
}

/// How low a parent can be, and still be as high as all the reports of some quorum.
View RandomAdversary::lowest_parent_view(View view) const {
  SmallVector<View, 8> reported;
  for (const NewView& new_view : signatures_.new_views_for(view)) {
    reported.push_back(new_view.report.block.view());
  }
  const std::size_t needed = quorum_ - std::min(quorum_, byzantine_.size());
  if (needed == 0 || reported.size() < needed) return 0;
  std::ranges::sort(reported);
  return reported[needed - 1];
}

const Block& RandomAdversary::parent_above(View floor, View view) {
  SmallVector<const Block*, 8> candidates;
  for (View earlier = floor; earlier < view; ++earlier) {
    for (const auto& [block, voters] : signatures_.blocks_of(earlier)) {
      if (!reports_qcs() || is_certifiable(block, view)) candidates.push_back(&block);
    }
  }
  return candidates.empty() ? genesis() : *random_.pick(candidates);
}

/// New-views that make a case for `parent`, as far as there are any.
Reports RandomAdversary::reports_for(const Block& parent, View view) {
  SmallVector<const Report*, 8> sent;
  for (const NewView& new_view : signatures_.new_views_for(view)) sent.push_back(&new_view.report);
  random_.shuffle(sent);

  Reports reports;
  const std::size_t wanted = quorum_ - std::min(quorum_, byzantine_.size());
  const std::size_t most = random_.flip(Chance::half) ? wanted : sent.size();
  for (const Report* report : sent) {
    if (reports.size() < most && report->block.view() <= parent.view()) reports.push_back(*report);
  }
  for (const Report* report : sent) {
    if (reports.size() < wanted && report->block.view() > parent.view()) reports.push_back(*report);
  }

  bool is_reported = std::ranges::find(reports, parent, &Report::block) != reports.end();
  for (const ReplicaId sender : byzantine_) {
    const bool is_free = std::exchange(is_reported, true);
    if (is_free && reports.size() >= quorum_ && random_.flip(Chance::half)) continue;
    reports.push_back({view, sender, is_free ? recent_block(parent.view() + 1) : parent});
  }
  std::ranges::sort(reports, {}, &Report::sender);
  return reports;
}

/// Most often the highest QC that `parent`'s chain allows, and at worst the parent's own.
Certificate RandomAdversary::qc_on_chain(const Block& parent, View view) {
  if (reports_qcs()) return certificate(parent, view);
  for (const Block* block = &parent; block->view() > parent.certified().view();
       block = &block->parent()) {
    if (random_.flip(Chance::often) && is_certifiable(*block, view))
      return certificate(*block, view);
  }
  return parent.qc();
}

Certificate RandomAdversary::certificate(const Block& block, View view) const {
  return traits_.counts_descendant_votes ? signatures_.indirect_certificate(block, byzantine_, view)
                                         : signatures_.direct_certificate(block, byzantine_);
}

bool RandomAdversary::is_certifiable(const Block& block, View view) const {
  if (block.is_genesis()) return true;
  if ((signatures_.find(block)->voters | byzantine_).size() >= quorum_) return true;
  if (!traits_.counts_descendant_votes) return false;
  const Certificate qc = certificate(block, view);
  return qc.voters.size() + qc.indirect_votes.size() >= quorum_;
}

std::optional<Vote> RandomAdversary::vote(ReplicaId voter, View view) {
  const auto blocks = signatures_.blocks_of(view - 1);
  if (view == 1 || blocks.empty()) return std::nullopt;
  if (random_.flip(Chance::sometimes)) return Vote{voter, random_.pick(blocks).block};
  const auto support = [](const Signatures::SignedBlock& known) { return known.voters.size(); };
  return Vote{voter, std::ranges::max_element(blocks, {}, support)->block};
}

NewView RandomAdversary::new_view(ReplicaId sender, View view) {
  const View limit = random_.flip(Chance::rarely) ? view + 1 : view;
  const bool needs_qc = reports_qcs() && random_.flip(Chance::mostly);
  NewView claim{{view, sender, needs_qc ? recent_certifiable_block(limit) : recent_block(limit)}};
  if (reports_qcs()) claim.qc = certificate(claim.report.block, view);
  if (!traits_.carries_earlier_votes || random_.flip(Chance::half)) return claim;

  constexpr View horizon = 4;
  const Chance share = random_.flip(Chance::half) ? Chance::always : Chance::half;
  for (View earlier = std::max(view, horizon + 1) - horizon; earlier < view; ++earlier) {
    for (const auto& [block, voters] : signatures_.blocks_of(earlier)) {
      if (!voters.empty() && random_.flip(share)) claim.earlier_votes.push_back(block);
    }
  }
  return claim;
}

}  // namespace beegees
