#include "checker/replay/recorder.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "checker/model/mortal_rules.hpp"
#include "checker/model/walk.hpp"

namespace beegees {
namespace {

/// A to Z, then AA, AB and so on.
std::string fork_letters(std::size_t fork) {
  constexpr std::size_t letters = 26;
  const char last = static_cast<char>('A' + fork % letters);
  return (fork < letters ? "" : fork_letters(fork / letters - 1)) + last;
}

// The world gets blocks' places between these marks, and not their names. That is how the recorder
// learns which blocks an explanation blames.
constexpr char place_mark = '\x01';

void explain(Account::Outcome& outcome, std::string_view marked, const Trace& trace) {
  for (bool is_place = false; !marked.empty(); is_place = !is_place) {
    const std::string part(marked.substr(0, marked.find(place_mark)));
    marked.remove_prefix(std::min(part.size() + 1, marked.size()));
    if (is_place) outcome.blocks.push_back(std::stoul(part));
    outcome.explanation += is_place ? trace.blocks[outcome.blocks.back()].name : part;
  }
}

}  // namespace

Recorder::Recorder(const Model& model, const Setup& setup, Naming naming)
    : naming_(std::move(naming)), last_commits_(setup.config.replicas) {
  trace_.heading = {.protocol = model.protocol_name, .mutations = model.mutations};
  trace_.setup = setup;
  trace_.traits = model.protocol->traits();
  trace_.outcomes.resize(model.properties.size());
}

BlockNamer Recorder::namer() {
  return [this](const Block& block) {
    add_block(block);
    return place_mark + std::to_string(trace_.place_of(block)) + place_mark;
  };
}

void Recorder::add_blocks_in(const auto& whole) {
  for_each_part(whole, [this](const Block& block) { add_block(block); });
}

void Recorder::add_block(const Block& block) {
  if (trace_.has(block)) return;
  add_blocks_in(block.content());
  Lineage& parent = lineages_[trace_.place_of(block.parent())];
  std::size_t fork = std::exchange(parent.has_child, true) ? ++last_fork_ : parent.fork;
  lineages_.push_back({fork});

  std::string name = naming_.given ? naming_.given(block) : "";
  while (name.empty()) {
    name = fork_letters(fork++) + std::to_string(block.view());
    if (!naming_.reserved.insert(name).second) name.clear();
  }
  trace_.add({block, std::move(name), trace_.steps.size()});
  trace_.views = std::max(trace_.views, block.view());
}

void Recorder::on_action(const World& world, const Action& action, const Effects& effects) {
  if (has_death()) return;
  if (const std::string* death = death_in(world, action)) trace_.death = *death;
  Trace::Step step{actor_of(action).value_or(*trace_.setup.honest().begin()),
                   action,
                   std::exchange(restarts_, world.restarts()) < world.restarts(),
                   {effects.begin(), effects.end()}};
  add_blocks_in(step.action);
  add_blocks_in(step.effects);
  if (const auto* timer = step.get<Timer>()) trace_.views = std::max(trace_.views, timer->view);
  trace_.heals |= step.get<Heal>() != nullptr;
  step.view = step.view_about().value_or(std::max<View>(trace_.views, 1));
  note_effects(step);
  if (!world.setup().byzantine.contains(step.replica)) {
    const Actor& actor = world.actor(step.replica);
    step.view_timer = actor.view_timer();
    step.sketch = world.model().protocol->sketch(actor.state());
    step.sketch.committed = last_commits_[step.replica];
    add_blocks_in(step.sketch);
  }

  size_ += 1 + step.sketch.earlier_votes.size();
  if (const auto* new_view = step.get<NewView>()) size_ += new_view->earlier_votes.size();
  trace_.steps.push_back(std::move(step));
  for (std::size_t i = 0; i < trace_.outcomes.size(); ++i) {
    if (!world.monitor().is_violated(i)) trace_.outcomes[i].step = trace_.steps.size();
  }
}

void Recorder::note_effects(const Trace::Step& step) {
  for (const Effect& effect : step.effects) {
    if (const auto* vote = sent<Vote>(effect)) {
      trace_.blocks[trace_.place_of(vote->block)].voters.insert(vote->voter);
    } else if (const auto* commit = std::get_if<Commit>(&effect)) {
      trace_.blocks[trace_.place_of(commit->block)].committed_by.insert(step.replica);
      last_commits_[step.replica] = commit->block;
    }
  }
}

void Recorder::start_loop(const World& world) {
  trace_.loop_start = trace_.steps.size();
  trace_.loop_view = world.ended_view() + 1;
  for (const Score& score : world.scores()) tests_before_loop_.push_back(score.tests);
}

void Recorder::forget_loop() {
  trace_.loop_start.reset();
  trace_.loop_view.reset();
}

// Nothing is owed before GST, nor while only faulty replicas lead.
bool Recorder::loop_is_owed_progress(const World& world) const {
  if (!trace_.loop_view || !world.setup().after_gst(*trace_.loop_view)) return false;
  for (View view = *trace_.loop_view; view <= world.ended_view(); ++view) {
    if (world.setup().honest_after_gst(view)) return true;
  }
  return false;
}

void Recorder::conclude(const World& world, std::size_t property) {
  const Property& definition = *world.model().properties[property];
  Account::Outcome& outcome = trace_.outcomes[property];
  Score score = world.scores()[property];
  if (&definition == &no_crash_property()) score.tests = trace_.steps.size();
  const bool is_endless =
      definition.kind == PropertyKind::recurrence && loop_is_owed_progress(world);
  if (is_endless && !score.violated && score.tests == tests_before_loop_[property]) {
    const View first = *trace_.loop_view;
    const View last = world.ended_view();
    score.violated = true;
    score.view = last;
    score.explanation = fmt::format(
        "after GST, {} can repeat forever without {}, although an honest replica leads",
        first == last ? fmt::format("view {}", first) : fmt::format("views {} to {}", first, last),
        definition.name);
    outcome.step = trace_.steps.size() - 1;
  }
  outcome = {
      result_of(definition, score, is_endless ? Extent::all_runs : Extent::one_run, trace_.views),
      score.violated ? std::min(outcome.step, trace_.steps.size() - 1) : 0};
  outcome.summary = definition.summary;
  explain(outcome, score.explanation, trace_);
  if (score.violated) trace_.heading.violates.push_back(outcome.property);
}

void Recorder::conclude_death() {
  auto& outcomes = trace_.outcomes;
  trace_.views = std::max<View>(trace_.views, 1);
  for (Account::Outcome& outcome : outcomes) {
    if (outcome.verdict != Verdict::violated) outcome.verdict = Verdict::incomplete;
  }
  if (trace_.setup.byzantine.size() > trace_.setup.config.tolerated_faults()) return;

  Score score{.tests = trace_.steps.size(), .violated = true, .view = 1};
  for (const Trace::Step& step : trace_.steps)
    score.view = std::max(score.view, view_of(step.action));
  Account::Outcome outcome{result_of(no_crash_property(), score, Extent::one_run, score.view),
                           trace_.steps.size() - 1};
  outcome.summary = no_crash_property().summary;
  const Trace::Step& last = trace_.steps.back();
  if (const auto* forge = last.get<Forge>()) {
    outcome.blocks = {trace_.place_of(forge->block)};
    outcome.explanation = fmt::format("on {}, {}", trace_.name_of(forge->block), trace_.death);
  } else {
    outcome.explanation = fmt::format("replica {}'s {}", last.replica, trace_.death);
  }
  std::erase_if(outcomes, [](const auto& named) { return named.property == no_crash_name; });
  outcomes.push_back(std::move(outcome));
  trace_.heading.violates.emplace_back(no_crash_name);
}

Replay Recorder::finish(const World& world) && {
  if (has_death()) forget_loop();
  for (std::size_t i = 0; i < trace_.outcomes.size(); ++i) conclude(world, i);
  if (has_death()) conclude_death();
  return {world.model(), std::move(trace_)};
}

Trace trace_of(const Model& model, const Run& run) {
  const Model mortal = with_mortal_rules(model);
  Recorder recorder(mortal, run.setup);
  World world(mortal, run.setup, &recorder);
  for (std::size_t i = 0; i < run.actions.size() && !recorder.has_death(); ++i) {
    if (run.loop_start == i) recorder.start_loop(world);
    play(world, {&run.actions[i], 1});
  }
  return std::move(recorder).finish(world).trace;
}

}  // namespace beegees
