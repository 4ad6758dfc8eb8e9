#include "checker/search/store/key_store.hpp"

namespace beegees::search {

void KeyStore::add(std::size_t shard, std::span<const Candidate> candidates) {
  const std::scoped_lock lock(shards_[shard].mutex);
  CandidateTable& table = shards_[shard].table;
  const std::size_t size = table.size();
  const std::size_t bytes = table.bytes();
  table.add(candidates);
  if (table.size() > size) candidates_.fetch_add(table.size() - size, std::memory_order_relaxed);
  if (table.bytes() > bytes)
    candidate_bytes_.fetch_add(table.bytes() - bytes, std::memory_order_relaxed);
}

BigVector<Candidate> KeyStore::admit_new_states(std::size_t shard) {
  auto& [mutex, table, keys] = shards_[shard];
  candidates_ -= table.size();
  candidate_bytes_ -= table.bytes();
  BigVector<Candidate> candidates = table.take_sorted();
  if (candidates.empty()) return candidates;

  Spool merged;
  if (spill_folder_) {
    merged.spill(*spill_folder_);
  } else {
    merged.tail().reserve(keys.size() + candidates.size() * sizeof(Digest));
  }
  std::optional<Digest> last;
  const auto store = [&](const Digest& key) {
    ensure(last < key && shard_of(key) == shard, "the keys of a shard are its own, and ascend");
    merged.put(key);
    last = key;
  };
  std::size_t next = 0;
  std::size_t winners = 0;
  const auto win = [&] {
    store(candidates[next].key);
    candidates[winners++] = candidates[next++];
  };
  for (Reader old = keys.reader(); !old.done();) {
    const auto key = old.raw<Digest>();
    while (next < candidates.size() && candidates[next].key < key) win();
    if (next < candidates.size() && candidates[next].key == key) ++next;
    store(key);
  }
  while (next < candidates.size()) win();

  merged.rest();
  ensure(merged.size() == keys.size() + winners * sizeof(Digest), "a merge loses no key");
  std::swap(keys, merged);
  candidates.resize(winners);
  return candidates;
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

void KeyStore::erase_stored(std::set<Digest>& wanted) const {
  for (const Shard& shard : shards_) {
    for (Reader keys = shard.keys.reader(); !keys.done();) wanted.erase(keys.raw<Digest>());
  }
}

void CandidateBuffer::flush(std::size_t shard) {
  Batch& batch = batches_[shard];
  if (batch.size > 0) store_->add(shard, {batch.candidates.data(), std::exchange(batch.size, 0)});
}

void CandidateBuffer::flush() {
  for (std::size_t shard = 0; shard < shard_count; ++shard) flush(shard);
}

}  // namespace beegees::search
