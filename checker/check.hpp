#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "checker/bounds.hpp"
#include "checker/finding.hpp"
#include "checker/model.hpp"
#include "checker/reductions.hpp"

namespace beegees {

enum class Engine { views, messages };

struct SearchProgress {
  View view = 0;        ///< The view being explored.
  double fraction = 0;  ///< How much of it is done, from 0 to 1.
  std::uint64_t states = 0;
  double seconds = 0;
  std::size_t memory_bytes = 0;
};

struct CheckOptions {
  Engine engine = Engine::views;
  Reductions reductions{};
  std::size_t threads = 0;  ///< Zero means all cores.
  std::optional<std::chrono::duration<double>> max_time{};
  std::optional<std::size_t> max_memory{};  ///< In bytes. The default is 80% of what is available.
  /// The search stops soon after this turns true.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called often, and always on the thread that called `check`.
  std::function<void(const SearchProgress&)> on_progress{};
  /// If set, the state graph is written here in DOT.
  std::ostream* graph = nullptr;
};

struct CheckResult {
  std::vector<Finding> findings{};  ///< In the order of `Model::properties`.
  View views = 0;                   ///< The views that were fully explored.
  std::uint64_t states = 0;         ///< Distinct states stored.
  std::uint64_t transitions = 0;
  std::vector<std::uint64_t> states_per_view{};
  /// No new state is reachable in any number of views.
  bool closed = false;
  /// Why the search was cut short, or empty.
  std::string cut_short{};
  double seconds = 0;
  std::size_t peak_memory_bytes = 0;
};

/// Explores every run within the bounds. Each counterexample is a shortest one, and has been
/// replayed through a plain `World`. All but the time and memory figures are the same at any thread
/// count. Throws `InputError` if the engine cannot cover the model or the bounds.
CheckResult check(const Model& model, const Bounds& bounds, const CheckOptions& options = {});

}  // namespace beegees
