#include "core/ledger.hpp"

#include <algorithm>
#include <ranges>
#include <set>

namespace beegees {

void Ledger::submit(const Config& config, RequestId request) {
  const bool known = std::ranges::binary_search(logged_, request) ||
                     std::ranges::find(pending_, request) != pending_.end();
  if (!known && config.accepts({request})) pending_.push_back(request);
}

Batch Ledger::batch_after(const Config& config, const Block& parent) const {
  if (pending_.empty()) return {};
  Batch proposed;
  for (const Block* block = &parent; block->height() > head_.height(); block = &block->parent())
    proposed.insert(proposed.end(), block->batch().begin(), block->batch().end());
  std::ranges::sort(proposed);
  Batch batch = pending_;
  std::erase_if(batch,
                [&](RequestId request) { return std::ranges::binary_search(proposed, request); });
  while (!batch.empty() && !config.accepts(batch)) batch.pop_back();
  return batch;
}

void Ledger::commit(const Block& block, Effects& effects) {
  const Block& committed = common_ancestor(block, head_);
  SmallVector<const Block*, 8> newest_first;
  for (const Block* next = &block; *next != committed; next = &next->parent()) {
    newest_first.push_back(next);
  }
  if (newest_first.empty()) return;
  for (const Block* next : std::views::reverse(newest_first)) {
    effects.emplace_back(Commit{*next, log_requests(*next)});
  }
  head_ = block;
}

Batch Ledger::log_requests(const Block& block) {
  Batch fresh;
  std::set<RequestId> added;
  for (const RequestId request : block.batch()) {
    if (!std::ranges::binary_search(logged_, request) && added.insert(request).second)
      fresh.push_back(request);
  }
  if (fresh.empty()) return fresh;
  const auto old_end = logged_.insert(logged_.end(), added.begin(), added.end());
  std::inplace_merge(logged_.begin(), old_end, logged_.end());
  std::erase_if(pending_, [&](RequestId request) { return added.contains(request); });
  return fresh;
}

}  // namespace beegees
