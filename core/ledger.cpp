#include "core/ledger.hpp"

#include <algorithm>
#include <ranges>

namespace beegees {

void Ledger::submit(const Config& config, RequestId request) {
  const bool known = std::ranges::binary_search(logged_, request) ||
                     std::ranges::find(pending_, request) != pending_.end();
  if (!known && config.accepts({request})) pending_.push_back(request);
}

Batch Ledger::batch_after(const Config& config, const Block& parent) const {
  if (pending_.empty()) return {};
  Batch batch = pending_;
  for (const Block* block = &parent; block->height() > head_.height(); block = &block->parent()) {
    for (const RequestId request : block->batch()) std::erase(batch, request);
  }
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
  for (const RequestId request : block.batch()) {
    const auto place = std::ranges::lower_bound(logged_, request);
    if (place != logged_.end() && *place == request) continue;
    logged_.insert(place, request);
    std::erase(pending_, request);
    fresh.push_back(request);
  }
  return fresh;
}

}  // namespace beegees
