// Bugs that were published or planted in real systems, each as a change to the rules.

#include <algorithm>
#include <array>

#include "core/qc_chain/replica.hpp"

namespace beegees::qc_chain {
namespace {

void commit_across_gaps(Rules& rules) {
  rules.continues_commit_chain = [](const BlockContent&) { return true; };
}

void shrink_quorum(Rules& rules) { rules.undeclared_shortfall = 1; }

void vote_twice(Rules& rules) {
  rules.may_vote = [](const State& state, View view) {
    return view >= state.view && view > state.given_up;
  };
}

void accept_stale_certificate(Rules& rules) {
  rules.new_view_counts_in = [](View reported_for, View view) { return reported_for <= view; };
}

void unlink_parent(Rules& rules) { rules.parent_must_be_certified = false; }

void never_unlock(Rules& rules) {
  rules.respects_lock = [](const Block& block, const Block& lock) { return block.extends(lock); };
}

void forget_vote(Rules& rules) { rules.persists_vote = false; }

struct Mutation {
  std::string_view name;
  std::string_view summary;
  void (*apply)(Rules&);
  /// Whether a protocol has the rule at all. Null if each has.
  bool (Rules::*applies)() const = nullptr;
};

constexpr std::array mutations{
    Mutation{"commit-across-gaps", "The certified blocks need not be in consecutive views",
             commit_across_gaps},
    Mutation{"small-quorum", "The quorum is one smaller", shrink_quorum},
    Mutation{"vote-twice", "A replica may vote again in one view", vote_twice},
    Mutation{"stale-timeout-certificate", "The New-views of any earlier view will do",
             accept_stale_certificate, &Rules::blocks_hold_new_views},
    Mutation{"unlinked-parent", "The parent need not be the block that the QC certifies",
             unlink_parent},
    Mutation{"never-unlock", "Vote only for extensions of the locked block", never_unlock,
             &Rules::has_locks},
    Mutation{"forget-vote-on-restart", "The record of its votes does not survive a restart",
             forget_vote},
};

}  // namespace

ProtocolDefinition define(std::string name, std::string summary, std::string contract,
                          const Rules& rules) {
  ProtocolDefinition definition{std::move(name), std::move(summary), {"safety", "chl"}, {}, {}};
  for (const Mutation& mutation : mutations) {
    if (mutation.applies != nullptr && !(rules.*mutation.applies)()) continue;
    definition.mutations.push_back({std::string(mutation.name), std::string(mutation.summary)});
  }
  definition.make = [rules](std::span<const std::string> names) {
    Rules mutated = rules;
    for (const Mutation& mutation : mutations) {
      if (std::ranges::find(names, mutation.name) != names.end()) mutation.apply(mutated);
    }
    return make_protocol(Replica{mutated});
  };
  definition.contract = std::move(contract);
  return definition;
}

}  // namespace beegees::qc_chain
