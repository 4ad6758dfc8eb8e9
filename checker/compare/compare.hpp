#pragma once

#include <array>

#include "checker/timed/simulate.hpp"
#include "properties/result.hpp"
#include "properties/run.hpp"

namespace beegees::comparison {

inline constexpr std::array<std::string_view, 4> compared_properties{"safety", "sequentiality",
                                                                     "ahl", "chl"};

/// A node has the first two.
inline constexpr std::size_t compared_properties_of_nodes = 2;

/// The clusters between which the growth in words is measured. Latency is measured in the larger.
inline const Bounds small_cluster{.replicas = 10, .byzantine = 0, .crashed = 3};
inline const Bounds large_cluster{.replicas = 100, .byzantine = 0, .crashed = 33};
inline const Bounds faultless_cluster{.replicas = 100, .byzantine = 0};

struct Options {
  View views = 4;               ///< Of the exhaustive search.
  std::uint64_t runs = 50'000;  ///< Of the fuzzer, on the properties that the search leaves whole.
  std::uint64_t samples = 10'000;  ///< Of each simulation.
  std::uint64_t seed = 1;
  Limits limits{};
  /// Is told what the work is at.
  std::function<void(std::string_view)> on_progress{};

  /// A node's runs and views take far more steps, so it gets a tenth of each.
  Options for_nodes() const;
};

/// Whether some delay follows δ alone.
struct Responsiveness {
  double milliseconds = 0;
  double with_tenfold_max_delay = 0;  ///< The same run, with ten times Δ and the same δ.

  bool holds() const { return with_tenfold_max_delay <= milliseconds; }
};

/// What was found out about one protocol. All of it comes from runs.
struct Row {
  std::string protocol;
  std::variant<Model, nodes::Hello> rules;
  /// For `compared_properties`. `holds` means that neither search nor fuzzer broke it.
  std::vector<PropertyResult> results{};
  /// How many views a commit takes after the proposal, without faults.
  std::optional<unsigned> phases{};
  Responsiveness between_honest_leaders{};
  Responsiveness after_a_crash{};
  Run responsiveness_run{};  ///< Of a chained protocol: where those two were measured.
  timed::Measurements small{};
  timed::Measurements large{};
  timed::Measurements faultless{};
  std::optional<timed::PaperLatency> paper{};
  bool cut_short = false;
};

Row examine(std::string_view protocol, const Options& options);
Row examine(const nodes::Definition& node, const Options& options);

/// How many times as many words a view takes in the large cluster as in the small one.
double word_growth(const Row& row, timed::Traffic timed::Measurements::* kind,
                   std::uint64_t timed::Words::* scheme);

}  // namespace beegees::comparison
