#include "checker/report/search_report.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "checker/replay/recorder.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/narration.hpp"
#include "traces/trace_format.hpp"
#include "traces/wording.hpp"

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
  std::erase_if(model.properties, [&](const Property* property) {
    return result.is_timing_failure || property->name != result.property;
  });
  Account account = account_of(model, *result.counterexample);
  if (result.is_timing_failure) account.outcomes = {{result}};
  if (account.first_violation() == nullptr) {
    throw std::logic_error("a counterexample to " + result.property + " does not replay");
  }
  return account;
}

/// The indices of the results with a counterexample: the expected one, then the shortest first.
std::vector<std::size_t> counterexample_order(const std::vector<PropertyResult>& results,
                                              const Expectation& expected) {
  std::vector<std::size_t> order(results.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t i) { return !results[i].counterexample; });
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return std::pair(!expected.is_of(results[i]), results[i].views);
  });
  return order;
}

void print_search_json(const Model& model, const SearchReport& search, const Suite& suite) {
  nlohmann::ordered_json report{
      {"protocol", model.protocol_name}, {"mutations", model.mutations},
      {"scope", search.scope},           {"states", search.states},
      {"seconds", search.seconds},       {"properties", results_as_json(suite.results)}};

  if (!search.cut_short.empty()) report["cut_short"] = search.cut_short;
  if (search.add_json) search.add_json(report);
  report["reproduce"] = suite.reproduce;
  print_json(report);
}

std::string search_as_text(const Invocation& invocation, const SearchReport& search,
                           const Suite& suite, const Expectation& expected) {
  std::string text;
  for (const std::size_t i : counterexample_order(suite.results, expected)) {
    const PropertyResult& result = suite.results[i];
    text += fmt::format("Counterexample to {}\n{}", result.property, result.story);
    if (!result.trace_file.empty()) {
      const Invocation replay{invocation.program, {"replay", as_operand(result.trace_file)}};
      text += fmt::format("Saved. To see it again: {}\n", printable(replay.line()));
    }
    text += "\n";
  }
  text +=
      fmt::format("{}: {}\n{}", suite.name, search.scope, results_as_text(suite.results, expected));
  for (const std::string& line : search.summary) text += line + "\n";
  if (!search.cut_short.empty()) text += fmt::format("Cut short: {}\n", search.cut_short);
  if (exit_code_of({&suite, 1}, expected) == ExitCode::violation) {
    text += fmt::format("Reproduce: {}\n", printable(suite.reproduce));
  }
  return text;
}

}  // namespace

std::string save_witness(const Model& model, const Run& run, const std::string& name,
                         const std::string& description, const Output& output) try {
  Trace trace = account_of(model.with({}), run).trace;
  trace.heading.description = description;
  return save_trace(output, trace, name, false, "witness-");
} catch (const IllegalRun&) {
  return "";  // the rules are not deterministic
} catch (const detail::ProtocolError&) {
  return "";
}

ExitCode publish(const SearchReport& search, const Model& model, const Invocation& invocation,
                 const Expectation& expected, const Output& output) {
  Suite suite{.name = rules_in_words(model.protocol_name, model.mutations),
              .results = search.results,
              .seconds = search.seconds,
              .cut_short = search.cut_short,
              .reproduce = invocation.line()};
  bool is_first = true;
  for (const std::size_t i : counterexample_order(suite.results, expected)) {
    PropertyResult& result = suite.results[i];
    Account account = account_for(model, result);
    result.explanation = account.first_violation()->explanation;
    result.story = narrate(account);
    account.trace.heading.description = fmt::format("Violates {} in view {}: {}.", result.property,
                                                    result.views, result.explanation);
    result.trace_file =
        save_trace(output, account.trace, result.property, std::exchange(is_first, false));
  }

  write_then_print(
      [&] {
        if (output.junit) write_file(*output.junit, junit_report({&suite, 1}, expected));
      },
      [&] {
        if (output.json) return print_search_json(model, search, suite);
        print(search_as_text(invocation, search, suite, expected));
      });
  return exit_code_of({&suite, 1}, expected);
}

}  // namespace beegees::report
