#pragma once

// The first half of a proof: holding the code to the clauses, on runs.

#include <map>

#include "checker/prove/evaluator.hpp"
#include "checker/prove/language/contract.hpp"
#include "checker/support/thread_pool.hpp"

namespace beegees::proving {

/// A short run at whose end a clause is false.
struct Disproof {
  using Thing = std::variant<Value, Block, NewView, ReplicaSet>;

  Run run;
  /// The clause's variables, and what they stand for.
  std::vector<std::pair<std::string, Thing>> bindings{};
  FalsePart part{};
  std::vector<std::pair<std::string, Thing>> terms{};  ///< Of that part.
};

/// `clause` must be false at the end of `run`.
Disproof shrunk_disproof(const Model& model, const Run& run, const Formula& clause,
                         const Deadline& deadline, Excess excess = Excess::is_error);

Disproof::Thing thing_of(const Binding& binding, const History& history);
std::string thing_in_words(const Disproof::Thing& thing, const BlockNamer& names);

struct ClauseResult {
  std::uint64_t tests = 0;
  std::optional<Disproof> disproof{};
  /// It is about the network, and a run went on beyond where the guarantees end.
  bool has_met_stall = false;
};

/// Runs of one kind.
struct Sample {
  std::vector<std::size_t> replicas;  ///< The sizes take turns, in the runs that are not stretched.
  View views;                         ///< Of the longest of those.
  std::size_t runs;
  Ranges reached{};
  /// The stretched runs in which some clause had too many values to try them all.
  std::size_t tried_in_part = 0;
  /// By how the rules died, the runs that ended so. None was found to need only f faults.
  std::map<std::string, std::size_t> deaths{};
};

struct Samples {
  /// One replica against hostile input. Only the code clauses apply.
  Sample hostile{{4, 5, 4, 6, 4, 7, 4, 10}, 12, 20'000};
  /// Fuzzed runs of all the replicas, of which f are Byzantine.
  Sample whole{{4, 5, 4, 6, 4, 7}, 10, 1'500};
};

struct Conformance {
  std::vector<ClauseResult> clauses;  ///< By statement.
  Samples played;
  /// If not, the time ran out.
  bool is_complete = true;
};

/// The result is the same at any thread count.
Conformance hold_to_clauses(const Model& model, const Contract& contract, const Samples& samples,
                            ThreadPool& pool, const Deadline& deadline);

/// The places of the clauses that a second or two of tests break. Rules that die break none here.
std::vector<std::size_t> broken_in_brief(const Model& model, const Contract& contract,
                                         ThreadPool& pool, const Deadline& deadline);

/// Plays `action` unless the world objects, or unless it is a timeout that GST allows only because
/// a leader has failed to propose. The network's guarantees end at that point.
bool play_within_guarantees(History& history, const Action& action);

}  // namespace beegees::proving
