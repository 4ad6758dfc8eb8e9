#include "checker/report/chained/disproof_story.hpp"

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "traces/io/text.hpp"
#include "traces/story/chained/message_wording.hpp"
#include "traces/story/chained/step_teller.hpp"

namespace beegees::report {
namespace {

/// Of the actions that can be played. Rules that are not deterministic may not allow them all.
Trace trace_of_what_fits(const Model& model, const Run& run) {
  const Model rules = model.with({});
  Recorder recorder(rules, run.setup);
  World world(rules, run.setup, &recorder);
  for (const Action& action : run.actions) world.attempt(action);
  return std::move(recorder).finish(world).trace;
}

}  // namespace

DisproofStory tell_disproof(const Model& model, const proving::Statement& clause,
                            const proving::Disproof& disproof) {
  const Trace trace = trace_of_what_fits(model, disproof.run);
  const Setup& setup = disproof.run.setup;
  std::string story = fmt::format(
      "Of {}, only {} {} the rules.\n", count_in_words(setup.config.replicas, "replica"),
      replicas_in_words(setup.honest()), setup.honest().size() == 1 ? "follows" : "follow");
  StepTeller teller(trace);
  for (const Trace::Step& step : trace.steps) {
    const StepStory told = teller.next();
    story += "  " + printable(headline_of(trace, step, told)) + "\n";
    for (const Note& note : notes_of(told)) story += "    " + printable(note.text) + "\n";
    // A clause can turn on the timers too.
    if (const std::string timers = timers_in_words(trace, step); !timers.empty())
      story += "    " + timers + "\n";
  }

  const BlockNamer names = std::bind_front(&Trace::name_of, &trace);
  std::vector<std::string> values;
  values.reserve(disproof.bindings.size());
  for (const auto& [name, thing] : disproof.bindings)
    values.push_back(fmt::format("{} = {}", name, proving::thing_in_words(thing, names)));
  const std::string explanation = fmt::format("\"{}\" is false{}{}", clause.summary,
                                              values.empty() ? "" : " for ", list_in_words(values));
  return {story + printable(explanation) + ".\n", explanation};
}

}  // namespace beegees::report
