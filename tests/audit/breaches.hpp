#pragma once

// For each assumption of the audit, a replica that breaks it.

#include <atomic>

#include "core/beegees/variants.hpp"
#include "tests/prove/faults.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::slips {

/// It now and then takes no notice of a proposal.
struct Moody : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    static std::atomic<unsigned> calls;
    if (std::holds_alternative<Proposal>(event) && ++calls % 7 == 0) return {std::move(state)};
    return bg::Replica::step(config, std::move(state), event);
  }
};

/// Its `hash` leaves the leader's mail out.
struct HashesTooLittle : bg::Replica {
  struct State : bg::State {
    void hash(Hasher& hasher) const {
      hasher.add(id, view, given_up, proposed, latest, earlier_votes, ledger);
    }
  };

  static State initial(ReplicaId id) { return {{.id = id}}; }
  Transition<State> step(const Config& config, const State& state, const Event& event) const {
    auto [next, effects] = bg::Replica::step(config, state, event);
    return {{std::move(next)}, std::move(effects)};
  }
};

/// It takes the expiry of any view timer for that of the one that is running.
struct IgnoresTimerViews : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const Event taken = is_view_timer(event) ? Timer{Timer::Kind::view, state.view} : event;
    return bg::Replica::step(config, std::move(state), taken);
  }
};

struct Throws : bg::Replica {
  static std::optional<Flaw> validate(const Config& /*config*/, const BlockContent& /*block*/) {
    throw std::out_of_range("no such report");
  }
};

struct ForgetsEarlierVotes : bg::Replica {
  static Sketch sketch(const State& state) {
    return {.reported = state.latest, .committed = state.ledger.head()};
  }
};

struct HidesItsCommits : bg::Replica {
  Outlook outlook(const BlockContent& block) const {
    Outlook told = bg::Replica::outlook(block);
    told.commits = {};
    return told;
  }
};

struct DistrustsReplicaTwo : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* vote = std::get_if<Vote>(&event);
    if (vote != nullptr && vote->voter == 2) return {std::move(state)};
    return bg::Replica::step(config, std::move(state), event);
  }
};

/// Any rival holds a commit back, even one that extends the block.
struct FearsEveryRival : bg::Replica {
  FearsEveryRival() {
    rules.commit_across_gap = [](const Block& candidate, const bg::Rivals& rivals) {
      return rivals.empty() ? candidate : Block{};
    };
  }
};

struct FearsRivalsWithoutAGap : bg::Replica {
  Outlook outlook(const BlockContent& block) const {
    Outlook outlook = bg::Replica::outlook(block);
    if (outlook.cap) outlook.commits = Block(common_ancestor(outlook.commits, *outlook.cap));
    return outlook;
  }
};

/// A block that passes its parent's QC on needs a parent of the view before.
struct WantsRecentParents : bg::Replica {
  WantsRecentParents() {
    rules.check_view_change = [](const BlockContent& block) -> std::optional<Flaw> {
      if (block.qc.block == block.parent || block.parent.view() + 1 == block.view) return {};
      return Flaw{Flaw::Part::qc, "its parent is old and has no QC"};
    };
  }
};

/// It votes for a block without a QC on its parent only if the parent is of the view before.
struct VotesForRecentParents : bg::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* proposal = std::get_if<Proposal>(&event);
    const Block block = proposal != nullptr ? proposal->block : Block{};
    if (block.certified() != block.parent() && block.parent().view() + 1 != block.view())
      return {std::move(state)};
    return bg::Replica::step(config, std::move(state), event);
  }
};

struct NotesRecentParents : bg::Replica {
  Outlook outlook(const BlockContent& block) const {
    Outlook told = bg::Replica::outlook(block);
    told.note = block.parent.view() + 1 == block.view ? 1 : 0;
    return told;
  }
};

inline Model starting_no_timer() {
  return tampering([](const Config&, const Event& event, auto& next) {
    if (std::holds_alternative<Start>(event)) next.effects.clear();
  });
}

/// It throws unless it knows the leaders of later views, as it does in a trial and not in a search.
struct NeedsTheWholeSchedule : Jolteon {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* new_view = std::get_if<NewView>(&event);
    if (new_view != nullptr && config.leaders.size() == new_view->report.view + 1)
      throw std::out_of_range("no leader");
    return Jolteon::step(config, std::move(state), event);
  }
};

struct DistrustsRepeatedLeaders : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    if (config.leader_of(block.view + 1) != block.proposer)
      return bg::Replica::validate(config, block);
    return Flaw{Flaw::Part::header, "its proposer leads the next view too"};
  }
};

struct TrustsLargeBatches : bg::Replica {
  std::optional<Flaw> validate(const Config& config, BlockContent block) const {
    if (block.batch.size() > 20) block.qc.voters = ReplicaSet::range(0, config.replicas);
    return bg::Replica::validate(config, block);
  }
};

struct WantsTheParentReportedSecond : bg::Replica {
  WantsTheParentReportedSecond() {
    rules.check_view_change = [](const BlockContent& block) -> std::optional<Flaw> {
      if (block.new_views[1].block == block.parent) return {};
      return Flaw{Flaw::Part::parent, "its second New-view does not report its parent"};
    };
  }
};

struct StopsVoting : bg::Replica {
  StopsVoting() {
    rules.may_vote = [](const bg::State& state, View view) {
      return view < 1'000'000 && bg::view_is_open(state, view);
    };
  }
};

struct BlamesTheHeader : bg::Replica {
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    std::optional<Flaw> flaw = bg::Replica::validate(config, block);
    if (flaw) flaw->part = Flaw::Part::header;
    return flaw;
  }
};

struct NotesEvenViews : bg::Replica {
  Outlook outlook(const BlockContent& block) const {
    Outlook told = bg::Replica::outlook(block);
    told.note = block.view % 2 == 0 ? 1 : 0;
    return told;
  }
};

struct IgnoresItsLock : qc_chain::Replica {
  IgnoresItsLock() {
    rules.locked_by = [](const Block& accepted) -> const Block& { return accepted.certified(); };
    rules.respects_lock = [](const Block&, const Block&) { return true; };
    rules.traits.promises.parent_floor = Promises::Floor::lock;
  }
};

struct TrimsItsQc : bg::Replica {
  TrimsItsQc() {
    rules.choose_qc = [](const bg::Rules& own, const Config& config, const bg::Inbox& inbox) {
      Certificate qc = bg::highest_qc(own, config, inbox);
      while (qc.voters.size() > config.quorum()) qc.voters.erase(*qc.voters.begin());
      return qc;
    };
  }
};

inline bg::Replica takes_last_report_and_declares_no_rank() {
  bg::Replica replica = takes_last_report_of_a_view();
  replica.rules.traits.promises.parent_floor = Promises::Floor::reports;
  return replica;
}

/// The leader signs its block's QC, whether or not it has voted.
inline void sign_for_itself(const Config& /*config*/, Proposal& proposal) {
  BlockContent content = proposal.block.content();
  if (!content.qc.block.is_genesis()) content.qc.voters.insert(content.proposer);
  proposal.block = Block(content, proposal.block.flaw());
}

using FaultyStep = Transition<bg::State> (*)(const Config&, bg::State, const Event&);

/// It takes correct steps until it has restarted, and faulty ones from then on.
struct TurnsFaulty : bg::Replica {
  struct State : bg::State {
    bool is_faulty;

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const { bg::State::hash(hasher.add(is_faulty)); }
  };

  FaultyStep faulty_step;
  bool starts_faulty;

  State initial(ReplicaId id) const { return {{.id = id}, starts_faulty}; }
  Transition<State> step(const Config& config, const State& state, const Event& event) const {
    auto [next, effects] = state.is_faulty ? faulty_step(config, state, event)
                                           : bg::Replica::step(config, state, event);
    return {{std::move(next), state.is_faulty}, std::move(effects)};
  }
  Transition<State> restart(const Config& config, const State& state) const {
    auto [next, effects] = bg::Replica::restart(config, state);
    return {{std::move(next), true}, std::move(effects)};
  }
};

inline Model from_the_start(FaultyStep step) { return model_of(TurnsFaulty{{}, step, true}); }

/// Only so is a premise of closed views withdrawn. Otherwise the audit takes the views to be open.
inline Model after_a_restart(FaultyStep step) { return model_of(TurnsFaulty{{}, step, false}); }

/// On an event of type `Cause`, the correct step without its effects of type `Dropped`.
template <class Cause, class Dropped>
Transition<bg::State> step_without(const Config& config, bg::State state, const Event& event) {
  auto next = bg::Replica{}.step(config, std::move(state), event);
  const auto is_dropped = [&](const Effect& effect) {
    return std::holds_alternative<Cause>(event) && std::holds_alternative<Dropped>(effect);
  };
  auto& effects = next.effects;
  effects.erase(std::remove_if(effects.begin(), effects.end(), is_dropped), effects.end());
  return next;
}

inline constexpr FaultyStep set_no_timer_on_voting = step_without<Proposal, SetTimer>;
inline constexpr FaultyStep time_out_silently = step_without<Timer, Send>;

inline Transition<bg::State> collect_for_every_view(const Config& config, bg::State state,
                                                    const Event& event) {
  const Config always_leading{config.replicas, {state.id}};
  const bool is_vote = std::holds_alternative<Vote>(event);
  return bg::Replica{}.step(is_vote ? always_leading : config, std::move(state), event);
}

inline Transition<bg::State> refuse_to_skip_views(const Config& config, bg::State state,
                                                  const Event& event) {
  const auto* proposal = std::get_if<Proposal>(&event);
  if (proposal != nullptr && proposal->block.view() > state.view + 1) return {std::move(state)};
  return bg::Replica{}.step(config, std::move(state), event);
}

/// A leader has room for the mail of one view, and the latest takes it.
inline Transition<bg::State> keep_one_inbox(const Config& config, bg::State state,
                                            const Event& event) {
  auto next = bg::Replica{}.step(config, std::move(state), event);
  auto& inboxes = next.state.inboxes;
  if (inboxes.size() > 1) inboxes.erase(inboxes.begin());
  return next;
}

/// A leader that has led before keeps its parent's QC.
inline Transition<bg::State> materialize_only_once(const Config& config, bg::State state,
                                                   const Event& event) {
  const bg::Rules rules = state.proposed > 0 ? bg::mutated({}, "no-materialization") : bg::Rules{};
  return bg::Replica{rules}.step(config, std::move(state), event);
}

struct Breach {
  Assumption assumption;
  Model model;
  bool with_restarts = false;
  std::size_t trials = brief_audit_trials;

  friend std::ostream& operator<<(std::ostream& out, const Breach& breach) {
    return out << all_assumptions()[static_cast<std::size_t>(breach.assumption)].name;
  }
};

inline std::vector<Breach> breaches() {
  using enum Assumption;
  const auto mutant = [](const char* protocol, const char* mutation) {
    return make_model(protocol, Names{mutation});
  };
  const auto overlooking = [](std::string_view flaw) { return model_of(Overlooks{{}, flaw}); };
  return {{answers, model_of(Throws{})},
          {deterministic, model_of(Moody{})},
          {state_identity, model_of(HashesTooLittle{})},
          {own_blocks_validated, overlooking("lacks a quorum")},
          {forges_nothing, changing_each<Proposal>(sign_for_everyone)},
          {broadcasts, never_broadcasting()},
          {replaced_timers_ignored, model_of(IgnoresTimerViews{})},
          {current_leader_only, model_of(DistrustsRepeatedLeaders{})},
          {timers_advance, after_a_restart(set_no_timer_on_voting), true},
          {effects_fit_events, after_a_restart(time_out_silently), true},
          {foreign_mail_ignored, after_a_restart(collect_for_every_view), true},
          {timeouts_change_nothing, after_a_restart(refuse_to_skip_views), true},
          {early_mail_keeps, after_a_restart(keep_one_inbox), true},
          {sorts_by_view, mutant("beegees", "vote-after-timeout")},
          {sorts_by_view, model_of(LeadsAhead{})},
          {sorts_by_view, model_of(NeedsTheWholeSchedule{})},
          {idle_mail_does_no_harm, from_the_start(keep_one_inbox)},
          {past_views_ignored, mutant("beegees", "forget-timeout-on-restart"), true},
          {restarts_add_nothing, mutant("beegees", "forget-proposal-on-restart"), true},
          {starts_a_timer, starting_no_timer()},
          {starts_a_timer, from_the_start(set_no_timer_on_voting)},
          {blocks_look_back, overlooking("signed by the leader")},
          {invalid_blocks_ignored, mutant("beegees", "shallow-validation")},
          {new_views_are_current, mutant("jolteon", "stale-timeout-certificate")},
          {new_views_are_current, overlooking("distinct replicas")},
          {votes_are_for_the_block, overlooking("does not count")},
          {order_is_irrelevant, model_of(TrustsLargeBatches{})},
          {order_is_irrelevant, model_of(WantsTheParentReportedSecond{})},
          {malformed_mail_ignored, model_of(TakesInvalidReports{})},
          {one_proposal_per_view, model_of(VotesAgainForHigherRank{})},
          {quorums_checked, model_of(TrustsInheritedQcs{})},
          {more_signers_do_no_harm, model_of(TakesUnsignedQcs{})},
          {flaws_are_staged, model_of(BlamesTheHeader{})},
          {repeats_ignored, model_of(CountsRepeatedVotes{})},
          {vote_order_is_irrelevant, model_of(PoolsVotes{})},
          {signatures_are_real, changing_each<Proposal>(sign_for_itself)},
          {symmetric, model_of(DistrustsReplicaTwo{})},
          {views_are_alike, model_of(StopsVoting{})},
          {sketch_is_complete, model_of(ForgetsEarlierVotes{})},
          {outlook_is_complete, model_of(NotesEvenViews{})},
          {commits_follow_outlook, model_of(HidesItsCommits{})},
          {parent_is_certified, mutant("jolteon", "unlinked-parent")},
          {qc_never_regresses, mutant("beegees", "qc-may-regress")},
          {floor_of_ranked_reports, model_of(AllowsHigherReports{})},
          {floor_of_reports, model_of(IgnoresReportedQcs{})},
          {floor_of_lock, model_of(IgnoresItsLock{})},
          {proposes_once, model_of(ProposesAgainOnTimeouts{})},
          {leader_is_stateless, from_the_start(materialize_only_once)},
          {materializes_by_rank, model_of(takes_last_report_of_a_view())},
          {materializes_by_view, model_of(takes_last_report_and_declares_no_rank())},
          {only_rank_and_forks, model_of(FearsEveryRival{})},
          {only_rank_and_forks, model_of(WantsRecentParents{})},
          {only_rank_and_forks, model_of(VotesForRecentParents{})},
          {only_rank_and_forks, model_of(NotesRecentParents{})},
          {holds_all_it_heard, model_of(TrimsItsQc{})},
          {commits_follow_qc, model_of(FearsRivalsWithoutAGap{})},
          {commits_follow_qc, model_of(FearsEveryRival{})}};
}

}  // namespace beegees::slips
