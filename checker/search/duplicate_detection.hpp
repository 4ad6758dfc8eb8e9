#pragma once

#include "checker/search/options.hpp"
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
  /// It moves the cursor there. `parents` is at or before the cursor, and `steps` are this rank's
  /// raw `GraphStep`s. Returns the bytes sent to other ranks.
  std::uint64_t admit_new_states(StateIndex end, FrontierReader& parents, Bytes steps);

 private:
  /// For each chunk of parents, by number, the index of its first child.
  using FirstChildren = std::vector<std::pair<std::uint64_t, StateIndex>>;

  template <class Compose>
  PerRank post(const Compose& compose);
  PerRank pick_winners(Bytes& winners);
  BigVector<Origin> sort_origins(const PerRank& mail, std::uint64_t parents);
  Bytes count_children(const BigVector<Origin>& origins) const;
  FirstChildren number_children(const PerRank& counts);
  PerRank name_children(const BigVector<Origin>& origins, const FirstChildren& first_children,
                        FrontierReader& parents) const;
  void adopt_children(const PerRank& mail);
  void extend_graph(Bytes winners, Bytes steps);

  SearchState& state_;
  ThreadPool& pool_;
  std::uint64_t bytes_sent_ = 0;
};

}  // namespace beegees::search
