#include "checker/audit/properties/listener.hpp"

namespace beegees::property_audit {

Listener::Listener(const Model& alone, const FactLog& log, Renaming renaming)
    : alone_(alone),
      honest_(log.honest),
      renaming_(std::move(renaming)),
      monitor_(alone),
      card_(alone, log.replicas) {}

void Listener::tell(const Observation& fact) {
  try {
    if (!has_failed())
      fact.visit(honest_, [&](const auto& told) { monitor_.observe(told, 0, card_); });
  } catch (const PropertyError&) {
    has_thrown_ = true;
  }
  Score& score = card_.scores[0];
  has_called_reach_ |= score.reached;
  has_called_expect_ |= score.violated || (score.tests > 0 && !score.reached);
  current_.reached |= std::exchange(score.reached, false);
  current_.tests += std::exchange(score.tests, 0);
  if (fact.kind == FactKind::view_ended) close_view();
}

Listener& Listener::tell(std::span<const FactLog::Entry> entries) {
  for (const FactLog::Entry& entry : entries) {
    if (!entry.is_skipped) tell(entry.fact);
  }
  return *this;
}

Memory Listener::memory() {
  Memory memory;
  try {
    if (!has_failed()) monitor_.remember(memory);
  } catch (const PropertyError&) {
    has_thrown_ = true;
  }
  return memory;
}

Digest Listener::digest_of_memory() {
  const Memory written = memory();
  Digest sum = digest_of(written.numbers());
  for (const Memory::Mark& mark : written.marks()) {
    const Digest& block = mark.block->digest();
    std::uint64_t owner = mark.replica ? *mark.replica : ~std::uint64_t{0};
    if (owner < renaming_.original_ids.size()) owner = renaming_.original_ids[owner];
    const std::uint64_t mask = mark.block->is_genesis() ? 0 : renaming_.digest_mask;
    sum += digest_of_words(
        std::array{std::uint64_t{mark.tag}, owner, block.high ^ mask, block.low ^ mask});
  }
  return sum;
}

void Listener::close_view() {
  current_.memory = digest_of_memory();
  rulings_.push_back(has_failed() ? Ruling{true} : current_);
  current_ = {};
}

Rulings Listener::rulings() && {
  close_view();
  return std::move(rulings_);
}

void Listener::forget_rulings() {
  rulings_.clear();
  current_ = {};
}

}  // namespace beegees::property_audit
