// The paper's protocol and the mutations, each as a change to the repaired rules.

#include "variants.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace beegees::bg {
namespace {

void count_descendant_votes(Rules& rules) {
  rules.traits.counts_descendant_votes = true;
  rules.traits.carries_earlier_votes = false;
}

void abort_on_equivocation(Rules& rules) { rules.commit_across_gap = all_or_nothing; }

void ignore_equivocation(Rules& rules) {
  rules.commit_across_gap = [](const Block& candidate, const Rivals&) { return candidate; };
}

void commit_consecutive_only(Rules& rules) {
  rules.commit_across_gap = [](const Block&, const Rivals&) { return Block{}; };
}

void carry_latest_vote_only(Rules& rules) { rules.traits.carries_earlier_votes = false; }

void never_materialize(Rules& rules) {
  rules.choose_qc = [](const Rules&, const Config&, const Inbox& inbox) {
    return inbox.parent.qc();
  };
}

void let_qc_regress(Rules& rules) {
  rules.check_qc_progress = [](const BlockContent&) { return std::optional<Flaw>{}; };
}

void rank_by_view_alone(Rules& rules) {
  rules.outranks = [](const Block& block, const Block& other) {
    return block.view() > other.view();
  };
}

void shrink_quorum(Rules& rules) { rules.undeclared_shortfall = 1; }

void validate_shallowly(Rules& rules) {
  rules.may_refer_to = [](const Block& block) {
    return block.valid() || block.flaw()->part != Flaw::Part::header;
  };
}

void rank_literally(Rules& rules) {
  rules.outranks = [](const Block& block, const Block& other) {
    return block.view() >= other.view() && block.certified().view() > other.certified().view();
  };
}

void vote_after_timeout(Rules& rules) {
  rules.may_vote = [](const State& state, View view) { return view > state.latest.view(); };
}

void keep_stale_parent(Rules& rules) {
  rules.displaces_parent = [](const Rules& self, const Config& config, const Inbox& inbox,
                              const Block& reported) {
    return inbox.new_views.size() < self.quorum(config) &&
           displaces_parent(self, config, inbox, reported);
  };
}

void propose_twice(Rules& rules) {
  rules.may_propose = [](const State&, View) { return true; };
}

void require_highest_qc(Rules& rules) {
  rules.check_view_change = [](const BlockContent& block) -> std::optional<Flaw> {
    const auto qc_view = [](const Report& report) { return report.block.certified().view(); };
    const View highest = qc_view(*std::ranges::max_element(block.new_views, {}, qc_view));
    const auto is_extended = [&](const Report& report) {
      return qc_view(report) == highest && block.qc.block.extends(report.block.certified());
    };
    if (std::ranges::any_of(block.new_views, is_extended)) return std::nullopt;
    return Flaw{Flaw::Part::qc, "its QC does not extend the highest QC in its New-views"};
  };
}

void forget_vote(Rules& rules) { rules.persisted.vote = Persisted::Vote::nothing; }
void forget_voted_block(Rules& rules) { rules.persisted.vote = Persisted::Vote::view; }
void forget_timeout(Rules& rules) { rules.persisted.timeout = false; }
void forget_proposal(Rules& rules) { rules.persisted.proposal = false; }
void forget_log(Rules& rules) { rules.persisted.log = false; }

struct Mutation {
  std::string_view name;
  std::string_view summary;
  void (*apply)(Rules&);
};

constexpr std::array mutations{
    Mutation{"descendant-votes", "A vote also counts for its block's ancestors, as in the paper",
             count_descendant_votes},
    Mutation{"abort-on-equivocation", "A conflicting rival aborts the commit, as in the paper",
             abort_on_equivocation},
    Mutation{"ignore-equivocation", "Commit across a gap whatever the rivals", ignore_equivocation},
    Mutation{"consecutive-commits-only", "Never commit across a gap", commit_consecutive_only},
    Mutation{"latest-vote-only", "A New-view carries only the last vote", carry_latest_vote_only},
    Mutation{"no-materialization", "The leader keeps the parent's QC", never_materialize},
    Mutation{"qc-may-regress", "A slow block's QC may be lower than its parent's", let_qc_regress},
    Mutation{"no-rank-tiebreak", "Rank is the view alone", rank_by_view_alone},
    Mutation{"small-quorum", "The quorum is one smaller", shrink_quorum},
    Mutation{"shallow-validation", "Only the newest block's view change is checked",
             validate_shallowly},
    Mutation{"literal-rank", "A higher rank needs a strictly higher QC, as Algorithm 1 prints it",
             rank_literally},
    Mutation{"vote-after-timeout", "A timeout does not stop voting", vote_after_timeout},
    Mutation{"stale-parent", "The parent is fixed at the quorum-th New-view", keep_stale_parent},
    Mutation{"propose-twice", "A leader may propose again in one view", propose_twice},
    Mutation{"require-highest-qc", "A slow block's QC must extend the highest QC in its New-views",
             require_highest_qc},
    Mutation{"forget-vote-on-restart", "The record of its votes does not survive a restart",
             forget_vote},
    Mutation{"forget-voted-block-on-restart",
             "The view of the last vote survives a restart, but not its block", forget_voted_block},
    Mutation{"forget-timeout-on-restart", "The last timeout does not survive a restart",
             forget_timeout},
    Mutation{"forget-proposal-on-restart", "The last proposal does not survive a restart",
             forget_proposal},
    Mutation{"forget-log-on-restart", "The log does not survive a restart", forget_log},
};

ProtocolDefinition define(std::string name, std::string summary, const Rules& base) {
  ProtocolDefinition definition{
      std::move(name), std::move(summary), {"safety", "sequentiality", "ahl"}, {}, {}};
  for (const Mutation& mutation : mutations) {
    definition.mutations.push_back({std::string(mutation.name), std::string(mutation.summary)});
  }
  definition.make = [base](std::span<const std::string> names) {
    Rules rules = base;
    for (const std::string& mutation : names) rules = mutated(rules, mutation);
    return make_protocol(Replica{rules});
  };
  definition.contract = "beegees";
  return definition;
}

}  // namespace

Rules paper_rules() {
  Rules rules;
  count_descendant_votes(rules);
  abort_on_equivocation(rules);
  return rules;
}

Rules mutated(Rules rules, std::string_view mutation) {
  const auto* found = std::ranges::find(mutations, mutation, &Mutation::name);
  if (found == mutations.end()) {
    throw std::invalid_argument("BeeGees has no mutation named " + std::string(mutation));
  }
  found->apply(rules);
  return rules;
}

ProtocolDefinition repaired_protocol() {
  return define("beegees", "BeeGees with direct votes and a commit rule that yields to rivals", {});
}

ProtocolDefinition paper_protocol() {
  return define("beegees-paper", "BeeGees as in arXiv 2205.11652: neither safe nor AHL",
                paper_rules());
}

}  // namespace beegees::bg
