#include "checker/model/signatures.hpp"

#include <algorithm>

namespace beegees {

Signatures::OfView& Signatures::grow_to(View view) {
  // Growing copies every block, so do it seldom.
  constexpr std::size_t spare = 14;
  if (view >= by_view_.capacity()) by_view_.reserve(std::size_t{view} * 2 + spare);
  if (view >= by_view_.size()) by_view_.resize(std::size_t{view} + 1);
  return by_view_[view];
}

bool Signatures::add(const Block& block) {
  if (find(block) != nullptr) return false;
  grow_to(block.view()).blocks.push_back({block});
  return true;
}

void Signatures::add(const Vote& vote) {
  auto& blocks = grow_to(vote.block.view()).blocks;
  auto known = std::ranges::find(blocks, vote.block, &SignedBlock::block);
  if (known == blocks.end()) known = blocks.insert(known, {vote.block});
  known->voters.insert(vote.voter);
}

void Signatures::add(const NewView& new_view) {
  auto& new_views = grow_to(new_view.report.view).new_views;
  if (new_views.empty()) new_views.reserve(min_replicas);
  if (std::ranges::find(new_views, new_view) == new_views.end()) new_views.push_back(new_view);
}

std::span<const Signatures::SignedBlock> Signatures::blocks_of(View view) const {
  if (view > last_view()) return {};
  return {by_view_[view].blocks.data(), by_view_[view].blocks.size()};
}

std::span<const NewView> Signatures::new_views_for(View view) const {
  if (view > last_view()) return {};
  return by_view_[view].new_views;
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
  for (View view = block.view() + 1; view < limit && view <= last_view(); ++view) {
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
  return known != nullptr && (byzantine.contains(vote.voter) || known->voters.contains(vote.voter));
}

bool Signatures::can_obtain(const Report& report, const ReplicaSet& byzantine) const {
  if (byzantine.contains(report.sender)) return find(report.block) != nullptr;
  const auto new_views = new_views_for(report.view);
  return std::ranges::find(new_views, report, &NewView::report) != new_views.end();
}

bool Signatures::can_obtain(const Certificate& qc, const ReplicaSet& byzantine) const {
  const SignedBlock* known = find(qc.block);
  return known != nullptr && (known->voters | byzantine).includes(qc.voters) &&
         std::ranges::all_of(qc.indirect_votes,
                             [&](const Vote& vote) { return can_obtain(vote, byzantine); });
}

bool Signatures::can_obtain(const NewView& new_view, const ReplicaSet& byzantine) const {
  if (!byzantine.contains(new_view.report.sender)) {
    const auto new_views = new_views_for(new_view.report.view);
    return std::ranges::find(new_views, new_view) != new_views.end();
  }
  return can_obtain(new_view.report, byzantine) && can_obtain(new_view.qc, byzantine) &&
         std::ranges::all_of(new_view.earlier_votes,
                             [&](const Block& block) { return find(block) != nullptr; });
}

void Signatures::hash(Hasher& hasher) const {
  Digest sum;
  for (const OfView& view : by_view_) {
    for (const auto& [block, voters] : view.blocks) sum += digest_of(block, voters);
    for (const NewView& new_view : view.new_views) sum += digest_of(new_view);
  }
  hasher.add(sum);
}

}  // namespace beegees
