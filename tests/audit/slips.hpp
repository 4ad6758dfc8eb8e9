#pragma once

// Protocols with one mistake each. Like their authors, they declare the promises of the correct
// one.

#include <algorithm>

#include "checker/audit/audit.hpp"
#include "checker/model/catalog.hpp"
#include "checker/model/guarded_rules.hpp"
#include "checker/replay/recorder.hpp"
#include "core/beegees/handlers.hpp"
#include "core/beegees/replica.hpp"
#include "core/qc_chain/replica.hpp"
#include "traces/trace_format.hpp"

namespace beegees::slips {

using Names = std::vector<std::string>;

template <class Replica>
Model model_of(Replica replica, const Names& properties = {}) {
  const bool is_beegees = std::derived_from<Replica, bg::Replica>;
  Model model = make_model(is_beegees ? "beegees" : "jolteon", {}, properties);
  model.protocol = guard_rules(make_protocol(std::move(replica)));
  return model;
}

inline std::string text_of(const Model& model, const Run& run) {
  return write_trace(trace_of(model, run));
}

inline Names withdrawn_in(const Audit& found) {
  Names names;
  for (const AuditedAssumption& entry : found.entries) {
    if (entry.refutation) names.emplace_back(entry.info->name);
  }
  return names;
}

/// A step under other rules, whose proposals are still judged by `replica`'s own.
template <class Replica>
auto step_under(const auto& rules, const Replica& replica, const Config& config,
                typename Replica::State state, const Event& event) {
  auto next = Replica{rules}.step(config, std::move(state), event);
  for (Effect& effect : next.effects) {
    auto* send = std::get_if<Send>(&effect);
    if (auto* proposal = send != nullptr ? std::get_if<Proposal>(&send->message) : nullptr) {
      const BlockContent& content = proposal->block.content();
      proposal->block = Block(content, replica.validate(config, content));
    }
  }
  return next;
}

/// It lacks the check whose complaint contains `overlooked`.
struct Overlooks : bg::Replica {
  std::string_view overlooked;

  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    const std::optional<Flaw> flaw = bg::Replica::validate(config, block);
    return flaw && flaw->reason.find(overlooked) != std::string_view::npos ? std::nullopt : flaw;
  }
};

struct AllowsHigherReports : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    bg::Rules lax = rules;
    lax.outranks = [](const Block&, const Block&) { return false; };
    return bg::validate(lax, config, block);
  }
};

struct TrustsInheritedQcs : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    const std::optional<Flaw> flaw = bg::Replica::validate(config, block);
    const bool is_overlooked =
        flaw && flaw->reason == "its QC lacks a quorum of votes" && block.qc.block != block.parent;
    return is_overlooked ? std::nullopt : flaw;
  }
};

struct PoolsVotes : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    Transition<State> next = bg::Replica::step(config, std::move(state), event);
    const auto* vote = std::get_if<Vote>(&event);
    const bg::Step step{rules, config, next.state, next.effects};
    const View view = vote != nullptr ? vote->block.view() + 1 : 0;
    if (vote == nullptr || !vote->block.valid() || !bg::is_collecting(step, view)) return next;
    if (vote->voter >= config.replicas) return next;
    Tally& votes = bg::inbox_for(next.state, view).votes;
    const Certificate qc{vote->block, votes.add(vote->voter, vote->block)};
    ReplicaSet pooled;
    for (const Tally::Entry& entry : votes) pooled |= entry.voters;
    if (pooled.size() >= config.quorum()) bg::propose(step, view, vote->block, qc, {});
    return next;
  }
};

struct TakesInvalidReports : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    bg::Rules lax = rules;
    if (std::holds_alternative<NewView>(event))
      lax.may_refer_to = [](const Block&) { return true; };
    return step_under<bg::Replica>(lax, *this, config, std::move(state), event);
  }
};

struct VotesAgainForHigherRank : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    bg::Rules lax = rules;
    const auto* proposal = std::get_if<Proposal>(&event);
    if (proposal != nullptr && bg::outranks(proposal->block, state.latest)) {
      lax.may_vote = [](const State& voter, View view) { return view > voter.given_up; };
    }
    return bg::Replica{lax}.step(config, std::move(state), event);
  }
};

inline bg::Replica takes_last_report_of_a_view() {
  return {{.displaces_parent = [](const bg::Rules&, const Config&, const bg::Inbox& inbox,
                                  const Block& reported) {
    return reported.view() >= inbox.parent.view();
  }}};
}

struct Jolteon : qc_chain::Replica {
  Jolteon() {
    rules.justifies = [](const Reports& new_views, const Block& certified) {
      return std::ranges::all_of(
          new_views, [&](const Report& report) { return report.block.view() <= certified.view(); });
    };
    rules.justifies_at_vote = true;
    rules.waits_for_timeouts = true;
    rules.traits.promises.parent_floor = Promises::Floor::reports;
  }
};

/// After relab/hotstuff issue 244.
struct CountsRepeatedVotes : Jolteon {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    qc_chain::Rules lax = rules;
    const auto* vote = std::get_if<Vote>(&event);
    for (const qc_chain::Inbox& inbox : state.inboxes) {
      for (const auto& [block, voters] : inbox.votes) {
        if (vote != nullptr && block == vote->block && voters.contains(vote->voter))
          lax.traits.quorum_shortfall = 1;
      }
    }
    return step_under<qc_chain::Replica>(lax, *this, config, std::move(state), event);
  }
};

/// After asonnino/hotstuff issue 73.
struct ProposesAgainOnTimeouts : Jolteon {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* new_view = std::get_if<NewView>(&event);
    if (new_view != nullptr && new_view->report.view == state.proposed &&
        state.closed() < state.view) {
      state.proposed = 0;
      --state.view;
    }
    return Jolteon::step(config, std::move(state), event);
  }
};

/// After Zilliqa/zq2 pull request 3212.
struct IgnoresReportedQcs : Jolteon {
  IgnoresReportedQcs() {
    rules.justifies = [](const Reports&, const Block&) { return true; };
  }
};

/// After tari-project/tari-ootle pull request 2464.
struct TakesUnsignedQcs : Jolteon {
  std::optional<Flaw> validate(const Config& config, BlockContent block) const {
    if (block.qc.voters.empty()) block.qc.voters = ReplicaSet::range(0, config.replicas);
    return Jolteon::validate(config, block);
  }
};

/// Its leader proposes on New-views without entering the view, and may then vote in the one before.
struct LeadsAhead : Jolteon {
  LeadsAhead() { rules.waits_for_timeouts = rules.justifies_at_vote = false; }

  Transition<State> step(const Config& config, State state, const Event& event) const {
    const View view = state.view;
    Transition<State> next = Jolteon::step(config, std::move(state), event);
    if (std::holds_alternative<NewView>(event) && next.state.view != view) {
      next.state.view = view;
      next.effects.emplace_back(SetTimer{{Timer::Kind::view, view}});
    }
    return next;
  }
};

/// Its leader takes a vote only if it has voted in that view itself.
struct DropsEarlyVotes : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* vote = std::get_if<Vote>(&event);
    if (vote != nullptr && vote->block.view() > state.latest.view()) return {std::move(state)};
    return bg::Replica::step(config, std::move(state), event);
  }
};

}  // namespace beegees::slips
