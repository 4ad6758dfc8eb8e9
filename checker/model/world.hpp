#pragma once

#include "checker/model/monitor.hpp"
#include "checker/model/signatures.hpp"
#include "checker/model/synchrony.hpp"

namespace beegees {

class World;

/// Follows all that happens in a world.
class WorldObserver {
 public:
  virtual ~WorldObserver() = default;

  /// The world has just carried out `action`.
  virtual void on_action(const World& world, const Action& action, const Effects& effects) = 0;
  /// Without one, violations come with no explanation.
  virtual BlockNamer namer() { return {}; }
};

/// One run, an action at a time, with no shortcuts. It is the definition of the model: the engines
/// search for runs, and a world says whether one is legal and what it does to the properties.
class World {
 public:
  /// `model` and `observer` must outlive the world. No replica has started yet.
  World(const Model& model, Setup setup, WorldObserver* observer = nullptr);

  /// Why `action` cannot happen now: a forged signature, a timer that is not set, a broken GST
  /// guarantee, and so on. In a model with `synchrony`, a broken guarantee violates that instead.
  Objection objection(const Action& action) const;

  /// Carries out an action to which there is no objection, and returns the replica's effects.
  Effects apply(const Action& action);
  /// Carries out `action` unless there is an objection, and returns whether it did.
  bool attempt(const Action& action);
  /// Makes the block for a `Forge`.
  Block seal(BlockContent content) const {
    return model_->protocol->seal(setup_.config, std::move(content));
  }

  /// `block` or, if that was made before, a twin that differs from it in the batch alone.
  Block as_new(const Block& block) const;

  const Model& model() const { return *model_; }
  const Setup& setup() const { return setup_; }
  /// A Byzantine replica's actor is never started.
  const Actor& actor(ReplicaId replica) const { return actors_[replica]; }
  /// The replicas that have started and not crashed.
  ReplicaSet live() const { return started_ - down_; }
  std::size_t restarts() const { return restarts_; }
  const Signatures& signatures() const { return signatures_; }
  const Synchrony& synchrony() const { return synchrony_; }
  const Monitor& monitor() const { return monitor_; }
  /// In the order of `Model::properties`.
  std::span<const Score> scores() const { return {card_.scores.data(), card_.scores.size()}; }
  /// The last view whose end the properties have seen.
  View ended_view() const { return ended_view_; }

  /// Equal for two worlds of one setup only if they have the same futures.
  Digest fingerprint() const;

 private:
  Objection input_objection(const Input& input) const;
  Objection forgery_objection(const Block& block) const;
  void judge_synchrony(Objection breach, View view);
  void let_network_heal();
  Effects handle(const Input& input);
  void announce(const Block& block);
  void publish(const Message& message);
  void end_views();

  const Model* model_;
  WorldObserver* observer_;
  Setup setup_;
  ReplicaSet honest_;
  ReplicaSet started_;
  ReplicaSet down_;
  std::vector<Actor> actors_;
  Signatures signatures_;
  Synchrony synchrony_;
  Monitor monitor_;
  FactKinds wanted_;
  Scorecard card_;
  View newest_view_ = 0;  // of a block that a running replica has made or voted for
  View ended_view_ = 0;
  std::size_t restarts_ = 0;
  std::optional<std::size_t> synchrony_index_;  // among the properties
  bool has_healed_ = false;
};

/// The view that a timeout belongs to, or 0 if `event` is none. For a replica that has `passed` the
/// timer's view already, giving it up is the start of the next.
View view_of_timeout(const Event& event, View passed);

class IllegalRun : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Plays actions that an engine has found. Throws `IllegalRun` if the world objects.
void play(World& world, std::span<const Action> actions);
World play(const Model& model, const Run& run);

}  // namespace beegees
