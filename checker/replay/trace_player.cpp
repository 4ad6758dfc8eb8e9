#include <algorithm>
#include <list>
#include <map>

#include <fmt/format.h>

#include "checker/replay/players.hpp"
#include "checker/replay/recorder.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// What other replicas and clients can see of an effect. Timers show when they fire, and remarks
/// may be reworded without making a trace stale.
template <class... Cases>
bool is_visible(const std::variant<Cases...>& effect) {
  return std::visit(
      []<class Held>(const Held&) {
        return std::same_as<Held, Send> || std::same_as<Held, Commit> ||
               std::same_as<Held, trace::Send> || std::same_as<Held, trace::Commit>;
      },
      effect);
}

std::string effects_in_words(const Trace& trace, const trace::Step& step) {
  std::vector<std::string> actions;
  std::string remarks;
  for (const trace::Effect& effect : step.effects) {
    if (const auto* remark = std::get_if<trace::Remark>(&effect))
      remarks += " (" + remark->text + ")";
    if (!is_visible(effect)) continue;
    actions.push_back(effect_in_words(trace, effect));
    if (const auto* proposal = sent<trace::Proposal>(effect)) {
      const trace::Block& block = trace.blocks[proposal->block];
      actions.back() += fmt::format(" on {} with a QC for {}", trace.name_of(block.parent),
                                    trace.name_of(block.qc.block));
    }
  }
  return actions.empty() ? "does nothing" + remarks : list_in_words(actions);
}

class TracePlayer {
 public:
  TracePlayer(const Model& model, const Trace& trace, const PlayOptions& options)
      : trace_(trace),
        options_(options),
        made_(trace.blocks.size()),
        recorder_(model, trace.setup, naming()),
        world_(model, trace.setup, &recorder_) {
    made_[genesis_id] = Block{};
    for (BlockId id = 1; id < trace.blocks.size(); ++id) {
      awaited_[{trace.blocks[id].proposer, trace.blocks[id].view}].push_back(id);
    }
  }

  Replay play() && {
    std::string stopped;
    for (index_ = 0; index_ < trace_.steps.size() && stopped.empty(); ++index_) {
      if (trace_.loop_start == index_) recorder_.start_loop(world_);
      const trace::Step& step = trace_.steps[index_];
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
    replay.account.departure = departure_;
    replay.account.stopped = stopped;
    return replay;
  }

 private:
  Naming naming() {
    Naming naming{[this](const Block& block) { return bind(block); }};
    for (const trace::Block& block : trace_.blocks) naming.reserved.insert(block.name);
    return naming;
  }

  /// A replica's new block stands for the next one that the trace has from it in that view.
  std::string bind(const Block& block) {
    BlockId id = forging_;
    if (id == genesis_id) {
      std::list<BlockId>& awaited = awaited_[{block.proposer(), block.view()}];
      if (awaited.empty()) return "";
      id = awaited.front();
      awaited.pop_front();
    }
    made_[id] = block;
    return trace_.name_of(id);
  }

  /// For --until. Views overlap in a trace, so each replica stops on its own, when it first acts in
  /// a later view.
  bool is_past_the_end(const trace::Step& step) {
    if (!options_.until) return false;
    if (std::holds_alternative<trace::Heal>(step.event)) return skipped_any_;
    const View view = trace_.view_about(step.event).value_or(highest_view_);
    highest_view_ = std::max(highest_view_, view);
    if (view <= *options_.until && !finished_.contains(step.replica)) return false;
    const auto votes = [](const trace::Effect& effect) { return sent<trace::Vote>(effect); };
    if (std::ranges::any_of(step.effects, votes)) finished_.insert(step.replica);
    skipped_any_ = true;
    return true;
  }

  void play(const trace::Step& step) {
    const Action action = action_of(step);
    if (world_.actor(step.replica).is_restart(Start{})) {
      if (std::holds_alternative<Start>(step.event))
        impossible("a replica starts once, before anything else");
    } else if (std::holds_alternative<trace::Restart>(step.event)) {
      impossible("that replica has not started");
    }
    if (const Objection objection = world_.objection(action)) {
      // Under other rules the leader may have had no need to wait, or a replica may be elsewhere.
      const auto* timer = std::get_if<Timer>(&step.event);
      if (options_.rules_changed && timer != nullptr &&
          !world_.actor(step.replica).is_armed(*timer)) {
        return;
      }
      impossible(*objection);
    }
    const auto* forge = std::get_if<trace::Forge>(&step.event);
    forging_ = forge != nullptr ? forge->block : genesis_id;
    const Effects effects = world_.apply(action);
    if (forge != nullptr) made_[forge->block] = std::get<Forge>(action).block;
    if (departure_.empty() && !skipped_any_ && !matches(step.effects, effects)) depart(step);
  }

  std::string event_place() const {
    return fmt::format("event {}, where {}", index_ + 1,
                       event_in_words(trace_, trace_.steps[index_]));
  }

  [[noreturn]] void fail(const std::string& message) const {
    Mismatch mismatch(message);
    mismatch.index = index_;
    throw mismatch;
  }

  [[noreturn]] void impossible(std::string_view why) const {
    fail(fmt::format("{}, cannot happen: {}", event_place(), why));
  }

  void depart(const trace::Step& step) {
    const std::string then = effects_in_words(trace_, step);
    const std::string now = effects_in_words(recorder_.trace(), recorder_.trace().steps.back());
    departure_ =
        now == then ? fmt::format("{}: it still {}, but the content differs", event_place(), now)
                    : fmt::format("{}: in the file it {}, but now it {}", event_place(), then, now);
    if (!options_.rules_changed) fail("the first difference is at " + departure_);
  }

  bool matches(const std::vector<trace::Effect>& recorded, const Effects& effects) const {
    auto next = effects.begin();
    const auto skip_invisible = [&] {
      while (next != effects.end() && !is_visible(*next)) ++next;
    };
    try {
      for (const trace::Effect& expected : recorded) {
        if (!is_visible(expected)) continue;
        skip_invisible();
        if (next == effects.end() || *next != concrete(expected)) return false;
        ++next;
      }
    } catch (const Mismatch&) {
      return false;  // The file names a block that was never made.
    }
    skip_invisible();
    return next == effects.end();
  }

  /// A visible effect. A proposal is rebuilt from the file, since its name is bound to whatever the
  /// leader has just made.
  Effect concrete(const trace::Effect& effect) const {
    if (const auto* commit = std::get_if<trace::Commit>(&effect)) {
      return Commit{block(commit->block), commit->requests};
    }
    const auto& send = std::get<trace::Send>(effect);
    if (const auto* proposal = sent<trace::Proposal>(effect)) {
      return Send{send.to, Proposal{rebuilt(proposal->block)}};
    }
    return Send{send.to, std::visit<Message>([this](const auto& held) { return concrete(held); },
                                             send.message)};
  }

  Action action_of(const trace::Step& step) const {
    const auto input = [&](Event event) { return Input{step.replica, std::move(event)}; };
    return std::visit<Action>(
        Overloaded{[&](const trace::Crash&) { return Crash{step.replica}; },
                   [&](const trace::Heal&) { return Heal{}; },
                   [&](const trace::Restart&) { return input(Start{}); },
                   [&](const trace::Forge& forge) { return Forge{rebuilt(forge.block)}; },
                   [&](const trace::Proposal& proposal) { return input(concrete(proposal)); },
                   [&](const trace::Vote& vote) { return input(concrete(vote)); },
                   [&](const trace::NewView& new_view) { return input(as_sent(new_view)); },
                   [&](const auto& plain) { return input(plain); }},
        step.event);
  }

  /// Under other rules, a replica's New-view for a view is whatever it now sends.
  NewView as_sent(const trace::NewView& recorded) const {
    if (!departure_.empty()) {
      for (const NewView& sent : world_.signatures().new_views_for(recorded.report.view)) {
        if (sent.report.sender == recorded.report.sender) return sent;
      }
    }
    return concrete(recorded);
  }

  const Block& block(BlockId id) const {
    if (!made_[id]) impossible(trace_.name_of(id) + " was never made");
    return *made_[id];
  }

  Block rebuilt(BlockId id) const {
    const trace::Block& entry = trace_.blocks[id];
    BlockContent content{entry.view, entry.proposer, block(entry.parent), concrete(entry.qc),
                         entry.batch};
    for (const trace::Report& report : entry.new_views)
      content.new_views.push_back(concrete(report));
    return world_.seal(std::move(content));
  }

  Proposal concrete(const trace::Proposal& proposal) const { return {block(proposal.block)}; }
  Vote concrete(const trace::Vote& vote) const { return {vote.voter, block(vote.block)}; }
  Report concrete(const trace::Report& report) const {
    return {report.view, report.sender, block(report.block)};
  }
  Certificate concrete(const trace::Certificate& qc) const {
    Certificate result{block(qc.block), qc.voters};
    for (const trace::Vote& vote : qc.indirect_votes)
      result.indirect_votes.push_back(concrete(vote));
    return result;
  }
  NewView concrete(const trace::NewView& new_view) const {
    NewView result{.report = concrete(new_view.report)};
    for (const BlockId id : new_view.earlier_votes) result.earlier_votes.push_back(block(id));
    result.qc = concrete(new_view.qc);
    return result;
  }

  const Trace& trace_;
  PlayOptions options_;
  std::vector<std::optional<Block>> made_;  // by id in `trace_`
  std::map<std::pair<ReplicaId, View>, std::list<BlockId>> awaited_;
  BlockId forging_ = genesis_id;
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
  return TracePlayer(model, trace, options).play();
}

}  // namespace beegees
