#include "checker/report/search_report.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/report/terminal.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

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

std::string search_as_text(const Invocation& invocation, const SearchReport& search,
                           const Suite& suite, const Expectation& expected) {
  std::string text;
  for (const std::size_t i : counterexample_order(suite.results, expected)) {
    const PropertyResult& result = suite.results[i];
    text += story_as_text("Counterexample to " + result.property, result.story, result.trace_file,
                          invocation);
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

ExitCode publish(const SearchReport& search, const Subject& subject, const Invocation& invocation,
                 const Expectation& expected, const Output& output) {
  Suite suite{.name = rules_in_words(subject.protocol, subject.mutations),
              .results = search.results,
              .seconds = search.seconds,
              .cut_short = search.cut_short,
              .reproduce = search.rerun.value_or(invocation).line(),
              .question = invocation.question()};
  bool is_first = true;
  for (const std::size_t i : counterexample_order(suite.results, expected))
    tell_and_save(suite.results[i], subject, output, std::exchange(is_first, false));

  write_then_print(
      [&] {
        if (output.junit) write_file(*output.junit, junit_report({&suite, 1}, expected));
      },
      [&] {
        if (output.json) return print_search_json(subject, search, suite);
        print(search_as_text(invocation, search, suite, expected));
      });
  return exit_code_of({&suite, 1}, expected);
}

}  // namespace beegees::report
