#pragma once

#include <algorithm>
#include <stdexcept>

#include "checker/replay/replay.hpp"
#include "checker/report/chained/telling.hpp"
#include "traces/dot/dot.hpp"
#include "traces/html/chained/drawing.hpp"
#include "traces/input_error.hpp"
#include "traces/io/text.hpp"
#include "traces/itf/itf.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {

/// All of a trace but its heading.
inline std::string course_of(Trace trace) {
  trace.heading = {};
  return write_trace(trace) + std::to_string(trace.steps.size());
}

/// What must hold of every run that a file can give.
inline void exercise_replay(const Replay& first) {
  Trace told = first.trace;
  report::explain(first.model, told, StatesWanted::all);
  const std::string story = narrate(told) + narrate_in_full(told);
  const auto is_control = [](unsigned char byte) { return byte < 0x20 && byte != '\n'; };
  if (std::ranges::any_of(story, is_control) || valid_utf8_length(story) < story.size()) {
    throw std::logic_error("the story is not safe for a terminal");
  }
  const std::string text = write_trace(first.trace);
  try {
    if (course_of(replay(json::Document("saved", text)).trace) != course_of(first.trace)) {
      throw std::logic_error("the saved trace is another run");
    }
  } catch (const InputError& error) {
    throw std::logic_error(std::string("the saved trace is refused: ") + error.what());
  }
}

/// Feeds any bytes to the readers and to all that follows them. Returns whether they were a run.
/// A refusal is fine; any exception that gets out is a bug.
inline bool exercise_readers(std::string_view bytes) {
  bool was_run = false;
  try {
    const json::Document document("input", bytes);
    const auto take = [&](const Replay& run) {
      was_run = true;
      exercise_replay(run);
      write_html(run.trace);
      write_dot(run.trace);
      write_itf(run.trace);
      scenario_text(run.model, run.trace);
    };
    // The length picks the options, so that a fuzzer explores them too.
    ReplayOptions options;
    if (bytes.size() % 4 == 1) options.protocol = "jolteon";
    if (bytes.size() % 4 == 2) options.rules_changed = true;
    if (bytes.size() % 3 == 1) options.until = 3;
    replay_each(document, options, take);
  } catch (const InputError&) {
    return was_run;
  }
  return was_run;
}

}  // namespace beegees
