#include "checker/search/claim_table.hpp"

#include <algorithm>
#include <utility>

namespace beegees::search {

// Homes rise with the keys, so growing and sorting both sweep through memory in order.
std::size_t ClaimTable::home_of(const Digest& key) const {
  return static_cast<std::size_t>(__uint128_t{key.high << shard_bits} * slots_.size() >> 64);
}

Claim& ClaimTable::slot_for(const Digest& key) {
  std::size_t at = home_of(key);
  while (slots_[at].origin != Claim::vacant && slots_[at].key != key) {
    if (++at == slots_.size()) at = 0;
  }
  return slots_[at];
}

// Between 53% and 80% of the slots are in use: 30 to 45 bytes a claim.
void ClaimTable::grow_to_hold(std::size_t count) {
  if (count * 5 <= slots_.size() * 4) return;
  const BigVector<Claim> old = std::exchange(slots_, BigVector<Claim>(count * 15 / 8 + 1));
  for (const Claim& claim : old) {
    if (claim.origin != Claim::vacant) slot_for(claim.key) = claim;
  }
}

void ClaimTable::add(std::span<const Claim> claims) {
  grow_to_hold(size_ + claims.size());
  for (const Claim& claim : claims) __builtin_prefetch(&slots_[home_of(claim.key)]);
  for (const Claim& claim : claims) {
    Claim& slot = slot_for(claim.key);
    if (slot.origin == Claim::vacant) ++size_;
    if (claim.origin < slot.origin) slot = claim;
  }
}

BigVector<Claim> ClaimTable::take_sorted() {
  BigVector<Claim> claims = std::exchange(slots_, {});
  size_ = 0;
  std::erase_if(claims, [](const Claim& claim) { return claim.origin == Claim::vacant; });
  std::ranges::sort(claims, {}, &Claim::key);
  return claims;
}

}  // namespace beegees::search
