#include "checker/model/world.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/model/healing.hpp"

namespace beegees {

View view_of_timeout(const Event& event, View passed) {
  if (!is_view_timer(event)) return 0;
  const View view = std::get<Timer>(event).view;
  return view <= passed ? view + 1 : view;
}

World::World(const Model& model, Setup setup, WorldObserver* observer)
    : model_(&model),
      observer_(observer),
      setup_(std::move(setup)),
      honest_(setup_.honest()),
      signatures_(setup_.config.replicas),
      synchrony_(*model.protocol, setup_),
      monitor_(model),
      wanted_(model.properties),
      card_(model, setup_.config.replicas) {
  if (observer_ != nullptr) card_.namer = observer_->namer();
  const auto found = std::ranges::find(model.properties, &synchrony_property());
  if (found != model.properties.end()) synchrony_index_ = found - model.properties.begin();
  actors_.reserve(setup_.config.replicas);
  for (ReplicaId id = 0; id < setup_.config.replicas; ++id)
    actors_.emplace_back(*model.protocol, id);
}

Objection World::objection(const Action& action) const {
  if (has_healed_) return "the run has ended with the healing of the network";
  if (std::holds_alternative<Heal>(action)) {
    if (!started_.includes(honest_)) return "not every honest replica has started";
    return setup_.gst ? Objection("only a run without GST can end with it") : std::nullopt;
  }
  if (const auto* input = std::get_if<Input>(&action)) return input_objection(*input);
  if (const auto* forge = std::get_if<Forge>(&action)) return forgery_objection(forge->block);
  const ReplicaId replica = std::get<Crash>(action).replica;
  if (!setup_.crashed.contains(replica)) return "that replica is not one of those that may crash";
  if (down_.contains(replica)) return "that replica has crashed already";
  return std::nullopt;
}

Objection World::input_objection(const Input& input) const {
  if (input.replica >= actors_.size()) return "there is no such replica";
  if (setup_.byzantine.contains(input.replica)) return "a Byzantine replica does not run the rules";
  if (down_.contains(input.replica)) return "that replica has crashed";
  if (!started_.contains(input.replica) && !std::holds_alternative<Start>(input.event)) {
    return "a replica starts once, before anything else";
  }
  if (actors_[input.replica].is_restart(input.event) && !honest_.contains(input.replica)) {
    return "only an honest replica restarts";
  }
  if (const auto* proposal = std::get_if<Proposal>(&input.event)) {
    if (signatures_.find(proposal->block) == nullptr) return "that block was never made";
  } else if (const auto* vote = std::get_if<Vote>(&input.event)) {
    if (!signatures_.can_obtain(*vote, setup_.byzantine)) return "that vote was never cast";
  } else if (const auto* new_view = std::get_if<NewView>(&input.event)) {
    if (!signatures_.can_obtain(*new_view, setup_.byzantine))
      return "that New-view needs a signature that was never made";
  } else if (const auto* timer = std::get_if<Timer>(&input.event)) {
    const Actor& actor = actors_[input.replica];
    if (!actor.is_armed(*timer) && !actor.may_still_fire(*timer)) return "that timer is not set";
  }
  return synchrony_index_ ? std::nullopt : synchrony_.objection(setup_, actors_, input);
}

Objection World::forgery_objection(const Block& block) const {
  const ReplicaSet& byzantine = setup_.byzantine;
  if (block.view() == 0) return "only genesis has view 0";
  if (!byzantine.contains(block.proposer())) return "its proposer is not Byzantine";
  if (signatures_.find(block.parent()) == nullptr) return "its parent was never made";
  if (!signatures_.can_obtain(block.qc(), byzantine))
    return "its QC holds a vote that was never cast";
  for (const Report& report : block.new_views()) {
    if (!signatures_.can_obtain(report, byzantine))
      return "it holds a New-view that was never sent";
  }
  return std::nullopt;
}

Effects World::apply(const Action& action) {
  const auto* input = std::get_if<Input>(&action);
  Effects effects = input != nullptr ? handle(*input) : Effects{};
  if (const auto* forge = std::get_if<Forge>(&action)) announce(forge->block);
  if (const auto* crash = std::get_if<Crash>(&action)) down_.insert(crash->replica);
  if (observer_ != nullptr) observer_->on_action(*this, action, effects);
  if (std::holds_alternative<Heal>(action)) let_network_heal();
  return effects;
}

bool World::attempt(const Action& action) {
  if (objection(action)) return false;
  apply(action);
  return true;
}

void World::judge_synchrony(Objection breach, View view) {
  if (!breach || monitor_.is_violated(*synchrony_index_)) return;
  const std::string complaint = fmt::format(
      "with GST before view {}, view {} breaks the guarantee that {}", *setup_.gst, view, *breach);
  monitor_.rule(*synchrony_index_, false, complaint, view, card_);
}

void World::let_network_heal() {
  std::vector<Input> inputs;
  const Healing healing = heal(*this, &inputs);
  for (const Input& input : inputs) apply(input);
  has_healed_ = true;
  if (!synchrony_index_) return;
  const bool recovers = healing.stuck.empty();
  monitor_.rule(*synchrony_index_, recovers, recovers ? "" : healing.in_words(), healing.goal - 1,
                card_);
}

Effects World::handle(const Input& input) {
  if (synchrony_index_)
    judge_synchrony(synchrony_.objection(setup_, actors_, input),
                    std::max<View>(view_of(input.event), 1));
  started_.insert(input.replica);
  const View passed = synchrony_.passed(input.replica);
  Actor& actor = actors_[input.replica];
  if (actor.is_restart(input.event)) ++restarts_;
  const ObservedStep step(*model_->protocol, wanted_, input.replica, actor, input.event);
  synchrony_.record_input(setup_, actors_, input);
  Effects effects = actor.handle(*model_->protocol, setup_.config, input.event);
  synchrony_.record_effects(setup_, actors_, input, effects);
  if (const auto view = synchrony_.view_cut_short(); view && synchrony_index_) {
    judge_synchrony("after GST, an honest leader's proposal arrives before any timeout of its view",
                    *view);
  }
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) publish(send->message);
  }
  if (honest_.contains(input.replica)) {
    const View view = std::max(newest_view_, view_of_timeout(input.event, passed));
    step.for_each_fact(effects, [&](const auto& fact) { monitor_.observe(fact, view, card_); });
    if (synchrony_.passed(input.replica) > std::max(passed, ended_view_)) end_views();
  }
  return effects;
}

Block World::as_new(const Block& block) const {
  if (signatures_.find(block) == nullptr) return block;
  BlockContent twin = block.content();
  twin.batch = {signatures_.blocks_of(twin.view).size()};
  return seal(std::move(twin));
}

void World::announce(const Block& block) {
  if (!signatures_.add(block)) return;
  const Proposed fact{block, honest_.contains(block.proposer()), setup_.after_gst(block.view())};
  monitor_.observe(fact, std::max(newest_view_, block.view()), card_);
}

void World::publish(const Message& message) {
  if (const auto* proposal = std::get_if<Proposal>(&message)) {
    newest_view_ = std::max(newest_view_, proposal->block.view());
    announce(proposal->block);
  } else if (const auto* vote = std::get_if<Vote>(&message)) {
    newest_view_ = std::max(newest_view_, vote->block.view());
    signatures_.add(*vote);
  } else {
    signatures_.add(std::get<NewView>(message));
  }
}

void World::end_views() {
  const View first = ended_view_;
  for (const View last = synchrony_.ended(); ended_view_ < last;) {
    // Without GST the views of a gap are all alike, so a long one is told by its two ends.
    constexpr View told_at_each_end = 1'000;
    const View told = model_->properties.empty() ? 0 : told_at_each_end;
    if (!setup_.gst && ended_view_ - first == told && last - ended_view_ > told + 1)
      ended_view_ = last - told - 1;
    const View view = ++ended_view_;
    // Once a guarantee is broken, no stall is blamed on the protocol.
    const bool is_breached = synchrony_index_ && monitor_.is_violated(*synchrony_index_);
    const Stall stall = is_breached ? Stall::none : synchrony_.stall(view);
    if (synchrony_index_ && setup_.honest_after_gst(view))
      monitor_.rule(*synchrony_index_, true, "", view, card_);
    const ViewEnded fact{view, setup_.honest_after_gst(view), stall, honest_};
    monitor_.observe(fact, view, card_);
  }
}

Digest World::fingerprint() const {
  Hasher hasher;
  hasher.add(started_, down_, signatures_, synchrony_, monitor_);
  // Checkpoints hold the fingerprints of runs without restarts.
  if (restarts_ > 0) hasher.add(restarts_);
  for (const ReplicaId replica : live()) actors_[replica].hash(*model_->protocol, hasher);
  return hasher.finish();
}

void play(World& world, std::span<const Action> actions) {
  for (const Action& action : actions) {
    if (world.attempt(action)) continue;
    throw IllegalRun(fmt::format("a run that was found is illegal in view {}: {}", view_of(action),
                                 *world.objection(action)));
  }
}

World play(const Model& model, const Run& run) {
  World world(model, run.setup);
  play(world, run.actions);
  return world;
}

}  // namespace beegees
