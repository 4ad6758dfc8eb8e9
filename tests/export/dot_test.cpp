#include "traces/dot/dot.hpp"

#include <map>
#include <set>

#include <nlohmann/json.hpp>

#include "tests/export/samples.hpp"
#include "tests/support/shell.hpp"

namespace beegees {
namespace {

class Graphviz : public testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(shell_.has("dot")) << "needs Graphviz"; }

  nlohmann::json drawing_of(const Trace& trace) const {
    write_file(shell_.path("tree.dot"), write_dot(trace));
    const Shell::Result result = shell_.run("dot -Tjson tree.dot");
    EXPECT_EQ(result.status, 0) << result.err;
    return nlohmann::json::parse(result.out);
  }

  /// The lines of text that are drawn on a node, or on the graph.
  static std::vector<std::string> lines_on(const nlohmann::json& object) {
    std::vector<std::string> lines;
    for (const nlohmann::json& operation : object["_ldraw_"]) {
      if (operation["op"] == "T") lines.push_back(operation["text"]);
    }
    return lines;
  }

 private:
  Shell shell_;
};

TEST_F(Graphviz, DrawsLinksVotersCommitsAndTheViolation) {
  const nlohmann::json drawing = drawing_of(samples::trace_in("fork-by-equivocation"));
  const nlohmann::json& nodes = drawing["objects"];
  std::map<std::string, nlohmann::json> by_name;
  for (const nlohmann::json& node : nodes) by_name[lines_on(node).at(0)] = node;
  std::set<std::string> links;
  for (const nlohmann::json& edge : drawing["edges"]) {
    const auto name = [&](const char* end) {
      return lines_on(nodes[edge[end].get<std::size_t>()])[0];
    };
    links.insert(name("tail") + " " + edge["class"].get<std::string>() + " " + name("head"));
  }

  EXPECT_EQ(nodes.size(), 10U);
  EXPECT_EQ(links.size(), 18U);
  EXPECT_TRUE(links.contains("X4 parent X3"));
  EXPECT_TRUE(links.contains("X4 qc X2"));
  EXPECT_EQ(lines_on(by_name["X1"]),
            (std::vector<std::string>{"X1", "view 1, by Byzantine 3", "votes: replicas 0 and 1",
                                      "committed: replica 1", "! safety"}));
  EXPECT_EQ(by_name["Y1"]["peripheries"], "2");
  EXPECT_FALSE(by_name["Y2"].contains("peripheries"));
  EXPECT_TRUE(contains(drawing["label"].get<std::string>(), "safety is violated in view 5"));
}

TEST_F(Graphviz, NamesStayText) {
  const nlohmann::json drawing = drawing_of(samples::trace_with_markup());
  EXPECT_EQ(drawing["objects"].size(), 10U);
  EXPECT_EQ(lines_on(drawing["objects"][1]).at(0), samples::markup);
  EXPECT_EQ(lines_on(drawing).at(1), samples::markup);
}

}  // namespace
}  // namespace beegees
