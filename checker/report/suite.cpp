#include "checker/report/suite.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/report/terminal.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

TextColour colour_of(Verdict verdict) {
  if (verdict == Verdict::violated) return TextColour::red;
  return verdict == Verdict::holds || verdict == Verdict::not_found ? TextColour::green
                                                                    : TextColour::yellow;
}

/// What follows the verdict's name.
std::string detail_of(const PropertyResult& result) {
  const std::string views =
      result.for_any_views ? "any number of views" : count_in_words(result.views, "view");
  const std::string tested =
      result.tests == 0 ? "never tested" : "tested " + count_in_words(result.tests, "time");
  switch (result.verdict) {
    case Verdict::violated:
      if (result.story.empty()) return fmt::format("in {}: {}", views, result.explanation);
      return fmt::format("in view {}", result.views);
    case Verdict::holds:
      return fmt::format("for {}, {}", views, tested);
    case Verdict::incomplete:
      return fmt::format("after {}, {}", views, tested);
    case Verdict::vacuous:
    case Verdict::not_found:
      break;
  }
  return fmt::format("in {}, {}", views, tested);
}

}  // namespace

void Suite::fail(std::string why, ExitCode code) {
  error = std::move(why);
  error_code = code;
  for (PropertyResult& result : results) {
    if (result.verdict != Verdict::violated) result.verdict = Verdict::incomplete;
  }
}

bool Expectation::is_of(const PropertyResult& result) const {
  return violated && same_name(*violated, result.property);
}

ExitCode exit_code_of(const PropertyResult& result, const Expectation& expected) {
  const bool violated = expected.decisive(result).verdict == Verdict::violated;
  if (violated && result.property == no_crash_name && !expected.is_of(result))
    return ExitCode::violation;
  if (expected.violated) {
    return expected.is_of(result) && !violated ? ExitCode::violation : ExitCode::success;
  }
  if (violated) return ExitCode::violation;
  const bool is_named = std::ranges::any_of(
      expected.named, [&](const std::string& name) { return same_name(name, result.property); });
  const bool open =
      result.verdict == Verdict::incomplete || (result.verdict == Verdict::vacuous && is_named);
  return open ? ExitCode::inconclusive : ExitCode::success;
}

ExitCode exit_code_of(std::span<const Suite> suites, const Expectation& expected) {
  std::vector<ExitCode> codes;
  for (const Suite& suite : suites) {
    if (!suite.error.empty()) codes.push_back(suite.error_code);
    if (!suite.cut_short.empty() && !expected.violated) codes.push_back(ExitCode::inconclusive);
    for (const PropertyResult& result : suite.results)
      codes.push_back(exit_code_of(result, expected));
  }
  for (const ExitCode code : {ExitCode::bad_input, ExitCode::violation, ExitCode::inconclusive}) {
    if (std::ranges::count(codes, code) > 0) return code;
  }
  return ExitCode::success;
}

std::string result_in_words(const PropertyResult& result) {
  std::string within = fmt::format("{} {}", name_of(result.verdict), detail_of(result));
  if (!result.beyond_bounds) return within;
  return within + "; beyond the bounds, " + result_in_words(*result.beyond_bounds);
}

std::string results_as_text(std::span<const PropertyResult> results, const Expectation& expected) {
  std::size_t width = 0;
  for (const PropertyResult& result : results) width = std::max(width, result.property.size());
  std::string text;
  for (const PropertyResult& result : results) {
    text += fmt::format("  {:<{}}  {} {}", result.property, width,
                        coloured(name_of(result.verdict), colour_of(result.verdict)),
                        printable(detail_of(result)));
    if (const auto& beyond = result.beyond_bounds) {
      text += fmt::format("; beyond the bounds, {} {}", coloured("violated", TextColour::red),
                          printable(detail_of(*beyond)));
    }
    if (expected.is_of(result)) {
      const bool is_met = expected.decisive(result).verdict == Verdict::violated;
      text += is_met ? ", as expected" : ", but a violation was expected";
    }
    text += "\n";
  }
  return text;
}

nlohmann::ordered_json results_as_json(std::span<const PropertyResult> results) {
  auto list = nlohmann::ordered_json::array();
  for (const PropertyResult& result : results) {
    nlohmann::ordered_json entry{{"name", result.property},
                                 {"verdict", name_of(result.verdict)},
                                 {"views", result.views},
                                 {"tests", result.tests}};
    if (!result.explanation.empty()) entry["explanation"] = result.explanation;
    if (result.counterexample) entry["shortest"] = result.is_shortest;
    if (!result.trace_file.empty()) entry["trace"] = result.trace_file;
    if (const auto& beyond = result.beyond_bounds) {
      auto& found =
          entry["beyond_bounds"] = {{"views", beyond->views}, {"explanation", beyond->explanation}};
      if (!beyond->trace_file.empty()) found["trace"] = beyond->trace_file;
    }
    list.push_back(std::move(entry));
  }
  return list;
}

// In ASCII, so that no name from a file can give a terminal orders.
void print_json(const nlohmann::ordered_json& report) {
  print(report.dump(2, ' ', true, nlohmann::ordered_json::error_handler_t::replace) + "\n");
}

std::string Invocation::line() const {
  std::string line = shell_quoted(program);
  for (const std::string& word : arguments) line += " " + shell_quoted(word);
  return line;
}

Invocation Invocation::without(std::initializer_list<std::string_view> options,
                               std::initializer_list<std::string_view> toggles) const {
  Invocation rest{program, {}};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& word = arguments[i];
    const std::string flag = word.substr(0, word.find('='));
    if (std::ranges::count(options, flag) > 0) {
      if (flag == word) ++i;
    } else if (std::ranges::count(toggles, flag) == 0) {
      rest.arguments.push_back(word);
    }
  }
  return rest;
}

std::string Invocation::question() const {
  Invocation asked =
      without({"--junit", "--trace-out", "--graph", "--smt-out", "--spill-dir", "--checkpoint",
               "--checkpoint-interval", "--threads", "--seed", "--runs", "--long-runs",
               "--hostile-runs", "--max-time", "--max-memory", "--lemma-time", "--reply-time"},
              {"--json", "--force", "--verbose", "--trust-checkpoint"});
  asked.program = std::filesystem::path(program).filename().string();
  return asked.line();
}

std::string as_operand(const std::string& file) {
  return file.size() > 1 && file.starts_with('-') ? "./" + file : file;
}

}  // namespace beegees::report
