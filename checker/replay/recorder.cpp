#include "checker/replay/recorder.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace beegees {
namespace {

// The world gets block ids between these marks in place of names. That is how the recorder learns
// which blocks an explanation blames.
constexpr char id_mark = '\x01';

void explain(Account::Outcome& outcome, std::string_view marked, const Trace& trace) {
  for (bool is_id = false; !marked.empty(); is_id = !is_id) {
    const std::string part(marked.substr(0, marked.find(id_mark)));
    marked.remove_prefix(std::min(part.size() + 1, marked.size()));
    if (is_id) outcome.blocks.push_back(static_cast<BlockId>(std::stoul(part)));
    outcome.explanation += is_id ? trace.name_of(outcome.blocks.back()) : part;
  }
}

}  // namespace

Recorder::Recorder(const Model& model, const Setup& setup, Naming naming)
    : table_(std::move(naming)), run_{setup} {
  account_.trace.heading = {.protocol = model.protocol_name, .mutations = model.mutations};
  account_.trace.setup = setup;
  account_.traits = model.protocol->traits();
  account_.fates.push_back({.digest = Block{}.digest()});
  account_.logs.resize(setup.config.replicas);
  account_.outcomes.resize(model.properties.size());
}

BlockNamer Recorder::namer() {
  return [this](const Block& block) {
    return id_mark + std::to_string(table_.id_of(block)) + id_mark;
  };
}

void Recorder::on_action(const World& world, const Action& action, const Effects& effects) {
  // What follows the healing is part of that one action.
  if (run_.actions.empty() || !std::holds_alternative<Heal>(run_.actions.back()))
    run_.actions.push_back(action);
  trace::Step step = symbolic(world, action, effects);
  note_new_blocks();
  note_effects(step);
  note_moment(world, step);
  account_.trace.steps.push_back(std::move(step));
  for (std::size_t i = 0; i < account_.outcomes.size(); ++i) {
    if (!world.monitor().is_violated(i)) account_.outcomes[i].step = account_.trace.steps.size();
  }
}

trace::Step Recorder::symbolic(const World& world, const Action& action, const Effects& effects) {
  if (const auto* crash = std::get_if<Crash>(&action)) return {crash->replica, trace::Crash{}};
  if (std::holds_alternative<Heal>(action)) return {*run_.setup.honest().begin(), trace::Heal{}};
  if (const auto* forge = std::get_if<Forge>(&action)) {
    return {forge->block.proposer(), trace::Forge{table_.id_of(forge->block)}};
  }
  const auto& input = std::get<Input>(action);
  trace::Step step{input.replica, table_.symbolic(input.event)};
  if (std::exchange(restarts_, world.restarts()) < world.restarts()) step.event = trace::Restart{};
  step.effects.reserve(effects.size());
  for (const Effect& effect : effects) step.effects.push_back(table_.symbolic(effect));
  return step;
}

void Recorder::note_new_blocks() {
  for (std::size_t id = account_.fates.size(); id < table_.blocks().size(); ++id) {
    const Block& block = table_.blocks()[id];
    account_.trace.blocks.push_back(table_.entries()[id]);
    account_.fates.push_back({.made_at = account_.trace.steps.size(),
                              .flaw = std::string(block.valid() ? "" : block.flaw()->reason),
                              .digest = block.digest()});
    account_.views = std::max(account_.views, block.view());
  }
}

void Recorder::note_effects(const trace::Step& step) {
  for (const trace::Effect& effect : step.effects) {
    if (const auto* vote = sent<trace::Vote>(effect)) {
      account_.fates[vote->block].voters.insert(vote->voter);
    } else if (const auto* commit = std::get_if<trace::Commit>(&effect)) {
      account_.fates[commit->block].committed_by.insert(step.replica);
      account_.logs[step.replica].push_back(commit->block);
    }
  }
}

void Recorder::note_moment(const World& world, const trace::Step& step) {
  if (const auto* timer = std::get_if<Timer>(&step.event)) {
    account_.views = std::max(account_.views, timer->view);
  }
  Account::Moment moment{
      trace().view_about(step.event).value_or(std::max<View>(account_.views, 1))};
  if (!world.setup().byzantine.contains(step.replica)) {
    const Actor& actor = world.actor(step.replica);
    const Sketch sketch = world.model().protocol->sketch(actor.state());
    const std::vector<BlockId>& log = account_.logs[step.replica];
    moment.state = {.view = actor.view_timer(),
                    .reported = table_.id_of(sketch.reported),
                    .earlier_votes = table_.ids_of(sketch.earlier_votes),
                    .lock = table_.id_of(sketch.lock),
                    .committed = log.empty() ? genesis_id : log.back(),
                    .crashed = std::holds_alternative<trace::Crash>(step.event)};
    note_new_blocks();
  }
  size_ += 1 + moment.state.earlier_votes.size();
  if (const auto* new_view = std::get_if<trace::NewView>(&step.event)) {
    size_ += new_view->earlier_votes.size();
  }
  account_.moments.push_back(std::move(moment));
}

void Recorder::start_loop(const World& world) {
  run_.loop_start = account_.trace.loop_start = run_.actions.size();
  account_.loop_view = world.ended_view() + 1;
  for (const Score& score : world.scores()) tests_before_loop_.push_back(score.tests);
}

void Recorder::forget_loop() {
  run_.loop_start.reset();
  account_.trace.loop_start.reset();
  account_.loop_view.reset();
}

// Nothing is owed before GST, nor while only faulty replicas lead.
bool Recorder::loop_is_owed_progress(const World& world) const {
  if (!account_.loop_view || !world.setup().after_gst(*account_.loop_view)) return false;
  for (View view = *account_.loop_view; view <= world.ended_view(); ++view) {
    if (world.setup().honest_after_gst(view)) return true;
  }
  return false;
}

void Recorder::conclude(const World& world, std::size_t property) {
  const Property& definition = *world.model().properties[property];
  Account::Outcome& outcome = account_.outcomes[property];
  Score score = world.scores()[property];
  const bool is_endless =
      definition.kind == PropertyKind::recurrence && loop_is_owed_progress(world);
  if (is_endless && !score.violated && score.tests == tests_before_loop_[property]) {
    const View first = *account_.loop_view;
    const View last = world.ended_view();
    score.violated = true;
    score.view = last;
    score.explanation = fmt::format(
        "after GST, {} can repeat forever without {}, although an honest replica leads",
        first == last ? fmt::format("view {}", first) : fmt::format("views {} to {}", first, last),
        definition.name);
    outcome.step = account_.trace.steps.size() - 1;
  }
  outcome = {
      result_of(definition, score, is_endless ? Extent::all_runs : Extent::one_run, account_.views),
      score.violated ? std::min(outcome.step, account_.trace.steps.size() - 1) : 0};
  outcome.summary = definition.summary;
  explain(outcome, score.explanation, account_.trace);
  if (score.violated) account_.trace.heading.violates.push_back(outcome.property);
}

Replay Recorder::finish(const World& world) && {
  for (std::size_t i = 0; i < account_.outcomes.size(); ++i) conclude(world, i);
  return {world.model(), std::move(run_), std::move(account_)};
}

BlockNamer names_in(const Account& account) {
  std::unordered_map<Digest, std::string> names;
  for (BlockId id = 0; id < account.fates.size(); ++id)
    names.emplace(account.fates[id].digest, account.trace.name_of(id));
  return [names = std::move(names)](const Block& block) {
    const auto known = names.find(block.digest());
    return known != names.end() ? known->second
                                : fmt::format("an unsent block of view {}", block.view());
  };
}

Account account_of(const Model& model, const Run& run) {
  Recorder recorder(model, run.setup);
  World world(model, run.setup, &recorder);
  const std::span actions(run.actions);
  const std::size_t stem = run.loop_start.value_or(actions.size());
  play(world, actions.first(stem));
  if (stem < actions.size()) recorder.start_loop(world);
  play(world, actions.subspan(stem));
  return std::move(recorder).finish(world).account;
}

}  // namespace beegees
