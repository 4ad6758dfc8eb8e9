#include <unordered_set>

#include "checker/replay/players.hpp"

namespace beegees {
namespace {

/// Replicas that answer each event with the effects that a trace has for it.
class RecordedRules {
 public:
  struct State {
    ReplicaId id = 0;
    std::size_t next_step = 0;

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const { hasher.add(id, next_step); }
  };

  RecordedRules(Trace trace, std::shared_ptr<const Protocol> corrected)
      : trace_(std::move(trace)), corrected_(std::move(corrected)) {
    for (const Trace::Step& step : trace_.steps) {
      for (const Effect& effect : step.effects) {
        if (const auto* vote = sent<Vote>(effect)) accepted_.insert(vote->block.digest());
      }
    }
  }

  static State initial(ReplicaId id) { return {id}; }

  Transition<State> step(const Config& /*config*/, State state, const Event& event) const {
    for (std::size_t index = state.next_step; index < trace_.steps.size(); ++index) {
      const Trace::Step& step = trace_.steps[index];
      const auto* input = std::get_if<Input>(&step.action);
      if (input != nullptr && input->replica == state.id && input->event == event)
        return {{state.id, index + 1}, {step.effects.begin(), step.effects.end()}};
    }
    return {state};
  }

  Transition<State> restart(const Config& config, State state) const {
    return step(config, state, Start{});
  }

  /// A trace has no verdicts on blocks, but one that got a vote was valid then.
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const {
    if (accepted_.contains(digest_of(content))) return std::nullopt;
    return corrected_->validate(config, content);
  }

  Traits traits() const { return corrected_->traits(); }

 private:
  Trace trace_;
  std::shared_ptr<const Protocol> corrected_;
  std::unordered_set<Digest> accepted_;
};

}  // namespace

Replay play_as_recorded(Model model, const Trace& trace, std::optional<View> until) {
  model.protocol = make_protocol(RecordedRules(trace, model.protocol));
  Replay replay = play_trace(model, trace, {until});
  replay.trace.is_as_recorded = true;
  replay.trace.heading.release = trace.heading.release;
  return replay;
}

}  // namespace beegees
