#pragma once

#include <future>

#include "checker/audit/audit.hpp"
#include "checker/audit/properties/property_audit.hpp"
#include "checker/check/long_runs.hpp"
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
  /// Called often, from another thread than the search's.
  std::function<void(const search::Progress&)> on_progress{};
  /// Called for what does not change the results.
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
  /// one's own. Only the first writes the graph.
  search::Cluster* cluster = nullptr;
  /// The property that the caller hopes to see violated. No search gives up before it is.
  std::optional<std::string> expected_violation{};
  /// An audit of this protocol at this number of replicas, if one is at hand.
  const Audit* audit = nullptr;
  /// Likewise of its properties, in their order, or what their audit has thrown.
  std::shared_future<std::vector<PropertyAudit>> property_audits{};
  /// Whether random runs back the search up. Only tests of an engine on its own turn this off.
  bool plays_random_runs = true;
  /// How many random runs look beyond the bound on views, and the timers of those with a clock.
  std::uint64_t long_runs = 0;
  timed::Timing timing{.delay = timed::Timing{}.max_delay};
  /// When the job began, if that was before the call.
  std::optional<Clock::time_point> start{};
};

/// What the random runs of a check came to.
struct CrossCheck {
  std::uint64_t runs = 0;
  std::uint64_t states = 0;  ///< The distinct states of theirs that were looked up.
  /// A run that ends in a state that the search did not reach.
  std::optional<Run> missed{};
};

struct CheckResult {
  /// In the order of `Model::properties`, and then any other that a long run violates.
  std::vector<PropertyResult> results{};
  View views = 0;            ///< The views that were fully explored.
  std::uint64_t states = 0;  ///< Distinct states stored, the start included.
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
  /// Only with the assumptions that bear on this engine and these bounds.
  Audit audit{};
  std::vector<PropertyAudit> property_audits{};
  CrossCheck cross_check{};
  LongRuns long_runs{};  ///< Their violations have gone into `results`.
};

/// As many as add about half a second of one core's time.
std::uint64_t usual_long_runs(const Bounds& bounds);

/// Audits the properties now, on the options' time, for a `check` that follows. That then starts no
/// process, as it must not under MPI.
void audit_properties_ahead(const Model& model, const Bounds& bounds, CheckOptions& options);

/// Audits the protocol and the properties, explores every run within the bounds, and cross-checks
/// the search with random runs. Each counterexample has been replayed through a plain `World`.
/// Unless the search is cut short, the results and the counts of states are the same with any
/// threads, ranks or memory. Throws `InputError` if the engine cannot cover the model or the
/// bounds, or if the checkpoint is refused.
CheckResult check(const Model& model, const Bounds& bounds, const CheckOptions& options = {});

}  // namespace beegees
