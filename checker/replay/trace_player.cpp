#include <algorithm>
#include <list>
#include <map>

#include <fmt/format.h>

#include "checker/model/mortal_rules.hpp"
#include "checker/model/walk.hpp"
#include "checker/replay/players.hpp"
#include "checker/replay/recorder.hpp"
#include "traces/story/chained/message_wording.hpp"

namespace beegees {
namespace {

/// What other replicas and clients can see of an effect. Timers show when they fire, and remarks
/// may be reworded without making a trace stale.
bool is_visible(const Effect& effect) {
  return std::holds_alternative<Send>(effect) || std::holds_alternative<Commit>(effect);
}

std::string effects_in_words(const Trace& trace, const Trace::Step& step) {
  std::vector<std::string> actions;
  std::string remarks;
  for (const Effect& effect : step.effects) {
    if (const auto* remark = std::get_if<Remark>(&effect))
      remarks += fmt::format(" ({})", remark->text);
    if (!is_visible(effect)) continue;
    actions.push_back(effect_in_words(trace, effect));
    if (const auto* proposal = sent<Proposal>(effect)) {
      const Block& block = proposal->block;
      actions.back() += fmt::format(" on {} with a QC for {}", trace.name_of(block.parent()),
                                    trace.name_of(block.certified()));
    }
  }
  return actions.empty() ? "does nothing" + remarks : list_in_words(actions);
}

class TracePlayer {
 public:
  TracePlayer(const Model& model, const Trace& trace, const PlayOptions& options)
      : trace_(trace),
        options_(options),
        recorder_(model, trace.setup, naming()),
        world_(model, trace.setup, &recorder_) {
    for (const Trace::NamedBlock& named : std::span(trace.blocks).subspan(1))
      awaited_[{named.block.proposer(), named.block.view()}].push_back(named.block);
  }

  Replay play() && {
    std::string stopped;
    for (index_ = 0; index_ < trace_.steps.size() && stopped.empty() && !recorder_.has_death();
         ++index_) {
      if (trace_.loop_start == index_) recorder_.start_loop(world_);
      const Trace::Step& step = trace_.steps[index_];
      if (is_past_the_end(step)) continue;
      try {
        play(step);
      } catch (const Mismatch& mismatch) {
        if (skipped_any_) {
          finished_.insert(step.replica);  // It needs something from a view that was left out.
        } else if (options_.rules_changed) {
          stopped = mismatch.what();
        } else {
          throw;
        }
      }
    }
    if (skipped_any_ || !stopped.empty() || !departure_.empty()) recorder_.forget_loop();
    Replay replay = std::move(recorder_).finish(world_);
    replay.trace.departure = departure_;
    replay.trace.stopped = stopped;
    return replay;
  }

 private:
  Naming naming() {
    Naming naming{[this](const Block& block) { return bind(block); }};
    for (const Trace::NamedBlock& named : trace_.blocks) naming.reserved.insert(named.name);
    return naming;
  }

  /// A replica's new block stands for the next one that the trace has from it in that view.
  std::string bind(const Block& block) {
    Block in_file = forging_;
    if (in_file.is_genesis()) {
      std::list<Block>& awaited = awaited_[{block.proposer(), block.view()}];
      if (awaited.empty()) return "";
      in_file = awaited.front();
      awaited.pop_front();
    }
    made_[in_file] = block;
    return trace_.name_of(in_file);
  }

  /// For --until. Views overlap in a trace, so each replica stops on its own, when it first acts in
  /// a later view.
  bool is_past_the_end(const Trace::Step& step) {
    if (!options_.until) return false;
    if (step.get<Heal>()) return skipped_any_;
    const View view = step.view_about().value_or(highest_view_);
    highest_view_ = std::max(highest_view_, view);
    if (view <= *options_.until && !finished_.contains(step.replica)) return false;
    if (step.first_sent<Vote>() != nullptr) finished_.insert(step.replica);
    skipped_any_ = true;
    return true;
  }

  void play(const Trace::Step& step) {
    const Action action = action_of(step);
    if (world_.actor(step.replica).is_restart(Start{})) {
      if (step.get<Start>() && !step.is_restart)
        impossible("a replica starts once, before anything else");
    } else if (step.is_restart) {
      impossible("that replica has not started");
    }
    if (const Objection objection = world_.objection(action)) {
      // Under other rules the leader may have had no need to wait, or a replica may be elsewhere.
      const auto* timer = step.get<Timer>();
      if (options_.rules_changed && timer != nullptr &&
          !world_.actor(step.replica).is_armed(*timer)) {
        return;
      }
      impossible(*objection);
    }
    const auto* forge = step.get<Forge>();
    forging_ = forge != nullptr ? forge->block : Block{};
    const Effects effects = world_.apply(action);
    if (forge != nullptr) made_[forge->block] = std::get<Forge>(action).block;
    // A dead replica has no effects to compare, whether it dies now or did then.
    if (recorder_.has_death() || was_fatal(step)) return;
    if (departure_.empty() && !skipped_any_ && !matches(step.effects, effects)) depart(step);
  }

  bool was_fatal(const Trace::Step& step) const {
    return &step == &trace_.steps.back() &&
           std::ranges::count(trace_.heading.violates, no_crash_name) > 0;
  }

  std::string event_place() const {
    return fmt::format("event {}, where {}", index_ + 1,
                       event_in_words(trace_, trace_.steps[index_]));
  }

  [[noreturn]] void impossible(std::string_view why) const {
    throw Mismatch(fmt::format("{}, cannot happen: {}", event_place(), why), index_);
  }

  void depart(const Trace::Step& step) {
    const std::string then = effects_in_words(trace_, step);
    const std::string now = effects_in_words(recorder_.trace(), recorder_.trace().steps.back());
    departure_ =
        now == then ? fmt::format("{}: it still {}, but the content differs", event_place(), now)
                    : fmt::format("{}: in the file it {}, but now it {}", event_place(), then, now);
    if (!options_.rules_changed) throw Mismatch("the first difference is at " + departure_, index_);
  }

  bool matches(const std::vector<Effect>& recorded, const Effects& effects) const try {
    const auto as_now = [this](const Effect& effect) { return expected(effect); };
    return std::ranges::equal(recorded | std::views::filter(is_visible),
                              effects | std::views::filter(is_visible), {}, as_now);
  } catch (const Mismatch&) {
    return false;  // The file names a block that was never made.
  }

  /// A proposal is rebuilt from the file, since its name is bound to whatever the leader has just
  /// made.
  Effect expected(const Effect& recorded) const {
    const auto* proposal = sent<Proposal>(recorded);
    if (proposal == nullptr) return as_made(recorded);
    return Send{std::get<Send>(recorded).to, Proposal{rebuilt(proposal->block)}};
  }

  Action action_of(const Trace::Step& step) const {
    if (const auto* forge = step.get<Forge>()) return Forge{rebuilt(forge->block)};
    // Under other rules, a replica's New-view for a view is whatever it now sends.
    if (const auto* recorded = step.get<NewView>(); recorded != nullptr && !departure_.empty()) {
      const Report& report = recorded->report;
      if (const NewView* sent = world_.signatures().new_view_of(report.sender, report.view))
        return Input{step.replica, *sent};
    }
    return as_made(step.action);
  }

  Block rebuilt(const Block& in_file) const { return world_.seal(as_made(in_file.content())); }

  /// With each of the file's blocks replaced by the one that stands for it in this run.
  template <class Whole>
  Whole as_made(Whole whole) const {
    for_each_part(whole, [this](Block& block) {
      const auto made = made_.find(block);
      if (made == made_.end()) impossible(trace_.name_of(block) + " was never made");
      block = made->second;
    });
    return whole;
  }

  const Trace& trace_;
  PlayOptions options_;
  std::unordered_map<Block, Block> made_{{Block{}, Block{}}};  // by the block in the file
  std::map<std::pair<ReplicaId, View>, std::list<Block>> awaited_;
  Block forging_;
  Recorder recorder_;
  World world_;
  std::size_t index_ = 0;
  std::string departure_;

  View highest_view_ = 1;
  ReplicaSet finished_;
  bool skipped_any_ = false;
};

}  // namespace

Replay play_trace(const Model& model, const Trace& trace, const PlayOptions& options) {
  return {model, TracePlayer(with_mortal_rules(model), trace, options).play().trace};
}

}  // namespace beegees
