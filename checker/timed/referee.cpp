#include "checker/timed/referee.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace beegees::timed {
namespace {

View view_of_input(const Input& input) {
  return std::visit(
      Overloaded{[](const Timer& timer) { return timer.view; },
                 [](const Start&) { return View{1}; }, [](const Request&) { return View{1}; },
                 [](const auto& message) { return view_of(Message{message}); }},
      input.event);
}

}  // namespace

Referee::Referee(const Model& model, const Setup& setup)
    : rules_alone_{model.protocol_name, model.mutations, model.protocol, {}},
      world_(rules_alone_, setup),
      monitor_(model),
      card_(model),
      violated_at_(model.properties.size(), 0),
      run_{setup} {
  card_.namer = [](const Block& block) {
    return block.is_genesis() ? "genesis" : fmt::format("a block of view {}", block.view());
  };
}

void Referee::see(const Action& action) {
  run_.actions.push_back(action);
  if (const auto* input = std::get_if<Input>(&action)) {
    if (const Objection objection = world_.objection(action)) {
      note_breach(view_of_input(*input), *objection);
    }
    judge(*input, world_.apply(*input));
  } else {
    world_.apply(action);
    if (const auto* forge = std::get_if<Forge>(&action)) judge(forge->block);
  }
  for (std::size_t i = 0; i < violated_at_.size(); ++i) {
    if (violated_at_[i] == 0 && monitor_.is_violated(i)) violated_at_[i] = run_.actions.size();
  }
}

void Referee::note_breach(View view, std::string_view guarantee) {
  if (!breach_) breach_ = {view, run_.actions.size(), guarantee};
}

void Referee::judge(const Block& proposed) {
  const Setup& setup = run_.setup;
  const Proposed fact{proposed, setup.is_honest(proposed.proposer()),
                      setup.after_gst(proposed.view())};
  monitor_.observe(fact, std::max(newest_view_, proposed.view()), card_);
}

void Referee::judge(const Input& input, const Effects& effects) {
  for (const Effect& effect : effects) {
    if (const auto* vote = sent<Vote>(effect)) {
      newest_view_ = std::max(newest_view_, vote->block.view());
    } else if (const auto* proposal = sent<Proposal>(effect)) {
      newest_view_ = std::max(newest_view_, proposal->block.view());
      judge(proposal->block);
    }
  }
  const Setup& setup = run_.setup;
  if (!setup.is_honest(input.replica)) return;
  saw_commit_ |= std::ranges::any_of(
      effects, [](const Effect& effect) { return std::holds_alternative<Commit>(effect); });
  monitor_.observe_effects(input.replica, input.event, effects, newest_view_, card_);
  while (ended_view_ < world_.ended_view()) {
    const View view = ++ended_view_;
    const ReplicaSet honest = setup.honest();
    // A stall is the protocol's fault only if network and timers did their part.
    const Stall stall = breach_ ? Stall::none : world_.synchrony().stall(view);
    monitor_.observe(ViewEnded{view, setup.honest_after_gst(view), stall, honest}, view, card_);
  }
}

}  // namespace beegees::timed
