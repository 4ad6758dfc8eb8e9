#include "checker/report/chained/disproof_report.hpp"

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "traces/io/text.hpp"
#include "traces/story/chained/step_story.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

/// Of the actions that can be played. Rules that are not deterministic may not allow them all.
Trace trace_of_what_fits(const Model& model, const Run& run) {
  const Model rules = model.with({});
  Recorder recorder(rules, run.setup);
  World world(rules, run.setup, &recorder);
  try {
    for (const Action& action : run.actions) world.attempt(action);
  } catch (const detail::ProtocolError&) {  // NOLINT(*-empty-catch)
    // The run is there to show that the rules throw.
  }
  return std::move(recorder).finish(world).trace;
}

std::string steps_in_words(const Trace& trace) {
  const Setup& setup = trace.setup;
  std::string story = fmt::format(
      "Of {}, only {} {} the rules.\n", count_in_words(setup.config.replicas, "replica"),
      replicas_in_words(setup.honest()), setup.honest().size() == 1 ? "follows" : "follow");
  for (const ToldStep& step : transcript_of(trace, /*with_deliveries=*/false)) {
    story += "  " + printable(step.headline) + "\n";
    for (const Note& note : step.notes) story += "    " + printable(note.text) + "\n";
  }
  return story;
}

std::string falsehood_in_words(const proving::Statement& statement,
                               const std::vector<std::string>& values) {
  const std::string what =
      statement.summary.empty() ? statement.name : fmt::format("\"{}\"", statement.summary);
  return fmt::format("{} is false{}{}", what, values.empty() ? "" : " for ", list_in_words(values));
}

std::vector<std::string> values_in_words(const decltype(proving::Disproof::bindings)& bindings,
                                         const BlockNamer& names) {
  std::vector<std::string> values;
  values.reserve(bindings.size());
  for (const auto& [name, thing] : bindings)
    values.push_back(fmt::format("{} = {}", name, proving::thing_in_words(thing, names)));
  return values;
}

}  // namespace

ToldDisproof tell_refutation(const Model& model, const AuditedAssumption& assumption) {
  const std::string explanation = fmt::format("\"{}\" is false: {}", assumption.info->statement,
                                              assumption.refutation->explanation);
  return {fmt::format("{}{}.\nTo get it back, {}.\n",
                      steps_in_words(trace_of_what_fits(model, assumption.refutation->run)),
                      printable(explanation), assumption.info->advice),
          explanation};
}

ToldDisproof tell_disproof(const Model& model, const proving::Statement& statement,
                           const proving::Disproof& disproof) {
  const Trace trace = trace_of_what_fits(model, disproof.run);
  const BlockNamer names = std::bind_front(&Trace::name_of, &trace);
  const proving::FalsePart& part = disproof.part;
  ToldDisproof told{
      .explanation = falsehood_in_words(statement, values_in_words(disproof.bindings, names)),
      .part = part.text,
      .values = values_in_words(disproof.terms, names)};
  for (const auto& [text, replicas] : part.quorums) {
    told.values.push_back(fmt::format("{} is true of {}, and a quorum is {}", text,
                                      replicas_in_words(replicas), trace.setup.config.quorum()));
  }
  told.story = steps_in_words(trace) + printable(told.explanation) + ".\n";
  if (part.text.empty()) return told;
  told.story += fmt::format("The part that fails{}:\n  {}\n",
                            part.definition.empty() ? "" : ", in " + part.definition, part.text);
  for (const std::string& value : told.values) told.story += "    " + printable(value) + "\n";
  return told;
}

ToldDisproof tell_counter_model(const proving::Statement& lemma,
                                const proving::CounterModel& counter_model) {
  ToldDisproof told{"Suppose that this has happened, and nothing else:\n",
                    falsehood_in_words(lemma, counter_model.instance)};
  for (const std::string& fact : counter_model.facts) told.story += "  " + fact + "\n";
  told.story += fmt::format(
      "Then all that comes before the lemma is true, and yet\n{}.\n"
      "No tested run does that. If the code rules it out, a clause has to say so.\n",
      printable(told.explanation));
  return told;
}

}  // namespace beegees::report
