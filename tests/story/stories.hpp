#pragma once

#include "checker/replay/recorder.hpp"
#include "checker/report/chained/telling.hpp"
#include "tests/replay/helpers.hpp"
#include "traces/story/narration.hpp"

namespace beegees {

/// As the commands tell it.
inline Trace explained(Replay replay, StatesWanted states = StatesWanted::all) {
  report::explain(replay.model, replay.trace, states);
  return std::move(replay.trace);
}

inline Trace explained(const Model& model, const beegees::Run& run) {
  return explained({model, trace_of(model, run)});
}

inline std::vector<std::string> clauses_broken_in(const Trace& trace) {
  std::vector<std::string> names;
  for (const Account::Breach& breach : trace.conformance.value().breaches)
    names.push_back(breach.clause);
  return names;
}

}  // namespace beegees
