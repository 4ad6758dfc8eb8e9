#include "checker/report/saved_runs.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "checker/replay/recorder.hpp"
#include "checker/report/explain.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees::report {
namespace {

namespace fs = std::filesystem;

std::string file_name_part(std::string name) {
  const auto is_odd = [](unsigned char letter) { return std::isalnum(letter) == 0; };
  std::ranges::replace_if(name, is_odd, '-');
  return name;
}

/// The user has named the file, so the trace goes there. What it held is set aside first.
fs::path save_as_asked(const fs::path& file, const std::string& trace, bool force) {
  std::error_code ignored;
  if (!force && fs::is_regular_file(file, ignored) && fs::file_size(file, ignored) > 0) {
    if (const std::string earlier = read_file(fs::absolute(file)); earlier != trace) {
      const fs::path aside =
          fs::path(file).replace_extension(".earlier" + file.extension().string());
      print_warning(fmt::format("what {} held is now in {}", file.string(),
                                write_new_file(aside, earlier).string()));
    }
  }
  write_file(file, trace);
  return file;
}

/// Returns the file that holds the trace, if any. A failure costs the file, and not the verdicts.
std::string save_trace(const Output& output, const Trace& trace, const std::string& property,
                       bool is_first, const char* prefix = "counterexample-") {
  const std::string text = write_trace(trace);
  const std::string suffix = "-" + file_name_part(property) + ".json";
  try {
    if (!output.trace_out) {
      return write_new_file(prefix + file_name_part(trace.heading.protocol) + suffix, text);
    }
    const fs::path asked = *output.trace_out;
    if (is_stream(asked)) {
      if (is_first) write_file(asked, text);
      return "";
    }
    if (is_first) return save_as_asked(asked, text, output.force);
    return write_new_file(fs::path(asked).replace_extension().concat(suffix), text);
  } catch (const InputError& error) {
    print_warning(fmt::format("the trace for {} is not saved: {}", property, error.what()));
    return "";
  }
}

/// Replays the counterexample under its own property alone.
Account account_for(Model model, const PropertyResult& result) {
  std::erase_if(model.properties,
                [&](const Property* property) { return property->name != result.property; });
  if (result.is_timing_failure || model.properties.empty()) model = model.with_synchrony();
  Account account = account_of(model, result.counterexample.as<Run>());
  if (account.first_violation() == nullptr) {
    throw std::logic_error("a counterexample to " + result.property + " does not replay");
  }
  explain(model, result.counterexample.as<Run>(), account);
  return account;
}

}  // namespace

void tell_and_save(PropertyResult& result, const Model& model, const Output& output,
                   bool is_first) {
  Account account = account_for(model, result);
  if (!result.is_timing_failure) result.explanation = account.first_violation()->explanation;
  result.story = narrate(account);
  account.trace.heading.description =
      fmt::format("Violates {} in view {}: {}.", result.property, result.views, result.explanation);
  result.trace_file = save_trace(output, account.trace, result.property, is_first);
}

std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output, bool is_first) try {
  Trace trace = account_of(model.with({}), run).trace;
  trace.heading.description = description;
  return save_trace(output, trace, name, is_first, "witness-");
} catch (const IllegalRun&) {
  return "";  // the rules are not deterministic
} catch (const detail::ProtocolError&) {
  return "";
}

std::string story_as_text(const std::string& title, const std::string& story,
                          const std::string& trace_file, const Invocation& invocation) {
  std::string text = title + "\n" + story;
  if (!trace_file.empty()) {
    const Invocation replay{invocation.program, {"replay", as_operand(trace_file)}};
    text += fmt::format("Saved. To see it again: {}\n", printable(replay.line()));
  }
  return text + "\n";
}

}  // namespace beegees::report
