#include "checker/report/disproof_story.hpp"

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

/// A clause can turn on any field, so this leaves none out but the batch.
std::string block_in_full(const Block& block, Recorder& names) {
  const Certificate& qc = block.qc();
  std::string words =
      fmt::format("{} is of view {}, on {}, with a QC for {}", names.name_of(block), block.view(),
                  names.name_of(block.parent()), names.name_of(qc.block));
  if (!qc.block.is_genesis()) words += " signed by " + replicas_in_words(qc.voters);
  for (const Vote& vote : qc.indirect_votes)
    words += fmt::format(", plus {}'s vote for {}", vote.voter, names.name_of(vote.block));
  std::vector<std::string> reports;
  for (const Report& report : block.new_views()) {
    reports.push_back(fmt::format("{} from {}", names.name_of(report.block), report.sender));
    if (report.view != block.view()) reports.back() += fmt::format(" for view {}", report.view);
  }
  if (!reports.empty()) words += ". It reports " + list_in_words(reports);
  if (!block.valid()) words += fmt::format(". It is invalid, because {}", block.flaw()->reason);
  return words + ".";
}

std::string thing_in_words(const proving::Disproof::Thing& thing, Recorder& names) {
  return std::visit(Overloaded{[](proving::Value value) { return std::to_string(value); },
                               [&](const Block& block) { return names.name_of(block); },
                               [](const ReplicaSet& quorum) { return replicas_in_words(quorum); },
                               [&](const NewView& new_view) {
                                 return fmt::format("{}'s New-view for view {}",
                                                    new_view.report.sender, new_view.report.view);
                               }},
                    thing);
}

std::string step_in_words(const Trace& trace, const trace::Step& step) {
  std::vector<std::string> effects;
  std::string remarks;
  for (const trace::Effect& effect : step.effects) {
    if (std::holds_alternative<trace::Remark>(effect)) {
      remarks += fmt::format(" ({})", effect_in_words(trace, effect));
    } else {
      effects.push_back(effect_in_words(trace, effect));
    }
  }
  std::string words = event_in_words(trace, step);
  words.front() = 'R';
  if (!effects.empty()) words += ". It " + list_in_words(effects);
  return words + remarks + ".";
}

}  // namespace

DisproofStory tell_disproof(const Model& model, const proving::Statement& clause,
                            const proving::Disproof& disproof) {
  const Model rules = model.with({});
  const Setup& setup = disproof.run.setup;
  Recorder recorder(rules, setup);
  World world(rules, setup, &recorder);
  std::string story = fmt::format(
      "Of {}, only {} {} the rules.\n", count_in_words(setup.config.replicas, "replica"),
      replicas_in_words(setup.honest()), setup.honest().size() == 1 ? "follows" : "follow");
  for (const Action& action : disproof.run.actions) {
    if (world.objection(action)) continue;
    const Effects effects = world.apply(action);
    std::string line = step_in_words(recorder.trace(), recorder.trace().steps.back());
    if (const auto* forge = std::get_if<Forge>(&action))
      line += " " + block_in_full(forge->block, recorder);
    for (const Effect& effect : effects) {
      if (const auto* proposal = sent<Proposal>(effect))
        line += " " + block_in_full(proposal->block, recorder);
    }
    story += "  " + printable(line) + "\n";
  }

  std::vector<std::string> values;
  values.reserve(disproof.bindings.size());
  for (const auto& [name, thing] : disproof.bindings)
    values.push_back(fmt::format("{} = {}", name, thing_in_words(thing, recorder)));
  const std::string explanation = fmt::format("\"{}\" is false{}{}", clause.summary,
                                              values.empty() ? "" : " for ", list_in_words(values));
  return {story + printable(explanation) + ".\n", explanation};
}

}  // namespace beegees::report
