#include "checker/search/settlement.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checker/search/cut_short.hpp"

namespace beegees::search {
namespace {

template <Raw T, class Visit>
void for_each_raw(const Mail& mail, const Visit& visit) {
  for (const Bytes& message : mail) {
    for (Reader in(message); !in.done();) visit(in.raw<T>());
  }
}

}  // namespace

template <class Compose>
Mail Settlement::post(const Compose& compose) {
  Mail mail;
  cluster_.jointly<CutShort>([&] { mail = compose(); });
  for (std::size_t rank = 0; rank < mail.size(); ++rank) {
    if (rank != cluster_.rank()) bytes_sent_ += mail[rank].size();
  }
  return cluster_.exchange(std::move(mail));
}

std::uint64_t Settlement::settle(StateIndex end, FrontierReader& parents, Bytes steps) {
  Position& position = holdings_.position;
  bytes_sent_ = 0;
  Bytes winners;
  Mail mail = post([&] { return pick_winners(winners); });
  if (plan_.keeps_graph()) extend_graph(std::move(winners), std::move(steps));

  BigVector<Origin> origins;
  mail = post([&] {
    origins = sort_origins(mail, end - position.cursor);
    return Mail(cluster_.size(), count_children(origins));
  });
  mail = post([&] { return name_children(origins, number_children(mail), parents); });
  release(origins);
  cluster_.jointly<CutShort>([&] { adopt_children(mail); });
  position.cursor = end;
  return bytes_sent_;
}

Mail Settlement::pick_winners(Bytes& winners) {
  const Position& position = holdings_.position;
  const Deal deal = position.deal_of_parents(cluster_.size());
  Mail origins(cluster_.size());
  for (Bytes& message : origins) {
    message.reserve(holdings_.store.claims() * sizeof(Origin) / origins.size());
  }
  std::mutex mutex;
  pool_.for_each(shard_count, [&](std::size_t shard) {
    budget_.check();
    const BigVector<Claim> claims = holdings_.store.settle(shard);
    const std::scoped_lock lock(mutex);
    for (const Claim& claim : claims) {
      put_raw(origins[deal.rank_of(position.cursor + parent_of(claim.origin))], claim.origin);
      if (plan_.keeps_graph()) put_raw(winners, claim);
    }
  });
  return origins;
}

// By buckets of parents, so that it is parallel and can stop at any time.
BigVector<Origin> Settlement::sort_origins(const Mail& mail, std::uint64_t parents) {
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

Bytes Settlement::count_children(const BigVector<Origin>& origins) const {
  const Position& position = holdings_.position;
  const Deal deal = position.deal_of_parents(cluster_.size());
  const auto run_of = [&](Origin origin) {
    return deal.run_of(position.cursor + parent_of(origin));
  };
  Bytes counts;
  for (auto first = origins.begin(); first != origins.end();) {
    const auto last = std::ranges::upper_bound(first, origins.end(), run_of(*first), {}, run_of);
    put_number(counts, run_of(*first));
    put_number(counts, static_cast<std::uint64_t>(last - first));
    first = last;
  }
  return counts;
}

Settlement::FirstChildren Settlement::number_children(const Mail& counts) {
  FirstChildren runs;
  for (const Bytes& message : counts) {
    for (Reader in(message); !in.done();) {
      const std::uint64_t run = in.number();
      runs.emplace_back(run, in.number());
    }
  }
  std::ranges::sort(runs);
  std::uint64_t& found = holdings_.position.found;
  for (auto& [run, children] : runs) children = std::exchange(found, found + children);
  return runs;
}

Mail Settlement::name_children(const BigVector<Origin>& origins,
                               const FirstChildren& first_children, FrontierReader& parents) const {
  const Position& position = holdings_.position;
  const Deal parent_deal = position.deal_of_parents(cluster_.size());
  const Deal child_deal = position.deal_of_children(cluster_.size());
  std::vector<Frontier> shares(cluster_.size());
  std::vector<Choice> path;
  auto next_run = first_children.begin();
  StateIndex child = 0;
  for (const Origin origin : origins) {
    budget_.check();
    parents.skip_to(position.cursor + parent_of(origin));
    const std::uint64_t run = parent_deal.run_of(parents.index());
    for (; next_run != first_children.end() && next_run->first <= run; ++next_run) {
      child = next_run->second;
    }
    path.assign(parents.path().begin(), parents.path().end());
    path.push_back(choice_of(origin));
    shares[child_deal.rank_of(child)].append(child, path);
    ++child;
  }
  Mail mail;
  for (Frontier& share : shares) mail.push_back(std::move(share.spool().tail()));
  return mail;
}

void Settlement::adopt_children(const Mail& mail) {
  std::vector<FrontierReader> readers;
  for (const Bytes& message : mail) readers.emplace_back(Reader(message));
  merge_frontiers(readers, [&](StateIndex index, Path path) {
    budget_.check();
    holdings_.children.append(index, path);
  });
}

void Settlement::extend_graph(Bytes winners, Bytes steps) {
  const auto collect = [&]<class T>(Bytes& bytes, std::vector<T>& all) {
    const Mail mail = post([&] {
      Mail to_first(cluster_.size());
      to_first.front() = std::move(bytes);
      return to_first;
    });
    for_each_raw<T>(mail, [&](const T& value) { all.push_back(value); });
  };
  std::vector<Claim> all_winners;
  std::vector<GraphStep> all_steps;
  collect(winners, all_winners);
  collect(steps, all_steps);
  cluster_.jointly<CutShort>([&] {
    const Position& position = holdings_.position;
    holdings_.graph.add(position.level(), position.cursor, std::move(all_winners), all_steps);
  });
}

}  // namespace beegees::search
