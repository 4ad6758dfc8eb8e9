#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "checker/engines/views/view_space.hpp"
#include "checker/model/catalog.hpp"
#include "tests/support/declared_quorum.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::views_test {

using Names = std::vector<std::string>;

inline const Names outcome_properties{"safety", "sequentiality", "ahl", "chl"};
inline const Names history_properties{"unique-qc", "equivocation-proof", "valid-extends-honest"};

struct Case {
  std::string name;
  std::string protocol = "beegees";
  Names mutations{};
  Bounds bounds{.views = std::nullopt};
  Names properties = outcome_properties;

  Model model() const { return with_declared_quorum(make_model(protocol, mutations, properties)); }
};

inline void PrintTo(const Case& test_case, std::ostream* out) { *out << test_case.name; }

inline Bounds open_bounds(std::size_t byzantine, std::size_t crashed = 0,
                          LeaderPolicy::Kind leaders = LeaderPolicy::Kind::all,
                          std::size_t replicas = 4) {
  return {replicas, byzantine, crashed, std::nullopt, {leaders}};
}

/// Every protocol, each mutation that the engine covers, and each kind of fault and schedule.
inline std::vector<Case> all_cases() {
  using enum LeaderPolicy::Kind;
  std::vector<Case> cases{
      {"beegees"},
      {"beegees_rotating", "beegees", {}, open_bounds(1, 0, rotating)},
      {"beegees_round_robin", "beegees", {}, open_bounds(1, 0, round_robin)},
      {"beegees_no_faults", "beegees", {}, open_bounds(0)},
      {"beegees_crash", "beegees", {}, open_bounds(0, 1, round_robin)},
      {"beegees_two_byzantine", "beegees", {}, open_bounds(2)},
      {"beegees_five_replicas", "beegees", {}, open_bounds(1, 1, all, 5)},
      {"beegees_history", "beegees", {}, open_bounds(1), history_properties},
      {"beegees_chains", "beegees", {}, open_bounds(1), {"log-append-only", "no-tail-fork"}},
      {"beegees_sketches", "beegees", {}, open_bounds(1), {"bounded-vote-list"}},
      {"jolteon_chains", "jolteon", {}, open_bounds(1), {"log-append-only", "no-tail-fork"}},
      {"beegees_restart", "beegees", {}, {.views = std::nullopt, .restarts = 1}},
      {"paper", "beegees-paper"},
      {"paper_certificates", "beegees-paper", {}, open_bounds(1), {"unique-qc"}},
      {"paper_rotating", "beegees-paper", {}, open_bounds(1, 0, rotating)},
      {"paper_no_faults", "beegees-paper", {}, open_bounds(0)},
      {"hotstuff", "hotstuff"},
      {"hotstuff_crash", "hotstuff", {}, open_bounds(0, 1, round_robin)},
      {"hotstuff_never_unlock", "hotstuff", {"never-unlock"}},
      {"jolteon", "jolteon"},
      {"jolteon_commit_across_gaps", "jolteon", {"commit-across-gaps"}},
      {"jolteon_vote_twice", "jolteon", {"vote-twice"}},
      {"jolteon_unlinked_parent",
       "jolteon",
       {"unlinked-parent"},
       {.views = std::nullopt, .equivocations = 1}},
      {"fast_hotstuff", "fast-hotstuff"},
      {"casper_ffg", "casper-ffg"},
  };
  for (const char* mutation :
       {"abort-on-equivocation", "ignore-equivocation", "latest-vote-only", "no-materialization",
        "qc-may-regress", "no-rank-tiebreak", "small-quorum", "literal-rank", "stale-parent",
        "require-highest-qc"}) {
    std::string name = mutation;
    std::ranges::replace(name, '-', '_');
    cases.push_back({name, "beegees", {mutation}});
  }
  return cases;
}

/// With that reduction, some steps from a state are left to another, where no walk can follow.
inline constexpr Reductions with_every_step{.unseen_blocks = false};

/// A walk through a state space, one view at a time.
class Walker {
 public:
  Walker(const Model& model, const Bounds& bounds, const Reductions& reductions = with_every_step)
      : space_(make_view_space(model, bounds, assumptions_of(model, bounds), reductions)),
        explorer_(space_->explorer()) {}

  const Expansion& expand(Path path, Purpose purpose = Purpose::store) {
    const std::atomic<bool> stop = false;
    explorer_->expand(path, purpose, stop, expansion_);
    return expansion_;
  }

  /// Extends `path` to the successor with `key`, if there is one.
  bool follow(std::vector<Choice>& path, const Digest& key) {
    const auto& successors = expand(path).successors;
    const auto found = std::ranges::find(successors, key, &Successor::key);
    if (found != successors.end()) path.push_back(found->choice);
    return found != successors.end();
  }

  Explorer& explorer() { return *explorer_; }

 private:
  std::unique_ptr<StateSpace> space_;
  std::unique_ptr<Explorer> explorer_;
  Expansion expansion_;
};

/// All that a search learns from a state.
struct Future {
  std::set<Digest> keys{};
  std::vector<bool> violates{};

  explicit Future(const Expansion& expansion) {
    for (const Successor& successor : expansion.successors) keys.insert(successor.key);
    for (const auto& choice : expansion.violated_by) violates.push_back(choice.has_value());
  }
  bool operator==(const Future&) const = default;
};

/// Multiplies the sample sizes, for a long run by hand.
inline std::size_t effort() {
  const char* factor = std::getenv("BEEGEES_TEST_EFFORT");
  return factor != nullptr ? std::stoul(factor) : 1;
}

}  // namespace beegees::views_test
