#include "checker/report/search_report.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/report/terminal.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

/// Tells and saves each counterexample: the expected one, then those within the bounds, and the
/// shortest first. Returns their text.
std::string tell_all(Suite& suite, const Subject& subject, const Invocation& invocation,
                     const Expectation& expected, const Output& output) {
  using Found = std::pair<PropertyResult*, bool>;
  std::vector<Found> found;
  for (PropertyResult& result : suite.results) {
    if (result.counterexample) found.emplace_back(&result, false);
    if (result.beyond_bounds && result.beyond_bounds->counterexample)
      found.emplace_back(result.beyond_bounds.get(), true);
  }
  std::ranges::stable_sort(found, {}, [&](const Found& one) {
    const auto& [result, is_beyond] = one;
    const bool counts = !is_beyond || expected.is_strict;
    return std::tuple(!counts || !expected.is_of(*result), is_beyond, result->views);
  });
  std::string text;
  for (const auto& [result, is_beyond] : found) {
    text += tell_and_save(*result, subject, invocation, output, text.empty(),
                          is_beyond ? ", beyond the bounds" : "");
  }
  return text;
}

void print_search_json(const Subject& subject, const SearchReport& search, const Suite& suite) {
  nlohmann::ordered_json report{
      {"protocol", subject.protocol}, {"mutations", subject.mutations},
      {"scope", search.scope},        {"states", search.states},
      {"seconds", search.seconds},    {"properties", results_as_json(suite.results)}};
  if (!search.cut_short.empty()) report["cut_short"] = search.cut_short;
  if (search.add_json) search.add_json(report);
  report["reproduce"] = suite.reproduce;
  print_json(report);
}

std::string search_as_text(const SearchReport& search, const Suite& suite,
                           const Expectation& expected) {
  std::string text = fmt::format("{}: {}\n{}", printable(suite.name), search.scope,
                                 results_as_text(suite.results, expected));
  for (const std::string& line : search.summary) text += line + "\n";
  if (!search.cut_short.empty()) text += fmt::format("Cut short: {}\n", search.cut_short);
  const auto is_passed_over = [&](const PropertyResult& result) {
    return result.beyond_bounds && !expected.is_strict;
  };
  if (std::ranges::any_of(suite.results, is_passed_over))
    text += "A violation beyond the bounds changes the exit code only with --strict\n";
  if (exit_code_of({&suite, 1}, expected) == ExitCode::violation) {
    text += fmt::format("Reproduce: {}\n", printable(suite.reproduce));
  }
  return text;
}

}  // namespace

ExitCode publish(const SearchReport& search, const Subject& subject, const Invocation& invocation,
                 const Expectation& expected, const Output& output) {
  Suite suite{.name = rules_in_words(subject.protocol, subject.mutations),
              .results = search.results,
              .seconds = search.seconds,
              .cut_short = search.cut_short,
              .reproduce = search.rerun.value_or(invocation).line(),
              .question = invocation.question()};
  const std::string stories = tell_all(suite, subject, invocation, expected, output);
  write_then_print(
      [&] {
        if (output.junit) write_file(*output.junit, junit_report({&suite, 1}, expected));
      },
      [&] {
        if (output.json) return print_search_json(subject, search, suite);
        print(stories + search_as_text(search, suite, expected));
      });
  return exit_code_of({&suite, 1}, expected);
}

}  // namespace beegees::report
