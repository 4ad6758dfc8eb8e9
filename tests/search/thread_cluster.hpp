#pragma once

#include <algorithm>
#include <barrier>
#include <future>

#include "tests/search/toy_space.hpp"

namespace beegees::search {

/// Runs `work` on a cluster whose ranks are threads, and returns what each rank returned.
template <class Work>
auto on_ranks(std::size_t ranks, const Work& work) {
  struct PostOffice {
    std::barrier<> barrier;
    std::vector<PerRank> boxes;
  };
  struct Rank : Cluster {
    Rank(PostOffice& shared, std::size_t number) : office(shared), id(number) {}
    std::size_t rank() const override { return id; }
    std::size_t size() const override { return office.boxes.size(); }
    PerRank exchange(PerRank mail) override {
      office.boxes[id] = std::move(mail);
      office.barrier.arrive_and_wait();
      PerRank incoming;
      for (PerRank& box : office.boxes) incoming.push_back(std::move(box.at(id)));
      office.barrier.arrive_and_wait();
      return incoming;
    }
    PostOffice& office;
    std::size_t id;
  };

  using Result = std::invoke_result_t<Work, Cluster&>;
  PostOffice office{std::barrier<>(static_cast<std::ptrdiff_t>(ranks)),
                    std::vector<PerRank>(ranks)};
  std::vector<std::future<Result>> futures(ranks);
  for (std::size_t id = 0; id < ranks; ++id) {
    futures[id] = std::async(std::launch::async, [&, id] {
      Rank rank(office, id);
      return work(rank);
    });
  }
  std::vector<Result> results(ranks);
  std::ranges::transform(futures, results.begin(), &std::future<Result>::get);
  return results;
}

inline std::vector<Exploration> explore_on_ranks(std::size_t ranks, const ToySpace& space,
                                                 const SearchOptions& options) {
  return on_ranks(ranks, [&](Cluster& cluster) {
    SearchOptions own = options;
    own.cluster = &cluster;
    return explore_toy(space, own);
  });
}

}  // namespace beegees::search
