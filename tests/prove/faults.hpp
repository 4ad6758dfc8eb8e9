#pragma once

// For each clause about the code, a replica that breaks it.

#include "tests/audit/slips.hpp"

namespace beegees::slips {

/// Runs the correct step, and lets `tamper` change what came of it.
template <class Replica>
struct Tampered : Replica {
  using Next = Transition<typename Replica::State>;
  std::function<void(const Config&, const Event&, Next&)> tamper;

  Next step(const Config& config, typename Replica::State state, const Event& event) const {
    Next next = Replica::step(config, std::move(state), event);
    tamper(config, event, next);
    return next;
  }
};

template <class Replica = bg::Replica>
Model tampering(decltype(Tampered<Replica>::tamper) tamper) {
  return model_of(Tampered<Replica>{{}, std::move(tamper)});
}

template <class M, class Replica = bg::Replica>
Model changing_each(const std::function<void(const Config&, M&)>& change) {
  return tampering<Replica>([change](const Config& config, const Event&, auto& next) {
    for (Effect& effect : next.effects) {
      auto* send = std::get_if<Send>(&effect);
      if (auto* message = send != nullptr ? std::get_if<M>(&send->message) : nullptr)
        change(config, *message);
    }
  });
}

/// On an event of type `E`, it sends nothing.
template <class E, class Replica = bg::Replica>
Model silent_on() {
  return tampering<Replica>([](const Config&, const Event& event, auto& next) {
    if (!std::holds_alternative<E>(event)) return;
    const auto is_send = [](const Effect& effect) { return std::holds_alternative<Send>(effect); };
    next.effects.erase(std::remove_if(next.effects.begin(), next.effects.end(), is_send),
                       next.effects.end());
  });
}

/// It gives each invalid block that it gets to `use`.
inline Model using_invalid_blocks(void (*use)(const Block&, Transition<bg::State>&)) {
  return tampering([use](const Config&, const Event& event, auto& next) {
    const auto* proposal = std::get_if<Proposal>(&event);
    if (proposal != nullptr && !proposal->block.valid()) use(proposal->block, next);
  });
}

inline void sign_for_everyone(const Config& config, Proposal& proposal) {
  BlockContent content = proposal.block.content();
  content.qc.voters = ReplicaSet::range(0, config.replicas);
  proposal.block = Block(content, proposal.block.flaw());
}

/// It addresses all its messages to the leader, proposals included.
inline Model never_broadcasting() {
  return tampering([](const Config&, const Event&, auto& next) {
    for (Effect& effect : next.effects) {
      if (auto* send = std::get_if<Send>(&effect)) send->to = Send::To::leader;
    }
  });
}

inline void skip_the_wait(const Config& config, const Event& event, Transition<bg::State>& next) {
  const auto* new_view = std::get_if<NewView>(&event);
  const bg::Rules rules;
  if (new_view != nullptr)
    bg::on_materialization_timeout({rules, config, next.state, next.effects},
                                   new_view->report.view);
}

/// After each proposal it sets a view timer, so many views ahead of its own.
inline Model setting_a_timer(View ahead) {
  return tampering([ahead](const Config&, const Event& event, auto& next) {
    if (std::holds_alternative<Proposal>(event))
      next.effects.emplace_back(SetTimer{{Timer::Kind::view, next.state.view + ahead}});
  });
}

/// Jolteon, with that change to its rules.
inline Model jolteon_with(void (*change)(qc_chain::Rules&)) {
  Jolteon replica;
  change(replica.rules);
  return model_of(replica);
}

/// Jolteon, with that change to the content of each block that it proposes.
inline Model jolteon_proposing(void (*change)(BlockContent&)) {
  return changing_each<Proposal, Jolteon>([change](const Config&, Proposal& proposal) {
    BlockContent content = proposal.block.content();
    change(content);
    proposal.block = Block(content, proposal.block.flaw());
  });
}

template <class Dropped>
Model jolteon_without() {
  return tampering<Jolteon>([](const Config&, const Event&, auto& next) {
    const auto is_it = [](const Effect& effect) { return std::holds_alternative<Dropped>(effect); };
    next.effects.erase(std::remove_if(next.effects.begin(), next.effects.end(), is_it),
                       next.effects.end());
  });
}

struct Fault {
  std::string contract;
  std::string clause;
  Model model;

  friend std::ostream& operator<<(std::ostream& out, const Fault& fault) {
    std::string name = fault.contract + "_" + fault.clause;
    std::ranges::replace(name, '-', '_');
    return out << name;
  }
};

inline Model with_mutation(std::string_view protocol, const std::string& mutation) {
  return make_model(protocol, Names{mutation});
}

/// The one that a built-in contract was written for.
inline std::string protocol_of(std::string_view contract) {
  return std::string(contract.substr(0, contract.find("-live")));
}

inline void look_ahead(const Config& /*config*/, NewView& new_view) { ++new_view.report.view; }
inline void forget_qc(const Config& /*config*/, NewView& sent) {
  sent.report.block = (sent.qc = {}).block;
}

inline std::vector<Fault> faults_of_beegees() {
  const auto mutant = [](const char* mutation) { return with_mutation("beegees", mutation); };
  const auto overlooking = [](const char* flaw) { return model_of(Overlooks{{}, flaw}); };
  const auto vote = [](const Block& block, Transition<bg::State>& next) {
    next.effects.emplace_back(Send{Send::To::leader, Vote{next.state.id, block}});
  };
  const auto carry = [](const Block& block, Transition<bg::State>& next) {
    next.state.earlier_votes.push_back(block);
  };
  return {{"beegees", "forges-nothing", changing_each<Proposal>(sign_for_everyone)},
          {"beegees", "broadcasts", never_broadcasting()},
          {"beegees", "timer-moves-with-cause", setting_a_timer(1)},
          {"beegees", "timer-ignores-junk", setting_a_timer(0)},
          {"beegees", "parent-is-valid", mutant("shallow-validation")},
          {"beegees", "qc-has-quorum", model_of(TrustsInheritedQcs{})},
          {"beegees", "votes-for-valid", using_invalid_blocks(vote)},
          {"beegees", "votes-once", model_of(VotesAgainForHigherRank{})},
          {"beegees", "qc-is-on-chain", overlooking("off its chain")},
          {"beegees", "parent-is-justified", model_of(AllowsHigherReports{})},
          {"beegees", "reports-latest-vote", mutant("vote-after-timeout")},
          {"beegees", "commits-undisputed", mutant("ignore-equivocation")},
          {"beegees", "proposer-leads", overlooking("not signed by the leader")},
          {"beegees", "proposes-valid", model_of(takes_last_report_of_a_view())},
          {"beegees", "proposes-once", mutant("propose-twice")},
          {"beegees", "accepts-valid", silent_on<Proposal>()},
          {"beegees", "new-view-follows-leaving", changing_each<NewView>(look_ahead)},
          {"beegees", "keeps-going", silent_on<Timer>()},
          {"beegees", "sends-well-formed", using_invalid_blocks(carry)},
          {"beegees", "proposes-first", silent_on<Start>()},
          {"beegees", "proposes-on-votes", silent_on<Vote>()},
          {"beegees", "proposes-on-new-views", silent_on<NewView>()},
          {"beegees", "qc-never-regresses", mutant("qc-may-regress")},
          {"beegees", "rivals-are-valid", overlooking("reported block is invalid")},
          {"beegees", "keeps-votes", mutant("latest-vote-only")},
          {"beegees", "waits-for-more", tampering(skip_the_wait)},
          {"beegees", "materializes", mutant("no-materialization")},
          {"beegees", "commits-all-it-can", mutant("abort-on-equivocation")}};
}

inline std::vector<Fault> faults_of_its_peers() {
  const auto drop_signers = [](const Config&, NewView& sent) { sent.qc.voters = {}; };
  const auto build_on_genesis = [](BlockContent& block) { block.parent = (block.qc = {}).block; };
  const auto take_three_phases = [](qc_chain::Rules& rules) { rules.traits.phases = 3; };
  const auto justify_nothing = [](qc_chain::Rules& rules) { rules.justifies = nullptr; };
  const auto vote_on_odd_views = [](qc_chain::Rules& rules) {
    rules.may_vote = [](const qc_chain::State& state, View view) {
      return view % 2 == 1 && qc_chain::view_is_open(state, view);
    };
  };
  return {{"jolteon", "parent-is-certified", with_mutation("jolteon", "unlinked-parent")},
          {"jolteon", "votes-if-justified", model_of(IgnoresReportedQcs{})},
          {"jolteon", "reports-highest-qc", changing_each<NewView, Jolteon>(forget_qc)},
          {"jolteon", "commits-on-two-chain", with_mutation("jolteon", "commit-across-gaps")},
          {"hotstuff", "respects-lock", model_of(IgnoresReportedQcs{})},
          {"hotstuff", "commits-on-three-chain", with_mutation("hotstuff", "commit-across-gaps")},
          {"casper-ffg", "never-surrounds", make_model("hotstuff")},
          {"jolteon-live", "timer-always-runs", jolteon_without<SetTimer>()},
          {"jolteon-live", "timeout-sends-new-view", silent_on<Timer, Jolteon>()},
          {"jolteon-live", "new-view-follows-timeout", changing_each<NewView, Jolteon>(look_ahead)},
          {"jolteon-live", "sends-sound", changing_each<NewView, Jolteon>(drop_signers)},
          {"jolteon-live", "proposes-on-qc", silent_on<Vote, Jolteon>()},
          {"jolteon-live", "proposes-on-timeouts", silent_on<NewView, Jolteon>()},
          {"jolteon-live", "skips-only-on-timeouts", jolteon_proposing(build_on_genesis)},
          {"jolteon-live", "two-phases", jolteon_with(take_three_phases)},
          {"jolteon-live", "enters-in-turn", jolteon_with(justify_nothing)},
          {"jolteon-live", "proposes-justified",
           jolteon_proposing([](BlockContent& block) { block.new_views.clear(); })},
          {"jolteon-live", "votes-unless-overtaken", jolteon_with(vote_on_odd_views)},
          {"jolteon-live", "commits-two-chain", jolteon_without<Commit>()},
          {"hotstuff-live", "three-phases", make_model("jolteon")},
          {"hotstuff-live", "reports-voted-qc", changing_each<NewView, Jolteon>(forget_qc)},
          {"hotstuff-live", "proposes-on-highest", jolteon_proposing(build_on_genesis)},
          {"hotstuff-live", "votes-unless-locked", with_mutation("hotstuff", "never-unlock")},
          {"hotstuff-live", "commits-three-chain", jolteon_without<Commit>()}};
}

inline std::vector<Fault> all_faults() {
  std::vector<Fault> faults = faults_of_beegees();
  std::ranges::move(faults_of_its_peers(), std::back_inserter(faults));
  return faults;
}

}  // namespace beegees::slips
