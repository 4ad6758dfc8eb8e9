#pragma once

#include <array>
#include <mutex>
#include <set>
#include <utility>
#include <vector>

#include "checker/search/store/candidate_table.hpp"
#include "checker/search/store/spool.hpp"

namespace beegees::search {

/// Which rank stores the state with this key.
constexpr std::size_t owner_of(const Digest& key, std::size_t ranks) {
  return (key.low >> 32) * ranks >> 32;
}

/// The keys of one rank's states. Candidates pile up in memory, and are held against the stored
/// keys only later, all at once (delayed duplicate detection). That is one pass in key order, so
/// the keys may as well be on disk.
class KeyStore {
 public:
  /// Any thread may call it. All the candidates are of that shard.
  void add(std::size_t shard, std::span<const Candidate> candidates);

  /// Stores the shard's new keys, and returns their winning candidates. Shards are independent.
  BigVector<Candidate> admit_new_states(std::size_t shard);

  /// Moves the stored keys to disk for good.
  void spill(const std::filesystem::path& folder);

  std::size_t candidates() const { return candidates_.load(std::memory_order_relaxed); }
  std::size_t candidate_bytes() const { return candidate_bytes_.load(std::memory_order_relaxed); }
  std::uint64_t stored() const;
  /// Erases those of `wanted` that are stored, in one pass over the keys.
  void erase_stored(std::set<Digest>& wanted) const;
  /// Raw digests in ascending order.
  Spool& keys(std::size_t shard) { return shards_[shard].keys; }
  const Spool& keys(std::size_t shard) const { return shards_[shard].keys; }

 private:
  struct alignas(64) Shard {
    std::mutex mutex;
    CandidateTable table;
    Spool keys;
  };

  std::vector<Shard> shards_{shard_count};
  std::optional<std::filesystem::path> spill_folder_;
  std::atomic<std::size_t> candidates_{0};
  std::atomic<std::size_t> candidate_bytes_{0};
};

/// One thread's way into a store. It hands candidates over in batches, so a lock is taken seldom.
class CandidateBuffer {
 public:
  explicit CandidateBuffer(KeyStore& store) : store_(&store) {}

  void add(const Candidate& candidate) {
    Batch& batch = batches_[shard_of(candidate.key)];
    batch.candidates[batch.size++] = candidate;
    if (batch.size == batch.candidates.size()) flush(shard_of(candidate.key));
  }
  void flush();

 private:
  struct Batch {
    std::size_t size = 0;
    std::array<Candidate, 64> candidates;
  };

  void flush(std::size_t shard);

  KeyStore* store_;
  std::vector<Batch> batches_{shard_count};
};

/// The keys that one thread has lately offered. Its later candidates to them would lose anyway,
/// since it meets paths in ascending order, so most duplicates never leave the core's cache.
class RecentKeys {
 public:
  // Each slot starts with a key that belongs in another.
  RecentKeys() {
    for (std::size_t slot = 0; slot < slot_count; ++slot) slots_[slot].low = slot + 1;
  }

  bool is_new(const Digest& key) { return std::exchange(slots_[key.low % slot_count], key) != key; }

 private:
  static constexpr std::size_t slot_count = std::size_t{1} << 15;
  std::vector<Digest> slots_{slot_count};
};

}  // namespace beegees::search
