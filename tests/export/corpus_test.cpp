#include "checker/replay/replay.hpp"
#include "tests/export/itf_types.hpp"
#include "tests/export/samples.hpp"
#include "traces/dot/dot.hpp"
#include "traces/html/chained/drawing.hpp"
#include "traces/input_error.hpp"
#include "traces/itf/itf.hpp"
#include "traces/story/narration.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace {

std::vector<std::pair<std::string, View>> violations_in(const Trace& trace) {
  std::vector<std::pair<std::string, View>> violations;
  for (const Account::Outcome& outcome : trace.outcomes) {
    if (outcome.verdict == Verdict::violated)
      violations.emplace_back(outcome.property, outcome.views);
  }
  std::ranges::sort(violations);
  return violations;
}

nlohmann::json data_in_page(const std::string& page) {
  const std::string opening = R"(type="application/json">)";
  const std::size_t start = page.find(opening) + opening.size();
  return nlohmann::json::parse(page.substr(start, page.find('<', start) - start));
}

void expect_readable_forms(const Replay& replayed) {
  const Trace& trace = replayed.trace;
  const std::string text = narrate(trace);
  const std::string dot = write_dot(trace);
  for (const auto& [property, view] : violations_in(trace)) {
    EXPECT_TRUE(contains(text, property));
    EXPECT_TRUE(contains(dot, property + " is violated"));
  }

  const nlohmann::json page = data_in_page(write_html(trace));
  EXPECT_EQ(page["steps"].size(), trace.steps.size());
  EXPECT_EQ(page["blocks"].size(), trace.blocks.size());

  const nlohmann::json itf = nlohmann::json::parse(write_itf(trace));
  EXPECT_EQ(itf_types::first_misfit(itf), "");
  EXPECT_EQ(itf.contains("loop"), trace.loop_start.has_value());
  EXPECT_EQ(itf["states"].back()["violated"]["#set"].size(), violations_in(trace).size());
}

TEST(ExportCorpus, EveryRunExportsToEveryFormatThatCanExpressIt) {
  std::vector<std::filesystem::path> files = json_files_in("traces/corpus");
  files.push_back(source_file("tests/twins/two-twins.json"));
  for (const std::filesystem::path& file : files) {
    SCOPED_TRACE(file);
    const Replay replayed = replay_file(file);
    expect_readable_forms(replayed);

    const auto expect_same_violations = [&](const std::string& exported) {
      EXPECT_EQ(violations_in(replay(json::Document("exported", exported)).trace),
                violations_in(replayed.trace));
    };
    expect_same_violations(write_trace(replayed.trace));
    std::string scenario;
    try {
      scenario = scenario_text(replayed.model, replayed.trace);
    } catch (const InputError& refusal) {
      // Only a trace can say more than a scenario does.
      const json::Document document(file);
      EXPECT_EQ(document.root().at("format").text(), trace_format) << refusal.what();
      continue;
    }
    expect_same_violations(scenario);
  }
}

}  // namespace
}  // namespace beegees
