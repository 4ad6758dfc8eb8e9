#include "checker/replay/described_states.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// Empty for an empty list.
std::string value_in_words(const StateField::Value& value, const BlockNamer& name_of) {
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
    const Sketch sketch = protocol.sketch(actor.state());
    if (protocol.summarizes()) {
      const auto& earlier = sketch.earlier_votes;
      fields.push_back({"block to report", sketch.reported});
      fields.push_back({"earlier votes", std::vector(earlier.begin(), earlier.end())});
      if (!sketch.lock.is_genesis()) fields.push_back({"lock", sketch.lock});
    }
    fields.push_back({"last commit", protocol.summarizes() ? sketch.committed : committed_});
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

class StateDescriber final : public WorldObserver {
 public:
  StateDescriber(Account& account, std::vector<bool> is_wanted)
      : account_(account),
        is_wanted_(std::move(is_wanted)),
        observed_(account.trace.setup.config.replicas) {}

  void on_action(const World& world, const Action& action, const Effects& effects) override {
    const std::size_t step = steps_++;
    const auto* input = std::get_if<Input>(&action);
    if (input == nullptr || step >= is_wanted_.size()) return;
    observed_[input->replica].note(input->event, effects);
    if (!is_wanted_[step]) return;
    std::vector<Account::Field>& fields = account_.fields[step];
    for (const auto& [name, value] : fields_of(world, input->replica)) {
      std::string words = value_in_words(value, names_);
      if (!words.empty()) fields.push_back({name, std::move(words)});
    }
  }

 private:
  // A mistake in `describe` must not cost the user the story.
  StateFields fields_of(const World& world, ReplicaId replica) const try {
    const Protocol& protocol = *world.model().protocol;
    const Actor& actor = world.actor(replica);
    std::optional<StateFields> own = protocol.describe(actor.state());
    return own ? *std::move(own) : observed_[replica].fields(protocol, actor);
  } catch (const detail::ProtocolError& error) {
    return {{"error", error.what()}};
  }

  Account& account_;
  const BlockNamer names_ = names_in(account_);
  std::vector<bool> is_wanted_;     // by step
  std::vector<Observed> observed_;  // by replica
  std::size_t steps_ = 0;
};

/// Each restart, and its replica's step before it.
std::vector<bool> steps_around_restarts(const Trace& trace) {
  std::vector<bool> is_wanted(trace.steps.size());
  std::vector<std::size_t> last_steps(trace.setup.config.replicas);
  for (std::size_t index = 0; const trace::Step& step : trace.steps) {
    if (std::holds_alternative<trace::Restart>(step.event))
      is_wanted[index] = is_wanted[last_steps[step.replica]] = true;
    if (!std::holds_alternative<trace::Heal>(step.event)) last_steps[step.replica] = index;
    ++index;
  }
  return is_wanted;
}

}  // namespace

void describe_states(const Model& model, const Run& run, StatesWanted wanted, Account& account) {
  std::vector<bool> is_wanted = wanted == StatesWanted::all
                                    ? std::vector(account.trace.steps.size(), true)
                                    : steps_around_restarts(account.trace);
  if (std::ranges::count(is_wanted, true) == 0) return;
  StateDescriber describer(account, std::move(is_wanted));
  const Model rules = model.with({}).with_synchrony();
  World world(rules, run.setup, &describer);
  // Only rules that are not deterministic fail to repeat themselves.
  for (const Action& action : run.actions) {
    if (!world.attempt(action)) return;
  }
}

}  // namespace beegees
