#pragma once

// The stages of a check, and what they share.

#include <algorithm>

#include "checker/check/check.hpp"

namespace beegees {

/// What the parts of one `check` share.
struct CheckJob {
  const Model& model;
  const Bounds& bounds;
  const CheckOptions& options;
  search::Cluster& cluster;
  search::Budget& budget;
  std::size_t threads;
  Assumptions assumptions{};
  /// Those of the options, less any that a checkpoint was made without.
  Reductions reductions = options.reductions;
  /// What checkpoints and other ranks know the rules by. Empty if there are none.
  std::string code{};
  /// The name in the checkpoint, if it is the first release's and that had the same rules.
  std::optional<std::string> released_code{};
  std::vector<PropertyAudit> property_audits{};
  /// The kinds of input that have refuted an assumption. Random runs favour them.
  std::vector<Departure> focus{};

  /// No property depends on more than it declares.
  bool are_properties_as_declared() const {
    return std::ranges::none_of(property_audits, [](const PropertyAudit& audit) {
      return std::ranges::any_of(audit.assumptions,
                                 [](auto& one) { return one.refutation.has_value(); });
    });
  }

  bool properties_keep_their_premises() const {
    return std::ranges::none_of(property_audits, &PropertyAudit::withdrawn_premise);
  }

  void warn(std::string_view warning) const {
    if (options.on_warning) options.on_warning(warning);
  }

  /// What is left for a part that starts now.
  Limits limits() const {
    Limits left{.threads = threads, .interrupt = options.limits.interrupt};
    if (options.limits.max_time) left.max_time = *options.limits.max_time - budget.elapsed();
    return left;
  }

  /// Every rank calls it. Throws `CutShort` if one is out of time, or interrupted.
  void require_time() const {
    cluster.jointly<CutShort>([&] { budget.check_deadline(); });
  }
};

struct SearchOutcome {
  /// As if every assumption that the search makes were true.
  CheckResult result;
  std::shared_ptr<const search::KeyStore> keys{};
};

inline bool has_counterexample(const PropertyResult& result) {
  return static_cast<bool>(result.counterexample);
}

/// Whether one run has decided the property, so that no assumption can undo the verdict.
inline bool is_shown_by_run(const PropertyResult& result, const Property& property) {
  return result.verdict ==
         (property.kind == PropertyKind::witness ? Verdict::holds : Verdict::violated);
}

// check.cpp

std::vector<PropertyAudit> property_audits_for(const Model& model, const Bounds& bounds,
                                               Engine engine, const Limits& limits);

// verdicts.cpp

/// Runs all the stages, and weighs what they find. `model` is the job's.
CheckResult reach_verdicts(const CheckJob& job, Model& model);

// resumption.cpp

/// Takes from the job the reductions that its checkpoint was made without, and then names its code.
void fit_to_checkpoint(CheckJob& job);

/// Whether the user vouches for a checkpoint whose code has that name.
bool is_trusted(const CheckJob& job, std::string_view name);

// deepening.cpp

struct SearchControl {
  /// The search gives up once the job has taken this long.
  std::optional<Seconds> patience{};
  /// Called before each view of a wide search, with a guess at the states that it will store.
  std::function<void(double states)> on_forecast{};
};

/// The outcome is that of the search up to `bounds`. If that is cut short, it takes over what a
/// lower bound has settled. If a lower bound has cost much and violates every property, it is that
/// search's.
SearchOutcome search_deepening(const CheckJob& job, const Bounds& bounds,
                               const SearchControl& control);

// exhaustive_search.cpp

/// Throws `InputError` if a folder that the user has named cannot be written to.
void try_folders(const CheckJob& job);

/// The bounds under which a search by views makes its keys.
Bounds bounds_of_keys(const CheckJob& job, Bounds bounds);

struct SearchHooks {
  /// Whether the search uses the job's checkpoint, if that has one.
  bool is_saved;
  std::function<void(const search::Progress&)> on_progress;
  /// For a search by views: as in `search::SearchOptions`, with the `StateSpace::horizon`.
  std::function<void(std::span<const std::uint64_t>, std::size_t)> before_level;
};

SearchOutcome search_exhaustively(const CheckJob& job, const Bounds& bounds,
                                  const SearchHooks& hooks);

// counterexample.cpp

/// Gives `result` the run that a search has found, if a plain `World` agrees that it is legal and
/// breaks the property. Returns whether it does.
bool add_counterexample(PropertyResult& result, const Model& model, std::size_t property,
                        const StateSpace& space, const search::Violation& violation);

// cross_check.cpp

struct Sampling {
  /// In the order of the model's properties. No finite run tests a recurrence.
  std::vector<PropertyResult> results;
  CrossCheck summary{};
  /// Why fewer runs were played than were due, or empty.
  std::string cut_short{};
};

/// Before a widened search, looks for violations with the input in the job's `focus`. It tries far
/// longer if that search would leave such input out.
Sampling try_first(const CheckJob& job, bool is_only_chance);

/// Plays early the runs that a search of so many `states` is due, beyond those already `played`. A
/// violation that they find saves the wait.
Sampling try_early(const CheckJob& job, double states, std::uint64_t played);

/// Looks for violations after a search of so many `states`. If `keys` are those of a finished
/// search by views, it also looks for a state that is not among them.
Sampling cross_check(const CheckJob& job, std::uint64_t states, std::uint64_t played,
                     const search::KeyStore* keys);

// beyond_bounds.cpp

/// Fuzzes those of the job's properties in longer runs, and in runs with a clock.
LongRuns look_beyond_bounds(const CheckJob& job, std::vector<const Property*> properties);

}  // namespace beegees
