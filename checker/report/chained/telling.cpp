#include "checker/report/chained/telling.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/campaign/shrinker.hpp"
#include "checker/prove/breaches.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/replay/stall.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees::report {
namespace {

/// Replays the counterexample under its own property alone.
std::string tell(Model model, PropertyResult& result) {
  std::erase_if(model.properties,
                [&](const Property* property) { return property->name != result.property; });
  if (result.is_timing_failure || model.properties.empty()) model = model.with_synchrony();
  Trace trace = trace_of(model, result.counterexample.as<Run>());
  if (trace.first_violation() == nullptr) refuse_unrepeatable(result.property);

  explain(model, trace);
  if (!result.is_timing_failure) result.explanation = trace.first_violation()->explanation;
  result.story = narrate(trace);
  trace.heading.description = description_of(result);
  return write_trace(trace);
}

void add_blocks(const Trace& trace, nlohmann::ordered_json& report) {
  const ReplicaSet honest = trace.setup.honest();
  auto& blocks = report["blocks"] = nlohmann::ordered_json::array();
  for (const Trace::NamedBlock& named : std::span(trace.blocks).subspan(1)) {
    const Block& block = named.block;
    const ReplicaSet voters = named.voters & honest;
    blocks.push_back({{"name", named.name},
                      {"view", block.view()},
                      {"parent", trace.name_of(block.parent())},
                      {"qc", trace.name_of(block.certified())},
                      {"voters", std::vector(voters.begin(), voters.end())}});
    if (!block.valid()) blocks.back()["invalid"] = block.flaw()->reason;
  }
  for (const ReplicaId replica : honest)
    report["committed"][std::to_string(replica)] = trace.names_of(trace.log_of(replica));
}

}  // namespace

void explain(const Model& model, Trace& trace, StatesWanted states) {
  trace.conformance = proving::conformance_of(model, trace);
  describe_states(model, states, trace);
  if (const auto stall = stall_in(model, trace)) trace.stall = stall_in_words(trace, *stall);
}

Subject subject_of(const Model& model) {
  return {model.protocol_name, model.mutations, std::bind_front(tell, std::cref(model))};
}

ReplayedRun reported_run(Replay& replay) {
  const auto explain_it = [&](bool in_full) {
    explain(replay.model, replay.trace,
            in_full ? StatesWanted::all : StatesWanted::around_restarts);
  };
  return {replay.trace, replay.scenario, explain_it,
          std::bind_front(add_blocks, std::cref(replay.trace))};
}

std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output, bool is_first) try {
  Trace trace = trace_of(model.with({}), run);
  trace.heading.description = description;
  return save_trace(write_trace(trace), "witness", model.protocol_name, name, output, is_first);
} catch (const IllegalRun&) {
  return "";  // the rules are not deterministic
} catch (const detail::ProtocolError&) {
  return "";
}

}  // namespace beegees::report
