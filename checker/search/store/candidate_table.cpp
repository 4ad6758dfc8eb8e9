#include "checker/search/store/candidate_table.hpp"

#include <algorithm>
#include <utility>

namespace beegees::search {

// Homes rise with the keys, so growing and sorting both sweep through memory in order.
std::size_t CandidateTable::home_of(const Digest& key) const {
  return static_cast<std::size_t>(__uint128_t{key.high << shard_bits} * slots_.size() >> 64);
}

Candidate& CandidateTable::slot_for(const Digest& key) {
  std::size_t at = home_of(key);
  while (slots_[at].origin != Candidate::vacant && slots_[at].key != key) {
    if (++at == slots_.size()) at = 0;
  }
  return slots_[at];
}

// Between 53% and 80% of the slots are in use: 30 to 45 bytes a candidate.
void CandidateTable::grow_to_hold(std::size_t count) {
  if (count * 5 <= slots_.size() * 4) return;
  const BigVector<Candidate> old = std::exchange(slots_, BigVector<Candidate>(count * 15 / 8 + 1));
  for (const Candidate& candidate : old) {
    if (candidate.origin != Candidate::vacant) slot_for(candidate.key) = candidate;
  }
}

void CandidateTable::add(std::span<const Candidate> candidates) {
  grow_to_hold(size_ + candidates.size());
  for (const Candidate& candidate : candidates) __builtin_prefetch(&slots_[home_of(candidate.key)]);
  for (const Candidate& candidate : candidates) {
    Candidate& slot = slot_for(candidate.key);
    if (slot.origin == Candidate::vacant) ++size_;
    if (candidate.origin < slot.origin) slot = candidate;
  }
}

BigVector<Candidate> CandidateTable::take_sorted() {
  BigVector<Candidate> candidates = std::exchange(slots_, {});
  size_ = 0;
  std::erase_if(candidates,
                [](const Candidate& candidate) { return candidate.origin == Candidate::vacant; });
  std::ranges::sort(candidates, {}, &Candidate::key);
  return candidates;
}

}  // namespace beegees::search
