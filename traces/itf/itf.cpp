// A state holds what its event did, and never the history: the file grows with the run, and not
// with its square.

#include "traces/itf/itf.hpp"

#include <map>

#include <fmt/format.h>

#include "traces/itf/values.hpp"
#include "traces/json/compose.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace itf {
namespace {

using json::array_of;
using json::object_of;

/// An action's name and its arguments, of which those that it does not have are empty.
struct NamedAction {
  std::string_view name;
  std::string setup{};
  std::string replica{};
  std::string message{};
  std::string view{};
  std::string request{};

  std::string picks(Layout layout) const {
    return object_of({{"setup", option(setup, layout)},
                      {"replica", option(replica, layout)},
                      {"message", option(message, layout)},
                      {"view", option(view, layout)},
                      {"request", option(request, layout)}});
  }
};

std::string picks_type(Layout layout) {
  return fmt::format("{{ setup: {0}, replica: {2}, message: {1}, view: {2}, request: {2} }}",
                     option_type(setup_type(layout), layout), option_type(message_type(), layout),
                     option_type("Int", layout));
}

NamedAction action_of(const Values& values, const Trace::Step& step) {
  NamedAction action = step.visit(
      Overloaded{[](const Start&) { return NamedAction{"start"}; },
                 [](const Proposal&) { return NamedAction{"receiveProposal"}; },
                 [](const Vote&) { return NamedAction{"receiveVote"}; },
                 [](const NewView&) { return NamedAction{"receiveNewView"}; },
                 [](const Timer& timer) {
                   const bool is_view = timer.kind == Timer::Kind::view;
                   return NamedAction{.name = is_view ? "viewTimeout" : "leaderTimeout",
                                      .view = integer(timer.view)};
                 },
                 [](const Request& request) {
                   return NamedAction{.name = "receiveRequest", .request = integer(request.id)};
                 },
                 [](const Crash&) { return NamedAction{"crash"}; },
                 [](const Trace::Restart&) { return NamedAction{"restart"}; },
                 [](const Heal&) { return NamedAction{"heal"}; },
                 [](const Forge&) { return NamedAction{"forge"}; }});
  action.replica = integer(step.replica);
  if (const auto message = step.message()) action.message = values.message(*message);
  return action;
}

/// The value, or the type, of each variable.
struct Variables {
  std::string action{};
  std::string picks{};
  std::string made{};
  std::string effects{};
  std::string replicas{};
  std::string violated{};

  std::string object(std::string meta = {}) const {
    return object_of({{"#meta", std::move(meta)},
                      {"mbt::actionTaken", action},
                      {"mbt::nondetPicks", picks},
                      {"made", made},
                      {"effects", effects},
                      {"replicas", replicas},
                      {"violated", violated}});
  }
};

constexpr std::string_view variable_names =
    R"(["mbt::actionTaken","mbt::nondetPicks","made","effects","replicas","violated"])";

std::string meta_of(const Trace& trace, Layout layout) {
  const Variables types{.action = string("Str"),
                        .picks = string(picks_type(layout)),
                        .made = string(fmt::format("Seq({})", block_type())),
                        .effects = string(fmt::format("Seq({})", effect_type())),
                        .replicas = string("Int -> " + state_type()),
                        .violated = string("Set(Str)")};
  const Heading& heading = trace.heading;
  return object_of({{"format", string("ITF")},
                    {"source", string(rules_in_words(heading.protocol, heading.mutations))},
                    {"description", string(heading.description)},
                    {"layout", string(fmt::format("beegees-itf/{}", static_cast<int>(layout)))},
                    {"varTypes", types.object()}});
}

/// Writes the states in order, each from the one before.
class States {
 public:
  States(const Trace& trace, Layout layout) : trace_(trace), values_{trace, layout} {
    for (const ReplicaId id : trace.setup.running()) replicas_[id] = values_.state({});
  }

  std::string initial() const { return state(0, {"init", values_.setup()}, {}, {}); }

  std::string after(std::size_t index) {
    const Trace::Step& step = trace_.steps[index];
    if (!step.get<Forge>()) {
      replicas_[step.replica] = values_.state(step);
    }
    std::vector<std::string> made;
    for (; next_block_ < trace_.blocks.size(); ++next_block_) {
      if (trace_.blocks[next_block_].made_at > index) break;
      made.push_back(values_.block(trace_.blocks[next_block_].block));
    }
    std::vector<std::string> effects;
    for (const Effect& effect : step.effects) {
      std::string value = values_.effect(effect);
      if (!value.empty()) effects.push_back(std::move(value));
    }
    return state(index + 1, action_of(values_, step), made, effects);
  }

 private:
  std::string state(std::size_t steps_done, const NamedAction& action,
                    const std::vector<std::string>& made,
                    const std::vector<std::string>& effects) const {
    std::vector<std::string> violated;
    for (const Account::Outcome& outcome : trace_.outcomes) {
      if (outcome.verdict == Verdict::violated && outcome.step < steps_done) {
        violated.push_back(chosen_name(outcome.property, values_.layout));
      }
    }
    const auto entry = [](const auto& replica) {
      return fmt::format("[{},{}]", integer(replica.first), replica.second);
    };
    const Variables variables{.action = string(action.name),
                              .picks = action.picks(values_.layout),
                              .made = array_of(made, std::identity{}),
                              .effects = array_of(effects, std::identity{}),
                              .replicas = object_of({{"#map", array_of(replicas_, entry)}}),
                              .violated = set(array_of(violated, std::identity{}))};
    return variables.object(object_of({{"index", std::to_string(steps_done)}}));
  }

  const Trace& trace_;
  Values values_;
  std::map<ReplicaId, std::string> replicas_;
  std::size_t next_block_ = 1;
};

}  // namespace
}  // namespace itf

std::string write_itf(const Trace& trace, itf::Layout layout) {
  std::string text = fmt::format("{{\"#meta\":{},\n\"vars\":{},\n", itf::meta_of(trace, layout),
                                 itf::variable_names);
  if (trace.loop_start) text += fmt::format("\"loop\":{},\n", *trace.loop_start + 1);

  itf::States states(trace, layout);
  text += "\"states\":[\n" + states.initial();
  for (std::size_t step = 0; step < trace.steps.size(); ++step) text += ",\n" + states.after(step);
  return text += "\n]}\n";
}

}  // namespace beegees
