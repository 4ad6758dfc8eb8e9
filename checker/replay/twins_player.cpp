#include <algorithm>

#include <fmt/format.h>

#include "checker/model/actor.hpp"
#include "checker/model/mortal_rules.hpp"
#include "checker/model/network.hpp"
#include "checker/replay/players.hpp"
#include "traces/input_error.hpp"
#include "traces/wording.hpp"

namespace beegees::twins {
namespace {

constexpr std::size_t max_events = 1'000'000;

/// Who leads each view of a scenario, and which messages get through. Views before the first
/// listed round have an honest leader and a perfect network, so that their blocks are certified.
struct Schedule {
  const File& file;
  const Scenario& rounds;

  View first_view() const { return rounds.begin()->first; }
  View last_view() const { return rounds.rbegin()->first; }
  /// A replica that has no twin.
  ReplicaId stand_in_leader() const { return static_cast<ReplicaId>(file.replicas - 1); }
  const Round* find(View view) const { return rounds.contains(view) ? &rounds.at(view) : nullptr; }

  // Every view needs a leader. Where the file names none, the stand-in hears nothing as a leader.
  Setup setup() const {
    Setup setup{.config = {.replicas = file.replicas},
                .byzantine = ReplicaSet::range(0, file.twins)};
    for (View view = 1; view <= last_view(); ++view) {
      const Round* round = find(view);
      const auto leader = round != nullptr ? file.leader_of(*round) : std::nullopt;
      setup.config.leaders.push_back(leader.value_or(stand_in_leader()));
    }
    return setup;
  }

  bool leads(Instance instance, View view) const {
    if (view < first_view()) return instance == stand_in_leader();
    const Round* round = find(view);
    return round != nullptr && round->leaders[instance];
  }

  bool carries(const Send& send, Instance from, Instance to) const {
    const View view = view_of(send.message);
    if (send.to == Send::To::leader && !leads(to, view)) return false;

    // In relab/hotstuff, a node handles at once what it would send to its own id. That never enters
    // the network, so it skips the twin, and no partition holds it back.
    const bool is_local =
        file.dialect == Dialect::relab && file.replica_of(from) == file.replica_of(to);
    if (is_local && from != to) return false;

    // The dialects differ in whether a vote travels in the round of its block or in the next.
    const bool is_vote = std::holds_alternative<Vote>(send.message);
    const View sent_in = is_vote ? view - 1 : view;
    if (sent_in < first_view()) return true;
    const Round* round = find(file.dialect == Dialect::relab ? sent_in : view);
    return round != nullptr && (is_local || round->connects(from, to));
  }
};

/// Runs every instance in lockstep, a view at a time, and writes down what a `World` would see:
/// the events of the replicas that have no twin, and the blocks of those that have one.
class Lockstep {
 public:
  Lockstep(const Protocol& protocol, const Schedule& schedule)
      : protocol_(protocol), file_(schedule.file), schedule_(schedule), run_{schedule.setup()} {
    for (Instance instance = 0; instance < file_.instances(); ++instance)
      actors_.emplace_back(protocol, file_.replica_of(instance));
  }

  Run play(View last_view) && {
    for (Instance instance = 0; instance < actors_.size(); ++instance) handle(instance, Start{});
    // The network is faster than any timer, and a leader's timer is shorter than a view's.
    for (View view = 1; view <= last_view; ++view) {
      deliver_mail(view);
      time_out_stragglers(view);
      deliver_mail(view);
      fire_leader_timers(view);
      deliver_mail(view);
    }
    return std::move(run_);
  }

 private:
  bool is_twinned(Instance instance) const { return file_.replica_of(instance) < file_.twins; }

  void handle(Instance instance, const Event& event) {
    if (++events_ > max_events) {
      throw InputError(
          fmt::format("a Twins scenario may take at most {}", count_in_words(max_events, "event")));
    }
    if (!is_twinned(instance)) run_.actions.emplace_back(Input{instance, event});
    for (Effect& effect : actors_[instance].handle(protocol_, run_.setup.config, event)) {
      if (auto* send = std::get_if<Send>(&effect)) post(instance, std::move(*send));
    }
  }

  void post(Instance from, Send send) {
    if (auto* proposal = std::get_if<Proposal>(&send.message)) {
      if (!schedule_.leads(from, proposal->block.view())) return;
      if (from >= file_.replicas) proposal->block = with_own_request(proposal->block);
      if (is_twinned(from)) run_.actions.emplace_back(Forge{proposal->block});
    }
    const View view = view_of(send.message);
    network_.post(from, std::move(send), view);
  }

  /// Twins have different clients. Without that, two copies in one state would make one block.
  Block with_own_request(const Block& block) const {
    BlockContent content = block.content();
    content.batch.push_back(block.view());
    return protocol_.seal(run_.setup.config, std::move(content));
  }

  /// Delivers what belongs to `view` or an earlier one, in the order of sending.
  void deliver_mail(View view) {
    const auto deliver = [&](std::size_t from, const Send& send) {
      const Event arrival = arrival_of(send.message);
      for (Instance to = 0; to < actors_.size(); ++to) {
        if (schedule_.carries(send, static_cast<Instance>(from), to)) handle(to, arrival);
      }
    };
    network_.deliver_until_quiet(deliver, view);
  }

  /// Whoever has not been brought into `view` by a proposal gives up the view before.
  void time_out_stragglers(View view) {
    for (Instance instance = 0; instance < actors_.size(); ++instance) {
      const View running = actors_[instance].view_timer();
      if (running != 0 && running < view) handle(instance, Timer{Timer::Kind::view, running});
    }
  }

  void fire_leader_timers(View view) {
    const Timer timer{Timer::Kind::leader, view};
    for (Instance instance = 0; instance < actors_.size(); ++instance) {
      if (actors_[instance].is_armed(timer)) handle(instance, timer);
    }
  }

  const Protocol& protocol_;
  const File& file_;
  const Schedule& schedule_;
  Run run_;
  std::vector<Actor> actors_;  // by instance
  Network network_;
  std::size_t events_ = 0;
};

}  // namespace
}  // namespace beegees::twins

beegees::Run beegees::play_twins(const Model& model, const twins::File& file, std::size_t index,
                                 std::optional<View> until) {
  const twins::Schedule schedule{file, file.scenarios.at(index)};
  const View last_view = std::min(schedule.last_view(), until.value_or(twins::max_rounds));
  return twins::Lockstep(*with_mortal_rules(model).protocol, schedule).play(last_view);
}
