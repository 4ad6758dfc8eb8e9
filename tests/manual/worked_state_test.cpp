// The worked state of docs/internals/reductions.md, held against the search's keys.

#include <gtest/gtest.h>

#include "checker/engines/views/sorted_run.hpp"
#include "tests/replay/helpers.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::worked_state_test {
namespace {

/// A view of a scenario in which the Byzantine replica leads.
std::string view(const std::string& proposals = "") {
  return R"({"leader": 3, "proposals": [)" + proposals + "]}";
}

std::string block(const std::string& name, const std::string& parent, const std::string& qc,
                  const std::string& voters, const std::string& new_views = "") {
  return R"({"name": ")" + name + R"(", "parent": ")" + parent + R"(", "qc": ")" + qc +
         R"(", "to": [)" + voters + (new_views.empty() ? "" : R"(], "new_views": [)" + new_views) +
         "]}";
}

std::string views_1_to_3(const std::string& for_a3 = "0, 1", const std::string& for_b3 = "2") {
  return view(block("A1", "genesis", "genesis", "0, 1, 2")) + "," +
         view(block("A2", "A1", "A1", "0, 1, 2")) + "," +
         view(block("A3", "A2", "A2", for_a3) + "," + block("B3", "A2", "A2", for_b3));
}

/// A4 reports the rival B3 if it has replica 2's New-view.
std::string worked_run(const std::string& new_views_in_a4 = "0, 1, 2") {
  return views_1_to_3() + "," + view(block("A4", "A3", "A3", "0", new_views_in_a4)) + "," +
         view(block("A5", "A4", "A3", "0, 1", "0, 1, 3"));
}

Replay played(const std::string& views) {
  return replay_text(scenario_of(R"("byzantine": [3],)", views), {.properties = {"safety"}});
}

std::vector<Digest> keys_after(View last, const std::string& views) {
  const Replay run = played(views);
  const Bounds bounds{.views = std::nullopt};
  const Scope scope(run.model, bounds, assumptions_of(run.model, bounds), {});
  const Run actions = run.trace.run();
  SortedRun sorted(scope, actions);
  while (sorted.view() < last && sorted.advance()) {
  }
  EXPECT_EQ(sorted.view(), last);
  return sorted.keys(scope);
}

TEST(WorkedState, TheCapDecidesWhatAQcOnA5Commits) {
  const std::string view_6 = "," + view(block("A6", "A5", "A5", "0"));
  EXPECT_EQ(log_of(played(worked_run() + view_6).trace, 0).back(), "A2");
  EXPECT_EQ(log_of(played(worked_run("0, 1, 3") + view_6).trace, 0).back(), "A3");
}

TEST(WorkedState, ItsKeyHoldsTheCapButNoDroppedBlockViewNumberOrName) {
  const std::vector<Digest> keys = keys_after(5, worked_run());
  const std::string without_a4 =
      views_1_to_3() + "," + view() + "," + view(block("A5", "A3", "A3", "0, 1", "0, 1, 2"));
  const std::string later_and_swapped = views_1_to_3("1, 2", "0") + "," + view() + "," + view() +
                                        "," + view(block("A6", "A3", "A3", "1, 2", "0, 1, 2"));
  EXPECT_EQ(keys_after(5, without_a4), keys);
  EXPECT_EQ(keys_after(6, later_and_swapped), keys);
  EXPECT_NE(keys_after(5, worked_run("0, 1, 3")), keys);
}

}  // namespace
}  // namespace beegees::worked_state_test
