#include "checker/model/world.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

namespace beegees {

View view_of_timeout(const Event& event, View passed) {
  const auto* timer = std::get_if<Timer>(&event);
  if (timer == nullptr || timer->kind != Timer::Kind::view) return 0;
  return timer->view <= passed ? timer->view + 1 : timer->view;
}

World::World(const Model& model, Setup setup, WorldObserver* observer)
    : model_(&model),
      observer_(observer),
      setup_(std::move(setup)),
      honest_(setup_.honest()),
      synchrony_(setup_),
      monitor_(model),
      wanted_(model.properties),
      card_(model, setup_.config.replicas) {
  if (observer_ != nullptr) card_.namer = observer_->namer();
  nodes_.reserve(setup_.config.replicas);
  for (ReplicaId id = 0; id < setup_.config.replicas; ++id)
    nodes_.emplace_back(*model.protocol, id);
}

Objection World::objection(const Action& action) const {
  if (const auto* input = std::get_if<Input>(&action)) return input_objection(*input);
  if (const auto* forge = std::get_if<Forge>(&action)) return forgery_objection(forge->block);
  const ReplicaId replica = std::get<Crash>(action).replica;
  if (!setup_.crashed.contains(replica)) return "that replica is not one of those that may crash";
  if (down_.contains(replica)) return "that replica has crashed already";
  return std::nullopt;
}

Objection World::input_objection(const Input& input) const {
  if (input.replica >= nodes_.size()) return "there is no such replica";
  if (setup_.byzantine.contains(input.replica)) return "a Byzantine replica does not run the rules";
  if (down_.contains(input.replica)) return "that replica has crashed";
  if (started_.contains(input.replica) == std::holds_alternative<Start>(input.event)) {
    return "a replica starts once, before anything else";
  }
  const auto unless = [](bool fine, std::string_view reason) {
    return fine ? Objection{} : reason;
  };
  const Objection objection = std::visit(
      Overloaded{[&](const Proposal& proposal) {
                   return unless(signatures_.find(proposal.block) != nullptr,
                                 "that block was never made");
                 },
                 [&](const Vote& vote) {
                   return unless(signatures_.can_obtain(vote, setup_.byzantine),
                                 "that vote was never cast");
                 },
                 [&](const NewView& new_view) {
                   return unless(signatures_.can_obtain(new_view, setup_.byzantine),
                                 "that New-view needs a signature that was never made");
                 },
                 [&](const Timer& timer) {
                   return unless(nodes_[input.replica].is_armed(timer), "that timer is not set");
                 },
                 [](const auto&) { return Objection{}; }},
      input.event);
  return objection ? objection : synchrony_.objection(setup_, nodes_, input);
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
  return effects;
}

bool World::attempt(const Action& action) {
  if (objection(action)) return false;
  apply(action);
  return true;
}

void World::force(const Action& action) {
  if (const Objection reason = objection(action)) {
    was_forced_ = true;
    if (observer_ != nullptr) observer_->on_objection(action, *reason);
  }
  apply(action);
}

Effects World::handle(const Input& input) {
  started_.insert(input.replica);
  const View passed = synchrony_.passed(input.replica);
  Node& node = nodes_[input.replica];
  const ObservedStep step(*model_->protocol, wanted_, input.replica, node, input.event);
  Effects effects = node.handle(*model_->protocol, setup_.config, input.event);
  synchrony_.record(setup_, input, effects);
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) publish(send->message);
  }
  if (honest_.contains(input.replica)) {
    const View view = std::max(newest_view_, view_of_timeout(input.event, passed));
    step.for_each_fact(effects, [&](const auto& fact) { monitor_.observe(fact, view, card_); });
    if (passed == ended_view_ && synchrony_.passed(input.replica) > ended_view_) end_views();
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
  std::visit(Overloaded{[&](const Proposal& proposal) {
                          newest_view_ = std::max(newest_view_, proposal.block.view());
                          announce(proposal.block);
                        },
                        [&](const Vote& vote) {
                          newest_view_ = std::max(newest_view_, vote.block.view());
                          signatures_.add(vote);
                        },
                        [&](const NewView& new_view) { signatures_.add(new_view); }},
             message);
}

void World::end_views() {
  for (const View last = synchrony_.ended(); ended_view_ < last;) {
    const View view = ++ended_view_;
    const Stall stall = was_forced_ ? Stall::none : synchrony_.stall(view);
    const ViewEnded fact{view, setup_.honest_after_gst(view), stall, honest_};
    monitor_.observe(fact, view, card_);
  }
}

Digest World::fingerprint() const {
  Hasher hasher;
  hasher.add(started_, down_, signatures_, synchrony_, monitor_);
  for (const ReplicaId replica : live()) nodes_[replica].hash(*model_->protocol, hasher);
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
