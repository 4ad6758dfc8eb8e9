#pragma once

#include <algorithm>
#include <utility>

#include "checker/search/search_state.hpp"
#include "checker/support/thread_pool.hpp"

namespace beegees::search {

/// Turns the candidates of all ranks into states of the next level. A winning candidate goes from
/// the owner of its key to the rank that has its parent's path, and the new path goes on to the
/// rank that will expand it.
class DuplicateDetection : SearchPart {
 public:
  DuplicateDetection(const SearchPart& search, SearchState& state, ThreadPool& pool)
      : SearchPart(search), state_(state), pool_(pool) {}

  /// Every rank calls it, when the parents from the cursor up to `end` are expanded and no others.
  /// `parents` is at or before the cursor, and `steps` are this rank's raw `GraphStep`s.
  void admit_new_states(StateIndex end, FrontierReader& parents, Bytes steps) {
    Bytes winners;
    PerRank mail = post([&] { return pick_winners(winners); });
    if (options_.keeps_graph()) extend_graph(std::move(winners), std::move(steps));

    BigVector<Origin> origins;
    mail = post([&] {
      origins = sort_origins(mail, end - position_.cursor);
      return PerRank(cluster_.size(), count_children(origins));
    });
    mail = post([&] { return name_children(origins, number_children(mail), parents); });
    release(origins);
    cluster_.jointly<CutShort>([&] { adopt_children(mail); });
  }

  std::uint64_t bytes_sent() const { return bytes_sent_; }
  /// The sum of the keys that this rank has stored since the last call.
  Digest take_key_sum() { return std::exchange(key_sum_, {}); }

 private:
  template <Raw T, class Visit>
  static void for_each_raw(const PerRank& mail, const Visit& visit) {
    for (const Bytes& message : mail) {
      for (Reader in(message); !in.done();) visit(in.raw<T>());
    }
  }

  /// For each chunk of parents, by number, the index of its first child.
  using FirstChildren = std::vector<std::pair<std::uint64_t, StateIndex>>;

  template <class Compose>
  PerRank post(const Compose& compose) {
    PerRank mail;
    cluster_.jointly<CutShort>([&] { mail = compose(); });
    for (std::size_t rank = 0; rank < mail.size(); ++rank) {
      if (rank != cluster_.rank()) bytes_sent_ += mail[rank].size();
    }
    return cluster_.exchange(std::move(mail));
  }

  PerRank pick_winners(Bytes& winners) {
    const Partition partition = position_.partition_of_parents(cluster_.size());
    PerRank origins(cluster_.size());
    for (Bytes& message : origins) {
      message.reserve(state_.store.candidates() * sizeof(Origin) / origins.size());
    }
    std::mutex mutex;
    pool_.for_each(shard_count, [&](std::size_t shard) {
      budget_.check();
      const BigVector<Candidate> candidates = state_.store.admit_new_states(shard);
      const std::scoped_lock lock(mutex);
      for (const Candidate& candidate : candidates) {
        ensure(owner_of(candidate.key, origins.size()) == cluster_.rank(),
               "a key is stored by its owner");
        key_sum_ += candidate.key;
        put_raw(origins[partition.rank_of(position_.cursor + parent_of(candidate.origin))],
                candidate.origin);
        if (options_.keeps_graph()) put_raw(winners, candidate);
      }
    });
    return origins;
  }

  // By buckets of parents, so that it is parallel and can stop at any time.
  BigVector<Origin> sort_origins(const PerRank& mail, std::uint64_t parents) {
    constexpr std::size_t buckets = 256;
    const auto shift = std::bit_width(parents / buckets);
    std::vector<std::size_t> starts(buckets + 1);
    for_each_raw<Origin>(mail, [&](Origin origin) { ++starts[(parent_of(origin) >> shift) + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    BigVector<Origin> origins(starts.back());
    std::vector<std::size_t> ends = starts;
    for_each_raw<Origin>(mail, [&](Origin origin) {
      budget_.check();
      origins[ends[parent_of(origin) >> shift]++] = origin;
    });
    pool_.for_each(buckets, [&](std::size_t bucket) {
      budget_.check();
      std::sort(origins.data() + starts[bucket], origins.data() + ends[bucket]);
    });
    return origins;
  }

  Bytes count_children(const BigVector<Origin>& origins) const {
    const Partition partition = position_.partition_of_parents(cluster_.size());
    const auto chunk_of = [&](Origin origin) {
      return partition.chunk_of(position_.cursor + parent_of(origin));
    };
    Bytes counts;
    for (auto first = origins.begin(); first != origins.end();) {
      const auto last =
          std::ranges::upper_bound(first, origins.end(), chunk_of(*first), {}, chunk_of);
      put_number(counts, chunk_of(*first));
      put_number(counts, static_cast<std::uint64_t>(last - first));
      first = last;
    }
    return counts;
  }

  FirstChildren number_children(const PerRank& counts) {
    FirstChildren chunks;
    for (const Bytes& message : counts) {
      for (Reader in(message); !in.done();) {
        const std::uint64_t chunk = in.number();
        chunks.emplace_back(chunk, in.number());
      }
    }
    std::ranges::sort(chunks);
    std::uint64_t& found = position_.found;
    for (auto& [chunk, children] : chunks) children = std::exchange(found, found + children);
    return chunks;
  }

  PerRank name_children(const BigVector<Origin>& origins, const FirstChildren& first_children,
                        FrontierReader& parents) const {
    const Partition parent_partition = position_.partition_of_parents(cluster_.size());
    const Partition child_partition = position_.partition_of_children(cluster_.size());
    std::vector<Frontier> shares(cluster_.size());
    std::vector<Choice> path;
    auto next_chunk = first_children.begin();
    StateIndex child = 0;
    for (const Origin origin : origins) {
      budget_.check();
      const StateIndex parent = position_.cursor + parent_of(origin);
      parents.skip_to(parent);
      ensure(parents.index() == parent, "a new state is named by the rank that has its parent");
      const std::uint64_t chunk = parent_partition.chunk_of(parent);
      for (; next_chunk != first_children.end() && next_chunk->first <= chunk; ++next_chunk) {
        child = next_chunk->second;
      }
      path.assign(parents.path().begin(), parents.path().end());
      path.push_back(choice_of(origin));
      shares[child_partition.rank_of(child)].append(child, path);
      ++child;
    }
    PerRank mail;
    for (Frontier& share : shares) mail.push_back(std::move(share.spool().tail()));
    return mail;
  }

  void adopt_children(const PerRank& mail) {
    std::vector<FrontierReader> readers;
    for (const Bytes& message : mail) readers.emplace_back(Reader(message));
    merge_frontiers(readers, [&](StateIndex index, Path path) {
      budget_.check();
      state_.children.append(index, path);
    });
  }

  void extend_graph(Bytes winners, Bytes steps) {
    const auto collect = [&]<class T>(Bytes& bytes, std::vector<T>& all) {
      const PerRank mail = post([&] {
        PerRank to_first(cluster_.size());
        to_first.front() = std::move(bytes);
        return to_first;
      });
      for_each_raw<T>(mail, [&](const T& value) { all.push_back(value); });
    };
    std::vector<Candidate> all_winners;
    std::vector<GraphStep> all_steps;
    collect(winners, all_winners);
    collect(steps, all_steps);
    cluster_.jointly<CutShort>([&] {
      state_.graph.add(position_.level(), position_.cursor, std::move(all_winners), all_steps);
    });
  }

  SearchState& state_;
  Position& position_ = state_.position;
  ThreadPool& pool_;
  std::uint64_t bytes_sent_ = 0;
  Digest key_sum_;
};

}  // namespace beegees::search
