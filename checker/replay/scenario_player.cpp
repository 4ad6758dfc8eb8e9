// A scenario leaves timers unsaid. A replica times out only where it must: to leave a view in which
// it did not vote, or to send a New-view that the scenario uses.

#include <algorithm>

#include <fmt/format.h>

#include "checker/adversary/catch_up.hpp"
#include "checker/model/mortal_rules.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/replay/scenario_adversary.hpp"
#include "traces/input_error.hpp"
#include "traces/limits.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// By view: the replicas whose New-views for it are used, then or later.
std::vector<ReplicaSet> new_view_senders(const Scenario& scenario) {
  std::vector<ReplicaSet> senders(scenario.views.size() + 1);
  const auto add = [&](View view, const Scenario::Mail& mail) {
    if (!mail.new_views) return;
    for (const ReplicaId sender : *mail.new_views) senders[view].insert(sender);
  };
  View view = 0;
  for (const Scenario::Round& round : scenario.views) {
    ++view;
    if (round.stalls) add(view, *round.stalls);
    for (const Scenario::Proposal& proposal : round.proposals) {
      add(proposal.new_views_for.value_or(view), proposal.mail);
    }
  }
  return senders;
}

class ScenarioPlayer {
 public:
  ScenarioPlayer(const Model& model, const Scenario& scenario)
      : scenario_(scenario),
        senders_(new_view_senders(scenario)),
        recorder_(model, scenario.setup, naming()),
        world_(model, scenario.setup, &recorder_) {}

  Replay play(const PlayOptions& options) && {
    const auto views = static_cast<View>(scenario_.views.size());
    const View last = std::min(views, options.until.value_or(views));
    std::string stopped;
    try {
      for (view_ = 1; view_ <= last; ++view_) play_view();
    } catch (const EndedByDeath&) {
      recorder_.forget_loop();
    } catch (const Mismatch& cause) {
      stopped = fmt::format("in view {}, {}{}", view_, task_, cause.what());
      if (!options.rules_changed) throw Mismatch(stopped, view_ - 1, proposal_index_);
    }
    if (last < views || !stopped.empty()) recorder_.forget_loop();
    Replay replay = std::move(recorder_).finish(world_);
    replay.trace.stopped = stopped;
    return replay;
  }

 private:
  struct EndedByDeath {};

  const Setup& setup() const { return scenario_.setup; }
  const Scenario::Round& round() const { return scenario_.views[view_ - 1]; }
  ReplicaId leader() const { return setup().config.leader_of(view_); }

  Naming naming() {
    Naming naming{[this](const Block& block) { return bind(block); }};
    for (const Scenario::Round& round : scenario_.views) {
      for (const auto& proposal : round.proposals) naming.reserved.insert(proposal.name);
    }
    return naming;
  }

  /// A leader's new block is the first of its view's proposals that has not been made.
  std::string bind(const Block& block) {
    if (block.view() == 0 || block.view() > scenario_.views.size()) return "";
    for (const auto& proposal : scenario_.views[block.view() - 1].proposals) {
      if (blocks_.try_emplace(proposal.name, block).second) return proposal.name;
    }
    return "";
  }

  void perform(const Action& action) {
    if (const Objection objection = world_.objection(action)) {
      throw Mismatch(attempt_in_words(action) + std::string(*objection));
    }
    world_.apply(action);
    if (recorder_.has_death()) throw EndedByDeath();
    if (recorder_.size() > max_run_size) {
      throw InputError(
          fmt::format("by view {} the run is over the limit of {} events and earlier votes", view_,
                      max_run_size));
    }
  }

  static std::string attempt_in_words(const Action& action) {
    const auto* input = std::get_if<Input>(&action);
    if (input == nullptr) return "";
    const char* deed = std::visit(
        Overloaded{[](const Timer&) { return "time out"; }, [](const Start&) { return "restart"; },
                   [](const auto&) { return "get a message"; }},
        input->event);
    return fmt::format("replica {} would have to {}, but ", input->replica, deed);
  }

  void play_view() {
    begin_task("");
    if (scenario_.loop_from_view == view_) recorder_.start_loop(world_);
    if (view_ == 1) {
      for (const ReplicaId replica : setup().running()) perform(Input{replica, Start{}});
    }
    for (const ReplicaId replica : senders_[view_] & world_.live()) give_up(replica, view_ - 1);
    play_proposals();

    begin_task("");
    if (round().stalls) {
      feed_leader(*round().stalls, std::nullopt, 0);
      if (blocks_made() > 0) throw Mismatch("the leader does not stall: it proposes");
    }
    for (const ReplicaId replica : round().restarts) perform(Input{replica, Start{}});
    for (const ReplicaId replica : round().crashes) perform(Crash{replica});
    for (const ReplicaId replica : world_.live()) {
      if (!has_passed(replica)) give_up(replica, view_);
    }
  }

  void begin_task(std::string task, std::optional<std::size_t> proposal_index = {}) {
    task_ = std::move(task);
    proposal_index_ = proposal_index;
  }

  bool has_passed(ReplicaId replica) const {
    if (setup().is_honest(replica)) return world_.synchrony().passed(replica) >= view_;
    return std::ranges::any_of(world_.signatures().blocks_of(view_),
                               [&](const auto& block) { return block.voters.contains(replica); });
  }

  void give_up(ReplicaId replica, View last) {
    if (given_up_[replica] >= last) return;
    given_up_[replica] = last;
    give_up_through(last, world_, replica, [&](const Action& input) { perform(input); });
  }

  void make(std::size_t index) {
    const Scenario::Proposal& proposal = round().proposals[index];
    begin_task(proposal.name + " cannot be made: ", index);
    if (setup().byzantine.contains(leader())) {
      perform(Forge{forged_block(world_, blocks_, proposal, view_)});
      return;
    }
    feed_leader(proposal.mail, proposal.parent, index);
    if (blocks_made() > index) return require_as_planned(proposal);
    if (index > 0) {
      throw Mismatch(fmt::format("replica {} is not Byzantine, and proposes only once", leader()));
    }
    if (proposal.mail.new_views) throw Mismatch("the leader does not propose on those New-views");
    throw Mismatch(fmt::format(
        "the votes of view {} do not let the leader propose, and no 'new_views' are given",
        view_ - 1));
  }

  void deliver(std::size_t index) {
    const Scenario::Proposal& proposal = round().proposals[index];
    begin_task(proposal.name + " cannot be delivered: ", index);
    for (const ReplicaId replica : proposal.restarts) perform(Input{replica, Start{}});
    for (const ReplicaId replica : proposal.to) {
      perform(Input{replica, Proposal{blocks_.at(proposal.name)}});
    }
  }

  /// A Byzantine leader may use the votes for one block in its next. Any other stops leading when
  /// it gets its own block, so if its rules let it propose twice, it does that first.
  void play_proposals() {
    const std::size_t count = round().proposals.size();
    const bool is_byzantine = setup().byzantine.contains(leader());
    for (std::size_t i = 0; i < count; ++i) {
      make(i);
      if (is_byzantine) deliver(i);
    }
    for (std::size_t i = 0; i < count && !is_byzantine; ++i) deliver(i);
  }

  void require_as_planned(const Scenario::Proposal& proposal) {
    const Block& block = blocks_.at(proposal.name);
    const auto require = [&](std::string_view part, const Block& actual, const auto& name) {
      if (!name || blocks_.at(*name) == actual) return;
      throw Mismatch(fmt::format("the leader follows the rules, so its {} {}, not {}", part,
                                 recorder_.trace().name_of(actual), *name));
    };
    require("parent is", block.parent(), proposal.parent);
    require("QC is for", block.certified(), proposal.qc);
  }

  std::size_t blocks_made() const { return world_.signatures().blocks_of(view_).size(); }

  /// Stops as soon as the leader has made more than `made` blocks.
  void feed_leader(const Scenario::Mail& mail, const std::optional<std::string>& parent,
                   std::size_t made) {
    std::vector<Event> events;
    if (mail.new_views) {
      std::ranges::move(new_views_in(world_, blocks_, mail, view_), std::back_inserter(events));
    } else if (view_ > 1) {
      events = votes_of_view_before(parent ? blocks_.at(*parent) : Block{});
      // A leader stalls on what it is owed, and it is owed no faulty replica's vote.
      if (round().stalls) {
        std::erase_if(events, [&](const Event& vote) {
          return !setup().is_honest(std::get<Vote>(vote).voter);
        });
      }
    }
    for (const Event& event : events) {
      if (blocks_made() <= made) perform(Input{leader(), event});
    }
    const Timer wait{Timer::Kind::leader, view_};
    if (blocks_made() <= made && world_.actor(leader()).is_armed(wait))
      perform(Input{leader(), wait});
  }

  /// Block by block, `favourite` first: two of them may each get a quorum.
  std::vector<Event> votes_of_view_before(const Block& favourite) const {
    std::vector<Event> votes;
    for (const bool first : {true, false}) {
      for (const auto& [block, voters] : world_.signatures().blocks_of(view_ - 1)) {
        if ((block == favourite) != first) continue;
        for (const ReplicaId voter : voters) votes.emplace_back(Vote{voter, block});
        for (const ReplicaId voter : setup().byzantine) votes.emplace_back(Vote{voter, block});
      }
    }
    return votes;
  }

  const Scenario& scenario_;
  std::vector<ReplicaSet> senders_;
  NamedBlocks blocks_{{"genesis", Block{}}};
  Recorder recorder_;
  World world_;
  View view_ = 1;
  std::map<ReplicaId, View> given_up_;
  // What is being tried, for the message if it fails.
  std::string task_;
  std::optional<std::size_t> proposal_index_;
};

}  // namespace

Replay play_scenario(const Model& model, const Scenario& scenario, const PlayOptions& options) {
  return {model, ScenarioPlayer(with_mortal_rules(model), scenario).play(options).trace};
}

}  // namespace beegees
