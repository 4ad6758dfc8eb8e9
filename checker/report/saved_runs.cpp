#include "checker/report/saved_runs.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/limits.hpp"

namespace beegees::report {
namespace {

namespace fs = std::filesystem;

std::string file_name_part(std::string name) {
  const auto is_odd = [](unsigned char letter) { return std::isalnum(letter) == 0; };
  std::ranges::replace_if(name, is_odd, '-');
  return name.substr(0, max_name_bytes);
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

}  // namespace

std::string description_of(const PropertyResult& result) {
  return fmt::format("Violates {} in view {}: {}.", result.property, result.views,
                     result.explanation);
}

std::string save_trace(const std::string& trace, const std::string& kind,
                       const std::string& protocol, const std::string& name, const Output& output,
                       bool is_first) try {
  const std::string suffix = "-" + file_name_part(name) + ".json";
  if (!output.trace_out)
    return write_new_file(kind + "-" + file_name_part(protocol) + suffix, trace);
  const fs::path asked = *output.trace_out;
  if (is_stream(asked)) {
    if (is_first) write_file(asked, trace);
    return "";
  }
  if (is_first) return save_as_asked(asked, trace, output.force);
  return write_new_file(fs::path(asked).replace_extension().concat(suffix), trace);
} catch (const InputError& error) {
  print_warning(fmt::format("the trace for {} is not saved: {}", name, error.what()));
  return "";
}

std::string tell_and_save(PropertyResult& result, const Subject& subject,
                          const Invocation& invocation, const Output& output, bool is_first,
                          const std::string& aside) {
  result.trace_file = save_trace(subject.tell(result), "counterexample", subject.protocol,
                                 result.property, output, is_first);
  return story_as_text("Counterexample to " + result.property + aside, result.story,
                       result.trace_file, invocation);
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
