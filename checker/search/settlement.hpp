#pragma once

#include "checker/search/holdings.hpp"
#include "checker/search/plan.hpp"
#include "checker/search/thread_pool.hpp"

namespace beegees::search {

/// Turns the claims of all ranks into states of the next level. A winning claim goes from the owner
/// of its key to the rank that has its parent's path, and the new path goes on to the rank that
/// will expand it.
class Settlement {
 public:
  Settlement(Holdings& holdings, const Plan& plan, Cluster& cluster, Budget& budget,
             ThreadPool& pool)
      : holdings_(holdings), plan_(plan), cluster_(cluster), budget_(budget), pool_(pool) {}

  /// Every rank calls it, when the parents from the cursor up to `end` are expanded and no others.
  /// It moves the cursor there. `parents` is at or before the cursor, and `steps` are this rank's
  /// raw `GraphStep`s. Returns the bytes sent to other ranks.
  std::uint64_t settle(StateIndex end, FrontierReader& parents, Bytes steps);

 private:
  /// For each run of parents, by number, the index of its first child.
  using FirstChildren = std::vector<std::pair<std::uint64_t, StateIndex>>;

  template <class Compose>
  Mail post(const Compose& compose);
  Mail pick_winners(Bytes& winners);
  BigVector<Origin> sort_origins(const Mail& mail, std::uint64_t parents);
  Bytes count_children(const BigVector<Origin>& origins) const;
  FirstChildren number_children(const Mail& counts);
  Mail name_children(const BigVector<Origin>& origins, const FirstChildren& first_children,
                     FrontierReader& parents) const;
  void adopt_children(const Mail& mail);
  void extend_graph(Bytes winners, Bytes steps);

  Holdings& holdings_;
  const Plan& plan_;
  Cluster& cluster_;
  Budget& budget_;
  ThreadPool& pool_;
  std::uint64_t bytes_sent_ = 0;
};

}  // namespace beegees::search
