#include "checker/model/signatures.hpp"

#include <algorithm>

namespace beegees {

Signatures::OfView& Signatures::entry_for(View view) {
  constexpr std::size_t spare = 14;
  if (view < dense_.size()) return dense_[view];
  if (view > dense_.size() + spare || !sparse_.empty()) return sparse_[view];
  // Growing copies every block, so do it seldom.
  if (view >= dense_.capacity()) dense_.reserve(std::size_t{view} * 2 + spare);
  dense_.resize(std::size_t{view} + 1);
  return dense_.back();
}

const Signatures::OfView* Signatures::find(View view) const {
  if (view < dense_.size()) return &dense_[view];
  const auto found = sparse_.find(view);
  return found != sparse_.end() ? &found->second : nullptr;
}

View Signatures::view_below(View view) const {
  for (auto entry = sparse_.lower_bound(view); entry != sparse_.begin();) {
    if (!(--entry)->second.blocks.empty()) return entry->first;
  }
  View below = std::clamp<View>(view, 1, static_cast<View>(dense_.size())) - 1;
  while (dense_[below].blocks.empty()) --below;
  return below;
}

View Signatures::view_above(View view) const {
  for (View above = view + 1; above < dense_.size(); ++above) {
    if (!dense_[above].blocks.empty()) return above;
  }
  for (auto entry = sparse_.upper_bound(view); entry != sparse_.end(); ++entry) {
    if (!entry->second.blocks.empty()) return entry->first;
  }
  return 0;
}

bool Signatures::add(const Block& block) {
  if (find(block) != nullptr) return false;
  entry_for(block.view()).blocks.push_back({block});
  return true;
}

void Signatures::add(const Vote& vote) {
  auto& blocks = entry_for(vote.block.view()).blocks;
  auto known = std::ranges::find(blocks, vote.block, &SignedBlock::block);
  if (known == blocks.end()) known = blocks.insert(known, {vote.block});
  known->voters.insert(vote.voter);
}

void Signatures::add(const NewView& new_view) {
  auto& new_views = entry_for(new_view.report.view).new_views;
  if (new_views.empty()) new_views.reserve(min_replicas);
  if (std::ranges::find(new_views, new_view) == new_views.end()) new_views.push_back(new_view);
}

std::span<const Signatures::SignedBlock> Signatures::blocks_of(View view) const {
  const OfView* entry = find(view);
  if (entry == nullptr) return {};
  return {entry->blocks.data(), entry->blocks.size()};
}

std::span<const NewView> Signatures::new_views_for(View view) const {
  const OfView* entry = find(view);
  if (entry == nullptr) return {};
  return entry->new_views;
}

const NewView* Signatures::new_view_of(ReplicaId sender, View view) const {
  for (const NewView& sent : new_views_for(view)) {
    if (sent.report.sender == sender) return &sent;
  }
  return nullptr;
}

const Signatures::SignedBlock* Signatures::find(const Block& block) const {
  const auto blocks = blocks_of(block.view());
  const auto found = std::ranges::find(blocks, block, &SignedBlock::block);
  return found == blocks.end() ? nullptr : &*found;
}

Certificate Signatures::direct_certificate(const Block& block, const ReplicaSet& byzantine) const {
  const SignedBlock* known = find(block);
  if (known == nullptr || block.is_genesis()) return {block};
  return {block, known->voters | byzantine};
}

Certificate Signatures::indirect_certificate(const Block& block, const ReplicaSet& byzantine,
                                             View limit) const {
  Certificate qc = direct_certificate(block, byzantine);
  if (block.is_genesis()) return qc;
  ReplicaSet counted = qc.voters;
  for (View view = view_above(block.view()); view != 0 && view < limit; view = view_above(view)) {
    for (const auto& [later, voters] : blocks_of(view)) {
      if (counted.includes(voters) || !later.extends(block)) continue;
      for (const ReplicaId voter : voters - counted) qc.indirect_votes.push_back({voter, later});
      counted |= voters;
    }
  }
  return qc;
}

bool Signatures::can_obtain(const Vote& vote, const ReplicaSet& byzantine) const {
  const SignedBlock* known = find(vote.block);
  return known != nullptr && (is_free(vote.voter, byzantine) || known->voters.contains(vote.voter));
}

bool Signatures::can_obtain(const Report& report, const ReplicaSet& byzantine) const {
  if (is_free(report.sender, byzantine)) return find(report.block) != nullptr;
  const auto new_views = new_views_for(report.view);
  return std::ranges::find(new_views, report, &NewView::report) != new_views.end();
}

bool Signatures::can_obtain(const Certificate& qc, const ReplicaSet& byzantine) const {
  const SignedBlock* known = find(qc.block);
  if (known == nullptr) return false;
  const ReplicaSet missing = qc.voters - known->voters - byzantine;
  return (missing.empty() || *missing.begin() >= replicas_) &&
         std::ranges::all_of(qc.indirect_votes,
                             [&](const Vote& vote) { return can_obtain(vote, byzantine); });
}

bool Signatures::can_obtain(const NewView& new_view, const ReplicaSet& byzantine) const {
  if (!is_free(new_view.report.sender, byzantine)) {
    const auto new_views = new_views_for(new_view.report.view);
    return std::ranges::find(new_views, new_view) != new_views.end();
  }
  return can_obtain(new_view.report, byzantine) && can_obtain(new_view.qc, byzantine) &&
         std::ranges::all_of(new_view.earlier_votes,
                             [&](const Block& block) { return find(block) != nullptr; });
}

void Signatures::hash(Hasher& hasher) const {
  Digest sum;
  const auto add_up = [&](const OfView& view) {
    for (const auto& [block, voters] : view.blocks) sum += digest_of(block, voters);
    for (const NewView& new_view : view.new_views) sum += digest_of(new_view);
  };
  std::ranges::for_each(dense_, add_up);
  for (const auto& [view, entry] : sparse_) add_up(entry);
  hasher.add(sum);
}

}  // namespace beegees
