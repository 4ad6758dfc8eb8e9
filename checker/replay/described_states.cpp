#include "checker/replay/described_states.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/model/mortal_rules.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// Empty for an empty list.
std::string value_in_words(const StateField::Value& value, const Trace& trace) {
  const auto name_of = std::bind_front(&Trace::name_of, &trace);
  const auto signed_by = [&](const Block& block, const ReplicaSet& signers) {
    return name_of(block) + (signers.empty() ? "" : " from " + ids_in_words(signers));
  };
  const auto each = [](const auto& items, const auto& in_words) {
    std::string words;
    for (const auto& item : items) words += (words.empty() ? "" : ", ") + in_words(item);
    return words;
  };
  return std::visit(
      Overloaded{[](bool flag) { return std::string(flag ? "yes" : "no"); },
                 [](std::uint64_t number) { return std::to_string(number); },
                 [](const std::string& text) { return text; },
                 [&](const Block& block) { return name_of(block); },
                 [&](const std::vector<Block>& blocks) { return each(blocks, name_of); },
                 [](const ReplicaSet& replicas) { return ids_in_words(replicas); },
                 [&](const Certificate& qc) { return signed_by(qc.block, qc.voters); },
                 [&](const Tally& tally) {
                   return each(tally, [&](const Tally::Entry& entry) {
                     return signed_by(entry.block, entry.voters);
                   });
                 },
                 [&](const Reports& reports) {
                   return each(reports, [&](const Report& report) {
                     return signed_by(report.block, {report.sender});
                   });
                 }},
      value);
}

using Fields = std::vector<Account::Field>;

// A mistake in `describe` must not cost the user the story.
Fields own_fields_or(const std::function<StateFields()>& otherwise, const Protocol& protocol,
                     const Actor& actor, const Trace& trace) try {
  const std::optional<StateFields> own = protocol.describe(actor.state());
  Fields fields;
  for (const auto& [name, value] : own ? *own : otherwise()) {
    std::string words = value_in_words(value, trace);
    if (!words.empty()) fields.push_back({name, std::move(words)});
  }
  return fields;
} catch (const detail::ProtocolError& error) {
  return {{"error", error.what()}};
}

void add_sketch(const Protocol& protocol, const Actor& actor, StateFields& fields) {
  if (!protocol.summarizes()) return;
  const auto [reported, earlier, lock, committed] = protocol.sketch(actor.state());
  fields.push_back({"block to report", reported});
  fields.push_back({"earlier votes", std::vector(earlier.begin(), earlier.end())});
  if (!lock.is_genesis()) fields.push_back({"lock", lock});
  fields.push_back({"last commit", committed});
}

/// What a replica was seen to get and do. It stands in where a protocol has no `describe`.
class Observed {
 public:
  void note(const Event& event, const Effects& effects) {
    if (is_view_timer(event)) timed_out_ = std::get<Timer>(event).view;
    if (const auto* vote = std::get_if<Vote>(&event))
      votes_[view_of(*vote)].add(vote->voter, vote->block);
    if (const auto* new_view = std::get_if<NewView>(&event))
      new_views_[new_view->report.view].push_back(new_view->report);
    for (const Effect& effect : effects) {
      if (const auto* vote = sent<Vote>(effect)) voted_ = vote->block;
      if (const auto* commit = std::get_if<Commit>(&effect)) committed_ = commit->block;
    }
  }

  StateFields fields(const Protocol& protocol, const Actor& actor) const {
    const View view = actor.view_timer();
    StateFields fields{{"view", view}, {"view given up", timed_out_}, {"last vote sent", voted_}};
    add_sketch(protocol, actor, fields);
    if (!protocol.summarizes()) fields.push_back({"last commit", committed_});
    const auto add_mail = [&](const char* kind, const auto& by_view) {
      for (auto mail = by_view.lower_bound(view); mail != by_view.end(); ++mail)
        fields.push_back({fmt::format("{} received for view {}", kind, mail->first), mail->second});
    };
    add_mail("votes", votes_);
    add_mail("New-views", new_views_);
    return fields;
  }

 private:
  View timed_out_ = 0;
  Block voted_;
  Block committed_;
  std::map<View, Tally> votes_;
  std::map<View, Reports> new_views_;
};

std::string value_in(const Fields& fields, const std::string& name) {
  const auto found = std::ranges::find(fields, name, &Account::Field::name);
  return found != fields.end() ? found->value : "none";
}

std::vector<std::string> changes_between(const Fields& before, const Fields& after) {
  std::vector<std::string> changes;
  for (const Fields* fields : {&before, &after}) {
    for (const auto& [name, value] : *fields) {
      if (value_in(before, name) == value_in(after, name)) continue;
      std::string change =
          fmt::format("\"{}\" from {} to {}", name, value_in(before, name), value_in(after, name));
      if (std::ranges::count(changes, change) == 0) changes.push_back(std::move(change));
    }
  }
  return changes;
}

class StateDescriber final : public WorldObserver {
 public:
  StateDescriber(Trace& trace, StatesWanted wanted)
      : trace_(trace), wanted_(wanted), observed_(trace.setup.config.replicas) {}

  /// Call it before the world carries out `action`.
  void expect(const World& world, const Action& action) {
    const auto* input = std::get_if<Input>(&action);
    if (input != nullptr && world.actor(input->replica).is_restart(input->event))
      before_restart_ = in_words(world, input->replica);
  }

  void on_action(const World& world, const Action& action, const Effects& effects) override {
    const std::size_t step = steps_++;
    const auto* input = std::get_if<Input>(&action);
    if (input == nullptr || step >= trace_.steps.size() || death_in(world, action) != nullptr)
      return;
    observed_[input->replica].note(input->event, effects);
    if (wanted_ == StatesWanted::all) trace_.fields[step] = in_words(world, input->replica);
    if (!trace_.steps[step].is_restart) return;
    const Fields after = in_words(world, input->replica);
    const auto changes = changes_between(before_restart_, after);
    if (changes.empty()) return;
    std::erase_if(before_restart_, [&](const Account::Field& field) {
      return value_in(after, field.name) == field.value;
    });
    trace_.losses[step] = {input->replica, "The restart changes " + list_in_words(changes) + ".",
                           std::exchange(before_restart_, {})};
  }

 private:
  Fields in_words(const World& world, ReplicaId replica) const {
    const Protocol& protocol = *world.model().protocol;
    const Actor& actor = world.actor(replica);
    const auto observed = [&] { return observed_[replica].fields(protocol, actor); };
    return own_fields_or(observed, protocol, actor, trace_);
  }

  Trace& trace_;
  StatesWanted wanted_;
  std::vector<Observed> observed_;  // by replica
  std::size_t steps_ = 0;
  Fields before_restart_;
};

}  // namespace

Fields describe_state(const Protocol& protocol, const Actor& actor, const Trace& trace) {
  const auto sketched = [&] {
    StateFields fields{{"view", actor.view_timer()}};
    add_sketch(protocol, actor, fields);
    return fields;
  };
  return own_fields_or(sketched, protocol, actor, trace);
}

void describe_states(const Model& model, StatesWanted wanted, Trace& trace) {
  if (wanted != StatesWanted::all && std::ranges::none_of(trace.steps, &Trace::Step::is_restart))
    return;
  StateDescriber describer(trace, wanted);
  const Model rules = with_mortal_rules(model.with({}).with_synchrony());
  World world(rules, trace.setup, &describer);
  // Only rules that are not deterministic fail to repeat themselves.
  for (const Action& action : trace.run().actions) {
    describer.expect(world, action);
    if (!world.attempt(action)) return;
  }
}

}  // namespace beegees
