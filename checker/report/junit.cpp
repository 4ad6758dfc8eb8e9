// A test case fails or errs just when it makes the exit code non-zero. One that proves nothing, but
// leaves the exit code alone, is skipped.

#include "checker/report/junit.hpp"

#include <map>

#include <fmt/format.h>

#include "checker/report/suite.hpp"
#include "traces/io/text.hpp"

namespace beegees::report {
namespace {

TestCase test_case_of(const Suite& suite, const PropertyResult& result,
                      const Expectation& expected) {
  const PropertyResult& told = result.beyond_bounds ? *result.beyond_bounds : result;
  TestCase test{result.property, "", result_in_words(result), told.story};
  if (!told.story.empty()) test.message += ": " + told.explanation;
  if (!told.trace_file.empty()) test.details += "Trace: " + printable(told.trace_file) + "\n";
  test.details += "Reproduce: " + printable(suite.reproduce) + "\n";

  const ExitCode code = exit_code_of(result, expected);
  const bool passes = result.verdict == Verdict::holds || result.verdict == Verdict::not_found;
  if (code == ExitCode::violation) {
    test.element = "failure";
    if (expected.is_of(result)) test.message += ", but a violation was expected";
  } else if (code == ExitCode::inconclusive) {
    test.element = "error";
  } else if (!passes && !expected.is_of(result)) {
    test.element = "skipped";
  }
  return test;
}

std::vector<TestCase> test_cases_of(const Suite& suite, const Expectation& expected) {
  if (!suite.error.empty()) return {{"input", "error", suite.error, ""}};
  std::vector<TestCase> tests;
  bool all_pass = true;
  for (const PropertyResult& result : suite.results) {
    tests.push_back(test_case_of(suite, result, expected));
    all_pass = all_pass && exit_code_of(result, expected) == ExitCode::success;
  }
  if (all_pass && !suite.cut_short.empty() && !expected.violated) {
    tests.push_back({"finished", "error", "cut short: " + suite.cut_short, ""});
  }
  return tests;
}

// The properties are judged together, and GitLab adds their times up, so each gets an equal share.
std::string test_case_xml(const TestCase& test, const TestSuite& suite) {
  const std::string opening =
      fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}">)",
                  xml_escaped(printable(suite.class_name)), xml_escaped(test.name),
                  suite.seconds / static_cast<double>(suite.tests.size()));
  // GitLab shows an element's text in place of its message, so the text repeats it.
  const std::string message = xml_escaped(printable(test.message));
  const std::string body =
      test.element.empty() ? fmt::format("<system-out>{}</system-out>", xml_escaped(test.message))
                           : fmt::format("<{0} message=\"{1}\">{1}\n{2}</{0}>", test.element,
                                         message, xml_escaped(test.details));
  return fmt::format("{}\n      {}\n    </testcase>\n", opening, body);
}

}  // namespace

std::string junit_xml(std::span<const TestSuite> suites) {
  double seconds = 0;
  for (const TestSuite& suite : suites) seconds += suite.seconds;
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  xml += fmt::format("<testsuites name=\"beegees\" time=\"{:.3f}\">\n", seconds);
  for (const TestSuite& suite : suites) {
    const std::string name = xml_escaped(printable(suite.name));
    const std::vector<TestCase>& tests = suite.tests;
    std::map<std::string, int> counts;
    for (const TestCase& test : tests) ++counts[test.element];
    xml += fmt::format(
        R"(  <testsuite name="{}" tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}">)"
        "\n",
        name, tests.size(), counts["failure"], counts["error"], counts["skipped"], suite.seconds);
    for (const TestCase& test : tests) xml += test_case_xml(test, suite);
    xml += "  </testsuite>\n";
  }
  return xml + "</testsuites>\n";
}

std::string junit_report(std::span<const Suite> suites, const Expectation& expected) {
  std::vector<TestSuite> converted;
  for (const Suite& suite : suites)
    converted.push_back(
        {suite.name, suite.question, test_cases_of(suite, expected), suite.seconds});
  return junit_xml(converted);
}

}  // namespace beegees::report
