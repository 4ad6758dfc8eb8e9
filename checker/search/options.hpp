#pragma once

#include <filesystem>
#include <functional>

#include "checker/search/budget.hpp"
#include "checker/search/findings.hpp"
#include "checker/search/mpi/cluster.hpp"

namespace beegees::search {

/// Something that the result of a search depends on, such as {"--replicas", "4"}.
struct Setting {
  std::string name;
  std::string value;

  bool operator==(const Setting&) const = default;
};

struct Progress {
  std::size_t level = 0;  ///< The level being reached, from 1.
  double fraction = 0;
  std::uint64_t states = 0;    ///< An estimate, until the level is finished.
  std::uint64_t expanded = 0;  ///< By the search that is under way.
  double seconds = 0;
  std::size_t memory_bytes = 0;
  // The search leaves these to its caller.
  std::optional<std::size_t> lower_bound{};  ///< Its depth, if a deeper one is to follow.
  std::optional<Seconds> time_left{};        ///< A guess, up to the end of the deepest.
};

/// What to search for, and with what means.
struct SearchOptions {
  std::size_t properties = 0;
  /// One bit per property that a cycle can violate.
  std::uint64_t recurrences = 0;
  /// The longest path. Without it the search goes on until no state is new.
  std::optional<std::size_t> depth{};
  /// If set, the first rank writes the state graph here in DOT. Set it on all ranks or on none.
  std::ostream* graph = nullptr;
  /// All that makes this search differ from another, but for `depth`. Ranks and checkpoints have
  /// to agree on it.
  std::vector<Setting> question{};
  /// Names the code of the space. Ranks have to agree on that too.
  std::string code{};
  /// Whether a checkpoint under another name is of the same code after all. If not, it is redone.
  std::function<bool(std::string_view)> is_same_code{};
  /// If not, the space may answer one question in two ways, and that is no fault of the search.
  bool is_deterministic = true;

  std::size_t threads = 1;
  Cluster* cluster = nullptr;
  std::filesystem::path spill_folder = "/var/tmp";
  /// Spill once candidates take so many bytes, even if the budget has room.
  std::size_t max_candidate_bytes = std::numeric_limits<std::size_t>::max();
  std::optional<std::filesystem::path> checkpoint{};
  Seconds checkpoint_interval{300};
  /// How long an interrupt waits for a last checkpoint.
  Seconds grace{0};
  /// Called on a thread of its own, while the search goes on.
  std::function<void(const Progress&)> on_progress{};
  /// Every rank calls it before each level, with the sizes so far. It may throw `CutShort` on all.
  std::function<void(std::span<const std::uint64_t>)> before_level{};
  /// Gets what the user should know, although the result stands. Called on that thread too.
  std::function<void(std::string_view)> on_notice{};

  bool keeps_graph() const { return recurrences != 0 || graph != nullptr; }
};

}  // namespace beegees::search
