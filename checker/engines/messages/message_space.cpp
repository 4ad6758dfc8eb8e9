// docs/internals/architecture.md has the argument for each of the few things that this engine
// leaves out.

#include "checker/engines/messages/message_space.hpp"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "checker/engines/messages/enabled_actions.hpp"
#include "traces/input_error.hpp"

namespace beegees::messages {
namespace {

Setup& add_copy(std::vector<Setup>& setups, const Setup& setup) {
  constexpr std::size_t max_setups = 100'000;
  if (setups.size() == max_setups) {
    throw InputError("too many schedules for the messages engine; give --leaders a list");
  }
  return setups.emplace_back(setup);
}

std::vector<std::optional<View>> gst_choices(const GstPolicy& policy, View last) {
  if (policy.kind == GstPolicy::Kind::fixed) return {policy.view};
  std::vector<std::optional<View>> choices{std::nullopt};
  for (View view = 1; view <= last && policy.kind == GstPolicy::Kind::any; ++view) {
    choices.emplace_back(view);
  }
  return choices;
}

/// Every placement of the faulty replicas, with every leader schedule and GST up to view `last`.
std::vector<Setup> all_setups(const Bounds& bounds, View last) {
  std::vector<Setup> setups;
  for (const Setup& placement : fault_placements(bounds)) {
    for (const auto& gst : gst_choices(bounds.gst, last)) add_copy(setups, placement).gst = gst;
  }
  for (View view = 1; view <= last; ++view) {
    std::vector<Setup> longer;
    for (const Setup& setup : setups) {
      const ReplicaId previous = view > 1 ? setup.config.leaders.back() : 0;
      for (const ReplicaId leader : bounds.leaders.candidates(bounds.replicas, view, previous)) {
        add_copy(longer, setup).config.leaders.push_back(leader);
      }
    }
    setups = std::move(longer);
  }
  return setups;
}

struct MessageSpace final : StateSpace {
  MessageSpace(const Model& checked, Terms fixed) : model(checked), terms(std::move(fixed)) {}

  std::unique_ptr<Explorer> explorer() const override;

  /// The first step: every running replica starts.
  Run start_of(Choice setup) const {
    Run run{setups.at(setup)};
    for (const ReplicaId id : run.setup.running()) run.actions.emplace_back(Input{id, Start{}});
    return run;
  }

  const Model& model;
  Terms terms;
  std::vector<Setup> setups = all_setups(terms.bounds, terms.last);
};

Digest key_of(Choice setup, const World& world) { return digest_of(setup, world.fingerprint()); }

/// Adds the step that `choice` makes to `after`. `before` has the scores before it.
void add_step(Choice setup, Choice choice, std::span<const Score> before, const World& after,
              Expansion& out) {
  ++out.transitions;
  out.successors.push_back({key_of(setup, after), choice});
  for (std::size_t i = 0; i < before.size(); ++i) {
    const Score& score = after.scores()[i];
    ensure(score.tests >= before[i].tests && score.violated >= before[i].violated,
           "a step undoes no test and no violation");
    out.scores[i].tests += score.tests - before[i].tests;
    if (score.violated && !before[i].violated && !out.violated_by[i]) out.violated_by[i] = choice;
    if (score.reached && !before[i].reached) out.scores[i].reached = true;
  }
}

class MessageExplorer final : public Explorer {
 public:
  explicit MessageExplorer(const MessageSpace& space) : space_(space) {}

  void expand(Path path, Purpose purpose, const std::atomic<bool>& stop, Expansion& out) override {
    out.clear(space_.model.properties.size());
    if (path.empty()) {
      const std::vector<Score> blank(out.scores.size());
      for (Choice setup = 0; setup < space_.setups.size() && !stop; ++setup) {
        add_step(setup, setup, blank, play(space_.model, space_.start_of(setup)), out);
      }
    } else {
      EnabledActions& actions = walk(path);
      out.key = key_of(path.front(), actions.world());
      for (const Choice choice : actions.useful()) {
        if (stop) return;
        next_ = actions.world();
        next_->apply(actions.at(choice));
        add_step(path.front(), choice, actions.world().scores(), *next_, out);
      }
    }
    if (purpose == Purpose::judge) out.successors.clear();
  }

  Run run_along(Path path, Purpose /*last*/) override {
    if (path.empty()) return {};
    Run run = space_.start_of(path.front());
    for (std::size_t length = 1; length < path.size(); ++length) {
      run.actions.push_back(walk(path.first(length)).at(path[length]));
    }
    return run;
  }

 private:
  EnabledActions& walk(Path path) {
    const auto shared =
        static_cast<std::size_t>(std::ranges::mismatch(path, walked_).in1 - path.begin());
    while (trail_.size() > shared) trail_.pop_back();
    walked_.resize(shared);
    for (const Choice choice : path.subspan(shared)) {
      World world =
          trail_.empty() ? play(space_.model, space_.start_of(choice)) : trail_.back().world();
      if (!trail_.empty())
        ensure(world.attempt(trail_.back().at(choice)), "each step of a path is legal");
      trail_.emplace_back(space_.terms, std::move(world));
      walked_.push_back(choice);
    }
    return trail_.back();
  }

  const MessageSpace& space_;
  std::vector<Choice> walked_;
  std::deque<EnabledActions> trail_;  // after each of those choices
  std::optional<World> next_;         // kept for its buffers
};

std::unique_ptr<Explorer> MessageSpace::explorer() const {
  return std::make_unique<MessageExplorer>(*this);
}

}  // namespace

std::unique_ptr<StateSpace> make_space(const Model& model, const Bounds& bounds,
                                       const Assumptions& assumptions, View last) {
  for (const Property* property : model.properties) {
    if (property->kind != PropertyKind::recurrence) continue;
    throw InputError(fmt::format(
        "{} needs --engine views: the messages engine keeps view numbers, so it sees no cycle",
        property->name));
  }
  return std::make_unique<MessageSpace>(model, Terms{bounds, assumptions, last});
}

}  // namespace beegees::messages
