#include "checker/timed/episode.hpp"

namespace beegees::timed {
namespace {

// The adversary tells its blocks apart by small request ids.
constexpr RequestId first_request = 1000;

}  // namespace

Episode::Episode(const Model& model, const Setup& setup, const Timing& timing, std::size_t requests,
                 Random random, bool keep_run)
    : protocol_(*model.protocol),
      random_(random),
      world_(protocol_, setup, timing, *this),
      meter_(requests, honest_.size()) {
  if (keep_run || !setup.byzantine.empty()) {
    untimed_.emplace(model, setup, keep_run ? &recorder_ : nullptr);
    adversary_.emplace(world_, *untimed_, random_, AdversaryConfig{.lateness = timing.delay});
  }
  for (const ReplicaId replica : setup.crashed) {
    world_.crash(replica);
    if (untimed_) untimed_->apply(Crash{replica});
  }
  world_.start();
  meter_.play(
      timing.patience(), [this] { return world_.now(); },
      [this](Time deadline) { return world_.advance(deadline); },
      [this](std::size_t request) { world_.submit(first_request + request); });
}

void Episode::observe(ReplicaId replica, const Event& event, const Effects& effects) {
  if (untimed_) {
    untimed_->apply(Input{replica, event});
    adversary_->react(event, effects);
  }
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) note_send(replica, event, *send);
    if (const auto* commit = std::get_if<Commit>(&effect)) note_commit(replica, event, *commit);
  }
}

void Episode::transmit(ReplicaId /*from*/, const ReplicaSet& to, const Packet& packet) {
  if (const auto* wish = std::get_if<Wish>(packet.get())) {
    Traffic& traffic = meter_.record_of(wish->view).traffic;
    traffic.synchronizer += Words::all(to.size() - 1);
    traffic.messages += to.size() - 1;
  }
  world_.post(world_.timing().delay, to, packet);
}

void Episode::note_send(ReplicaId replica, const Event& cause, const Send& send) {
  const Config& config = world_.setup().config;
  const View view = view_of(send.message);
  Meter::ViewRecord& record = meter_.record_of(view);
  const Words words = words_in(protocol_, config, send.message);
  const std::size_t to_leader = config.leader_of(view) == replica ? 0 : 1;
  const std::size_t to_others = send.to == Send::To::everyone ? config.replicas - 1 - to_leader : 0;
  record.traffic.messages += to_leader + to_others;

  if (sender_of(send.message) != replica ||
      (is_view_timer(cause) && std::holds_alternative<Proposal>(send.message))) {
    record.traffic.synchronizer += (to_leader + to_others) * words;
    return;
  }
  if (std::holds_alternative<Proposal>(send.message)) {
    record.traffic.words += (to_leader + to_others) * words;
    record.proposed_at = world_.now();
    record.is_slow = std::holds_alternative<NewView>(cause) || std::holds_alternative<Timer>(cause);
    meter_.begin(view + 1);
    return;
  }
  record.traffic.words += to_leader * words;
  record.traffic.synchronizer += to_others * words;
  meter_.begin(view);
  if (const auto* new_view = std::get_if<NewView>(&send.message)) {
    record.traffic.earlier_votes += to_leader * new_view->earlier_votes.size();
    if (!record.first_timeout) record.first_timeout = world_.now();
  }
}

void Episode::note_commit(ReplicaId replica, const Event& cause, const Commit& commit) {
  const bool is_counted = replica == *honest_.begin();
  if (is_counted) ++meter_.measured.blocks;
  const auto* proposal = std::get_if<Proposal>(&cause);
  const View view = proposal != nullptr ? proposal->block.view() : meter_.view();
  for (const RequestId request : commit.requests) {
    if (request < first_request) continue;
    if (is_counted) ++meter_.measured.requests;
    meter_.count_commit(request - first_request, view, world_.now());
  }
}

}  // namespace beegees::timed
