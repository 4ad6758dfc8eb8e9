#pragma once

#include "checker/engines/views/reductions/reductions.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/search/explore.hpp"
#include "properties/result.hpp"

namespace beegees {

enum class Engine { views, messages };

struct CheckOptions {
  Engine engine = Engine::views;
  Reductions reductions{};
  Limits limits{};  ///< The default memory is 80% of what is available.
  /// Called often, and always on the thread that called `check`.
  std::function<void(const search::Progress&)> on_progress{};
  /// Called on that thread too, for what does not change the results.
  std::function<void(std::string_view)> on_warning{};
  /// If set, the state graph is written here in DOT.
  std::ostream* graph = nullptr;
  /// A folder to save the search in, and to resume it from.
  std::optional<std::filesystem::path> checkpoint{};
  Seconds checkpoint_interval{300};
  /// Resume a checkpoint whose rules cannot be compared with the model's.
  bool trust_checkpoint = false;
  /// Where states go that outgrow memory. The default is `checkpoint`, $TMPDIR or /var/tmp.
  std::optional<std::filesystem::path> spill_folder{};
  /// The processes to share the search with. Each calls `check`; the threads and memory are each
  /// one's own. Only the first gets counterexamples and writes the graph.
  search::Cluster* cluster = nullptr;
};

struct CheckResult {
  std::vector<PropertyResult> results{};  ///< In the order of `Model::properties`.
  View views = 0;                         ///< The views that were fully explored.
  std::uint64_t states = 0;               ///< Distinct states stored, the start included.
  std::uint64_t transitions = 0;
  /// The new states after view 1, 2, and so on. The last view is judged, and not stored.
  std::vector<std::uint64_t> states_per_view{};
  /// No new state is reachable in any number of views.
  bool closed = false;
  /// Why the search was cut short, or empty.
  std::string cut_short{};
  double seconds = 0;
  std::size_t peak_memory_bytes = 0;
  search::SearchStatistics statistics{};  ///< Its levels are views.
};

/// Explores every run within the bounds. Each counterexample is a shortest one, and has been
/// replayed through a plain `World`. Unless the search is cut short, the results and the counts of
/// states are the same with any threads, ranks, memory or checkpoint. Throws `InputError` if the
/// engine cannot cover the model or the bounds, or if the checkpoint is refused.
CheckResult check(const Model& model, const Bounds& bounds, const CheckOptions& options = {});

}  // namespace beegees
