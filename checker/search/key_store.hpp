#pragma once

#include <array>
#include <mutex>

#include "checker/search/claim_table.hpp"
#include "checker/search/spool.hpp"

namespace beegees::search {

/// Which rank stores the state with this key.
constexpr std::size_t owner_of(const Digest& key, std::size_t ranks) {
  return (key.low >> 32) * ranks >> 32;
}

/// The keys of one rank's states. Claims pile up in memory, and are held against the stored keys
/// only when they are settled. That is one pass in key order, so the keys may as well be on disk.
class KeyStore {
 public:
  /// Any thread may call it. All the claims are of that shard.
  void claim(std::size_t shard, std::span<const Claim> claims);

  /// Stores the shard's new keys, and returns their winning claims. Shards can settle in parallel.
  BigVector<Claim> settle(std::size_t shard);

  /// Moves the stored keys to disk for good.
  void spill(const std::filesystem::path& folder);

  std::size_t claims() const { return claims_.load(std::memory_order_relaxed); }
  std::size_t claim_bytes() const { return claim_bytes_.load(std::memory_order_relaxed); }
  std::uint64_t stored() const;
  /// Raw digests in ascending order.
  Spool& keys(std::size_t shard) { return shards_[shard].keys; }
  const Spool& keys(std::size_t shard) const { return shards_[shard].keys; }

 private:
  struct alignas(64) Shard {
    std::mutex mutex;
    ClaimTable table;
    Spool keys;
  };

  std::vector<Shard> shards_{shard_count};
  std::optional<std::filesystem::path> spill_folder_;
  std::atomic<std::size_t> claims_{0};
  std::atomic<std::size_t> claim_bytes_{0};
};

/// One thread's way into a store. It hands claims over in batches, so a lock is taken seldom.
class Inlet {
 public:
  explicit Inlet(KeyStore& store) : store_(&store) {}

  void add(const Claim& claim) {
    Batch& batch = batches_[shard_of(claim.key)];
    batch.claims[batch.size++] = claim;
    if (batch.size == batch.claims.size()) flush(shard_of(claim.key));
  }
  void flush();

 private:
  struct Batch {
    std::size_t size = 0;
    std::array<Claim, 64> claims;
  };

  void flush(std::size_t shard);

  KeyStore* store_;
  std::vector<Batch> batches_{shard_count};
};

}  // namespace beegees::search
