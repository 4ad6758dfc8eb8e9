#include "checker/search/key_store.hpp"

#include <utility>

namespace beegees::search {

void KeyStore::claim(std::size_t shard, std::span<const Claim> claims) {
  const std::scoped_lock lock(shards_[shard].mutex);
  ClaimTable& table = shards_[shard].table;
  const std::size_t size = table.size();
  const std::size_t bytes = table.bytes();
  table.add(claims);
  if (table.size() > size) claims_.fetch_add(table.size() - size, std::memory_order_relaxed);
  if (table.bytes() > bytes)
    claim_bytes_.fetch_add(table.bytes() - bytes, std::memory_order_relaxed);
}

BigVector<Claim> KeyStore::settle(std::size_t shard) {
  auto& [mutex, table, keys] = shards_[shard];
  claims_ -= table.size();
  claim_bytes_ -= table.bytes();
  BigVector<Claim> claims = table.take_sorted();
  if (claims.empty()) return claims;

  Spool merged;
  if (spill_folder_) {
    merged.spill(*spill_folder_);
  } else {
    merged.tail().reserve(keys.size() + claims.size() * sizeof(Digest));
  }
  const auto store = [&](const Digest& key) {
    put_raw(merged.tail(), key);
    merged.drain();
  };
  std::size_t next = 0;
  std::size_t winners = 0;
  const auto win = [&] {
    store(claims[next].key);
    claims[winners++] = claims[next++];
  };
  for (Reader old = keys.reader(); !old.done();) {
    const auto key = old.raw<Digest>();
    while (next < claims.size() && claims[next].key < key) win();
    if (next < claims.size() && claims[next].key == key) ++next;
    store(key);
  }
  while (next < claims.size()) win();

  merged.rest();
  std::swap(keys, merged);
  claims.resize(winners);
  return claims;
}

void KeyStore::spill(const std::filesystem::path& folder) {
  spill_folder_ = folder;
  for (Shard& shard : shards_) shard.keys.spill(folder);
}

std::uint64_t KeyStore::stored() const {
  std::uint64_t bytes = 0;
  for (const Shard& shard : shards_) bytes += shard.keys.size();
  return bytes / sizeof(Digest);
}

void Inlet::flush(std::size_t shard) {
  Batch& batch = batches_[shard];
  if (batch.size > 0) store_->claim(shard, {batch.claims.data(), std::exchange(batch.size, 0)});
}

void Inlet::flush() {
  for (std::size_t shard = 0; shard < shard_count; ++shard) flush(shard);
}

}  // namespace beegees::search
