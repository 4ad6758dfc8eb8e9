#include "checker/adversary/adversary.hpp"

#include <algorithm>

namespace beegees {
namespace {

// A fast block has few parts, so a draft that fails says more about the next.
constexpr int drafts_per_fast_block = 2;
constexpr int drafts_per_slow_block = 4;

}  // namespace

std::optional<Block> Adversary::block(View view, ViewChange path, Departure departure) {
  // An invalid block still matters: a New-view can report it, and a later block can extend it.
  const bool wants_flaw = is_in_block(departure) && random_.flip(Chance::sometimes);
  for (int left = path == ViewChange::fast ? drafts_per_fast_block : drafts_per_slow_block;
       left > 0; --left) {
    BlockContent content = draft(view, path);
    if (is_in_block(departure)) depart_and_refit(content, departure);
    if (leaning.signer != 0 && !wants_flaw && random_.flip(Chance::half))
      let_strangers_sign(content);
    const std::optional<Flaw> flaw =
        departure == Departure::report_order
            ? world_.model().protocol->validate(world_.setup().config, content)
            : judge(content);
    if (flaw.has_value() == wants_flaw) return world_.as_new(Block(std::move(content), flaw));
  }
  return std::nullopt;
}

std::optional<Block> Adversary::child_of(const Block& parent, View view, ViewChange path) {
  BlockContent content = header(view);
  content.parent = parent;
  if (path == ViewChange::slow) content.new_views = reports_for(parent, view);
  const Block* certified = &parent;
  for (int left = drafts_per_slow_block; left > 0; --left, certified = &certified->parent()) {
    for (const Certificate& qc :
         {strongest_qc(world_, *certified, view), Certificate{*certified}}) {
      content.qc = qc;
      if (judge(content)) continue;
      return world_.as_new(Block(std::move(content), std::nullopt));
    }
    if (certified->is_genesis()) break;
  }
  return std::nullopt;
}

std::optional<Block> Adversary::plain_child_of(const Block& parent, View view,
                                               const Certificate& qc, const Block* rival) {
  BlockContent content = header(view);
  content.parent = parent;
  content.qc = qc;
  const bool is_fast = rival == nullptr && parent.view() + 1 == view;
  for (const bool has_reports : {!is_fast, is_fast}) {
    content.new_views.clear();
    for (const ReplicaId sender : has_reports ? byzantine_ : ReplicaSet{})
      content.new_views.push_back({view, sender, parent});
    if (has_reports && rival != nullptr) content.new_views.back().block = *rival;
    if (!judge(content)) return world_.as_new(Block(std::move(content), std::nullopt));
  }
  return std::nullopt;
}

std::optional<Flaw> Adversary::judge(BlockContent& content) const {
  const Protocol& protocol = *world_.model().protocol;
  const std::optional<Flaw> flaw = protocol.validate(world_.setup().config, content);
  if (!flaw || flaw->part != Flaw::Part::new_views || content.new_views.size() < quorum_)
    return flaw;
  return validate_in_best_order(protocol, world_.setup().config, content);
}

BlockContent Adversary::header(View view) {
  const ReplicaId leader = world_.setup().config.leader_of(view);
  BlockContent content{view, byzantine_.contains(leader) ? leader : random_.pick(byzantine_)};
  if (leaning.batch != 0 && random_.flip(Chance::half)) content.batch = batch_of(leaning.batch);
  return content;
}

BlockContent Adversary::draft(View view, ViewChange path) {
  BlockContent content = header(view);
  if (path == ViewChange::fast) {
    content.parent = recent_certifiable_block(view);
    content.qc = strongest_qc(world_, content.parent, view);
  } else {
    // Rules with a mistake may take a parent that correct ones would not.
    const View floor = lowest_parent_view(view);
    content.parent = parent_above(
        floor > 0 && random_.flip(Chance::sometimes) ? random_.below(floor) : floor, view);
    content.new_views = reports_for(content.parent, view);
    content.qc = qc_on_chain(content.parent, view);
  }
  return content;
}

// A departure often pays only once the later parts have been made to fit it.
void Adversary::depart_and_refit(BlockContent& content, Departure field) {
  depart(content, field);
  if (random_.flip(Chance::often) && part_of(field) == Flaw::Part::new_views &&
      !content.new_views.empty()) {
    const auto view_of_block = [](const Report& report) { return report.block.view(); };
    content.parent = std::ranges::max_element(content.new_views, {}, view_of_block)->block;
    content.qc = qc_on_chain(content.parent, content.view);
  } else if (field == Departure::parent && random_.flip(Chance::often)) {
    if (!content.new_views.empty()) content.new_views = reports_for(content.parent, content.view);
    content.qc = random_.flip(Chance::half) ? qc_on_chain(content.parent, content.view)
                                            : strongest_qc(world_, content.parent, content.view);
  }
  if (random_.flip(Chance::seldom)) depart_and_refit(content, any_field());
}

const Block& Adversary::recent_certifiable_block(View limit) {
  for (View view = limit; (view = signatures_.view_below(view)) > 0;) {
    const auto blocks = signatures_.blocks_of(view);
    const std::size_t first = random_.below(blocks.size());
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Block& block = blocks[(first + i) % blocks.size()].block;
      if (random_.flip(Chance::often) && is_certifiable(block, limit)) return block;
    }
  }
  return signatures_.blocks_of(0).front().block;
}

/// How low a parent can be, and still be as high as all the reports of some quorum.
View Adversary::lowest_parent_view(View view) const {
  SmallVector<View, 8> reported;
  for (const NewView& new_view : signatures_.new_views_for(view)) {
    reported.push_back(new_view.report.block.view());
  }
  const std::size_t needed = quorum_ - std::min(quorum_, byzantine_.size());
  if (needed == 0 || reported.size() < needed) return 0;
  std::ranges::sort(reported);
  return reported[needed - 1];
}

const Block& Adversary::parent_above(View floor, View view) {
  SmallVector<const Block*, 8> candidates;
  for (View earlier = view; earlier > floor;) {
    earlier = signatures_.view_below(earlier);
    if (earlier < floor) break;
    for (const auto& [block, voters] : signatures_.blocks_of(earlier)) {
      if (!reports_qcs() || is_certifiable(block, view)) candidates.push_back(&block);
    }
  }
  return candidates.empty() ? signatures_.blocks_of(0).front().block : *random_.pick(candidates);
}

/// New-views that make a case for `parent`, as far as there are any.
Reports Adversary::reports_for(const Block& parent, View view) {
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

/// From the highest QC that `parent`'s chain allows down to the parent's own.
Certificate Adversary::qc_on_chain(const Block& parent, View view) {
  if (reports_qcs()) return strongest_qc(world_, parent, view);
  for (const Block* block = &parent; block->view() > parent.certified().view();
       block = &block->parent()) {
    if (random_.flip(leaning.certifies) && is_certifiable(*block, view))
      return strongest_qc(world_, *block, view);
  }
  return parent.qc();
}

bool Adversary::is_certifiable(const Block& block, View view) const {
  if (block.is_genesis()) return true;
  if ((signatures_.find(block)->voters | byzantine_).size() >= quorum_) return true;
  return traits_.counts_descendant_votes &&
         signers_of(strongest_qc(world_, block, view)).size() >= quorum_;
}

}  // namespace beegees
