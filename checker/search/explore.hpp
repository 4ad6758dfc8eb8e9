#pragma once

#include "checker/search/options.hpp"
#include "checker/search/store/key_store.hpp"

namespace beegees::search {

/// What a search found. Unless it was cut short, this depends on the space, the properties and the
/// depth alone: not on threads, ranks, memory, or where it was resumed.
struct SearchResult {
  Findings findings{};
  /// The levels that were fully explored.
  std::size_t levels = 0;
  /// The new states in each level that was stored. Level 0 is the start.
  std::vector<std::uint64_t> level_sizes{};
  bool closed = false;
  std::string cut_short{};

  bool operator==(const SearchResult&) const = default;
};

/// How the work was done.
struct SearchStatistics {
  /// The level that was being reached in the checkpoint that the search went on from.
  std::optional<std::size_t> resumed_at{};
  bool spilled = false;  ///< On any rank.
  std::vector<std::uint64_t> states_per_rank{};
  std::uint64_t bytes_exchanged = 0;
};

struct Exploration {
  SearchResult result{};
  SearchStatistics statistics{};
  /// This rank's share of the stored states.
  std::shared_ptr<const KeyStore> keys{};
};

/// Searches level by level. The state that stands for a key is the one with the least path, by
/// length and then lexicographically, and so is each violation. Every rank of the options' cluster
/// calls it, and gets the same result. Throws `InputError` if the checkpoint is refused.
Exploration explore(const StateSpace& space, const SearchOptions& options, Budget& budget);

}  // namespace beegees::search
