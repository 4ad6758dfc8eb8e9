#pragma once

#include <numeric>

#include "checker/search/options.hpp"
#include "checker/search/state_graph.hpp"
#include "checker/search/store/key_store.hpp"

namespace beegees::search {

/// How far a search has got. It is the same on every rank.
struct Position {
  /// The number of states in each finished level. The last is the one being expanded.
  std::vector<std::uint64_t> level_sizes{1};
  Purpose purpose = Purpose::store;
  /// The states before this one are expanded, and their new successors stored.
  StateIndex cursor = 0;
  /// How many of those successors were new.
  std::uint64_t found = 0;
  Findings earlier{};  ///< Of the levels before.
  Findings current{};

  std::size_t level() const { return level_sizes.size() - 1; }
  std::uint64_t states() const {
    return std::reduce(level_sizes.begin(), level_sizes.end(), found);
  }
  Partition partition_of_parents(std::size_t ranks) const {
    return {level() == 0 ? 0 : level_sizes[level() - 1], ranks};
  }
  Partition partition_of_children(std::size_t ranks) const { return {level_sizes.back(), ranks}; }
};

/// All that one rank holds of a search between two duplicate detections, which is what a checkpoint
/// keeps.
struct SearchState {
  Position position{};
  KeyStore store{};
  Frontier parents{};   ///< This rank's share of the level being expanded.
  Frontier children{};  ///< Its share of the next, so far.
  StateGraph graph{};   ///< Only on the first rank, and only if the options keep one.
};

/// What all parts of one rank's search share. Each part derives from it.
struct SearchPart {
  const StateSpace& space_;
  const SearchOptions& options_;
  Cluster& cluster_;
  Budget& budget_;

  /// All searches of this depth or more pass through the position.
  std::size_t least_depth(const Position& position) const {
    return position.level() + (position.cursor > 0 ? 1 : 0) +
           (options_.keeps_graph() ? 0 : space_.horizon() + 1);
  }
};

}  // namespace beegees::search
