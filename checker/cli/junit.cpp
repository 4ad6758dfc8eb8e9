// A test case fails or errs just when it makes the exit code non-zero. One that proves nothing, but
// leaves the exit code alone, is skipped.

#include <map>

#include <fmt/core.h>

#include "checker/cli/rulings.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

struct TestCase {
  std::string name;
  std::string element{};  ///< "failure", "error", "skipped", or empty for a pass.
  std::string message{};
  std::string details{};
};

TestCase test_case_of(const Suite& suite, const Ruling& ruling, const Expectation& expected) {
  TestCase test{ruling.property, "", ruling_in_words(ruling), ruling.story};
  if (!ruling.story.empty()) test.message += ": " + ruling.explanation;
  if (!ruling.trace_file.empty()) test.details += "Trace: " + printable(ruling.trace_file) + "\n";
  test.details += "Reproduce: " + printable(suite.reproduce) + "\n";

  const ExitCode code = exit_code_of(ruling, expected);
  const bool passes = ruling.verdict == Verdict::holds || ruling.verdict == Verdict::not_found;
  if (code == ExitCode::violation) {
    test.element = "failure";
    if (expected) test.message += ", but a violation was expected";
  } else if (code == ExitCode::inconclusive) {
    test.element = "error";
  } else if (!passes && !is_expected(ruling, expected)) {
    test.element = "skipped";
  }
  return test;
}

std::vector<TestCase> test_cases_of(const Suite& suite, const Expectation& expected) {
  if (!suite.error.empty()) return {{"input", "error", suite.error, ""}};
  std::vector<TestCase> tests;
  bool all_pass = true;
  for (const Ruling& ruling : suite.rulings) {
    tests.push_back(test_case_of(suite, ruling, expected));
    all_pass = all_pass && exit_code_of(ruling, expected) == ExitCode::success;
  }
  if (all_pass && !suite.cut_short.empty() && !expected) {
    tests.push_back({"finished", "error", "cut short: " + suite.cut_short, ""});
  }
  return tests;
}

std::string test_case_xml(const TestCase& test, const std::string& suite_name) {
  const std::string opening =
      fmt::format(R"(    <testcase classname="{}" name="{}">)", suite_name, xml_escaped(test.name));
  const std::string body =
      test.element.empty()
          ? fmt::format("<system-out>{}</system-out>", xml_escaped(test.message))
          : fmt::format(R"(<{0} message="{1}">{2}</{0}>)", test.element,
                        xml_escaped(printable(test.message)), xml_escaped(test.details));
  return fmt::format("{}\n      {}\n    </testcase>\n", opening, body);
}

}  // namespace

std::string junit_report(std::span<const Suite> suites, const Expectation& expected) {
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"beegees\">\n";
  for (const Suite& suite : suites) {
    const std::string name = xml_escaped(printable(suite.name));
    const std::vector<TestCase> tests = test_cases_of(suite, expected);
    std::map<std::string, int> counts;
    for (const TestCase& test : tests) ++counts[test.element];
    xml += fmt::format(
        R"(  <testsuite name="{}" tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}">)"
        "\n",
        name, tests.size(), counts["failure"], counts["error"], counts["skipped"], suite.seconds);
    for (const TestCase& test : tests) xml += test_case_xml(test, name);
    xml += "  </testsuite>\n";
  }
  return xml + "</testsuites>\n";
}

}  // namespace beegees::cli
