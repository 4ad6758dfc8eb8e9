// Opens exported pages in headless Chromium. checks.js works the page, and reports what it sees.

#include <unistd.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "checker/model/catalog.hpp"
#include "checker/nodes/replay.hpp"
#include "checker/replay/recorder.hpp"
#include "tests/export/samples.hpp"
#include "tests/support/shell.hpp"
#include "traces/html/chained/drawing.hpp"

namespace beegees {
namespace {

/// Frames, since a headless window cannot be as narrow as a phone. The first is what a browser's
/// own bars leave of a 1366x768 screen.
constexpr std::string_view screens = R"html(<!DOCTYPE html><meta charset="utf-8">
<iframe src="page.html{0}" width="1366" height="660"></iframe>
<iframe src="page.html{0}" width="420" height="860"></iframe>
<script id="seen" type="application/json"></script>
<script>
  onload = () => {{
    const reports = [0, 1].map((frame) => frames[frame].document.body.textContent);
    document.getElementById("seen").textContent = `[${{reports}}]`;
  }};
</script>)html";

class Viewer : public testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(shell_.has("chromium")) << "needs chromium"; }

  /// Shows the run on a laptop and on a phone, and expects what must be true of any page.
  void open(const Trace& trace, std::string_view address = "") {
    open(trace, drawing_of(trace), address);
  }

  void open(const Account& account, const Drawing& drawing, std::string_view address = "") {
    const std::size_t replicas = account.setup.config.replicas;
    std::string page = write_html(account, drawing);
    page.insert(page.find("</head>"), script("errors.js"));
    page.insert(page.rfind("</body>"), script("checks.js"));
    write_file(shell_.path("page.html"), page);
    write_file(shell_.path("screens.html"), fmt::format(screens, address));

    const Shell::Result result = shell_.run(fmt::format(
        "HOME=$PWD timeout 120 chromium --headless --disable-gpu --disable-quic --no-first-run "
        "--disable-background-networking --disable-component-update --disable-sync "
        "--user-data-dir=profile --allow-file-access-from-files {} "
        "--dump-dom \"file://$PWD/screens.html\"",
        geteuid() == 0 ? "--no-sandbox" : ""));
    const std::string opening = R"(<script id="seen" type="application/json">)";
    const std::size_t found = result.out.find(opening);
    if (found == std::string::npos) throw std::runtime_error("no report: " + result.err);
    const std::string rest = result.out.substr(found + opening.size());
    const nlohmann::json reports = nlohmann::json::parse(rest.substr(0, rest.find('<')));
    seen = reports.at(0);
    seen_on_phone = reports.at(1);

    expect_readable(seen, 1366, replicas);
    EXPECT_EQ(seen["scrollsDown"], false);
    expect_readable(seen_on_phone, 420, replicas);
    EXPECT_GE(seen_on_phone["lowestControl"], 40);
  }

  std::string text(const char* key) const { return seen.at(key); }

  nlohmann::json seen;
  nlohmann::json seen_on_phone;

 private:
  static void expect_readable(const nlohmann::json& report, int width, std::size_t replicas) {
    SCOPED_TRACE(fmt::format("{} pixels wide", width));
    for (const char* list : {"errors", "unexplained", "cutOff", "unreachable", "misleadingLinks"}) {
      EXPECT_EQ(report.at(list), nlohmann::json::array()) << list;
    }
    for (const char* count :
         {"foreignElements", "overlaps", "eventsOutOfSight", "rowsOutOfSight", "cardsOutOfSight"}) {
      EXPECT_EQ(report.at(count), 0) << count;
    }
    EXPECT_EQ(report.at("width"), width);
    EXPECT_EQ(report.at("scrollsSideways"), false);
    constexpr std::size_t lanes_that_fit = 7;
    EXPECT_GE(report.at("lanesInSight"), std::min(replicas, lanes_that_fit));
  }

  static std::string script(const std::string& name) {
    return "<script>" + read_file(source_file("tests/export/" + name)) + "</script>";
  }

  Shell shell_;
};

/// "View 2 · event 7 of 40", for the step with this index.
std::string position_of(const Trace& trace, std::size_t step) {
  View view = 1;
  for (std::size_t i = 0; i <= step; ++i) view = std::max(view, trace.steps[i].view);
  return fmt::format("View {} · event {} of {}", view, step + 1, trace.steps.size());
}

std::size_t last_step_of(const Trace& trace, View view) {
  const auto later = [&](const Trace::Step& moment) { return moment.view > view; };
  const auto& moments = trace.steps;
  return static_cast<std::size_t>(std::ranges::find_if(moments, later) - moments.begin()) - 1;
}

TEST_F(Viewer, OpensAtTheViolationAndStepsByKeysClicksAndTheSlider) {
  const Trace trace = samples::trace_in("fork-without-faults");
  open(trace);
  EXPECT_TRUE(contains(text("verdict"), "safety is violated in view 14"));
  EXPECT_TRUE(contains(text("opening"), "Y14 certifies Y13, which certifies Y12."));
  EXPECT_TRUE(contains(text("opening"), "This violates safety."));
  EXPECT_EQ(text("blamedInSight"), "X1|Y2");
  EXPECT_EQ(seen["states"][1], nlohmann::json({"1", "13", "Y13", "X1"}));

  const std::size_t first = last_step_of(trace, 1);
  const std::size_t second = last_step_of(trace, 2);
  const std::size_t last = trace.steps.size() - 1;
  std::vector<std::string> expected;
  for (const std::size_t step : std::vector<std::size_t>{0, 0, 1, 1, first, second, first,
                                                         first + 1, first, 2, second, last, last}) {
    expected.push_back(position_of(trace, step));
  }
  EXPECT_EQ(seen["moves"], nlohmann::json(expected));
  EXPECT_EQ(seen_on_phone["moves"], seen["moves"]);
  EXPECT_EQ(seen_on_phone["afterTap"], position_of(trace, 0));
  EXPECT_EQ(seen["showsTree"], true);
  EXPECT_EQ(seen["commitsAtStart"], 0);
  EXPECT_EQ(text("afterV"), text("opening"));
  EXPECT_TRUE(contains(text("card"), "Y14 of view 14, by replica 0, on Y13"));
  EXPECT_TRUE(contains(text("verdict"), "safety says: "));
  EXPECT_EQ(seen_on_phone["blocksWhenFitted"], trace.blocks.size());
  EXPECT_EQ(seen_on_phone["addressWhenFitted"], fmt::format("#event={}&fit", trace.steps.size()));
}

TEST_F(Viewer, ShowsTheMessagesDisksAndBlocksOfANode) {
  const json::Document file(source_file("tests/nodes/files/fork-v1.json"));
  nodes::Trace trace = nodes::replay(file.root(), {});
  open(trace, drawing_of(trace));
  EXPECT_TRUE(contains(text("verdict"), "safety is violated"));
  EXPECT_TRUE(contains(text("legend"), "restarts"));
  EXPECT_TRUE(contains(text("legend"), "proposal"));
  EXPECT_EQ(text("blamedInSight"), "1:1|1:5");
  EXPECT_TRUE(contains(seen["states"].dump(), "{closed: "));
  EXPECT_TRUE(contains(seen_on_phone["cards"], "1:5 of view 1"));
}

TEST_F(Viewer, TellsLongNamesApartAndLinksNoBlockToAParentThatItLacks) {
  nodes::Run run{{{.config = {.replicas = 4, .leaders = {0}}}, {1, 1, 1, 1}}};
  for (const nodes::Effect& effect :
       nodes::Effects{nodes::Propose{"the-block-1", std::nullopt, 1}, nodes::Enter{2},
                      nodes::Enter{3}, nodes::Propose{"the-block-3", "the-block-2", 3},
                      nodes::Enter{5}, nodes::Commit{"the-block-5", 5}})
    run.steps.push_back({.event = nodes::Expiry{"view"}, .effects = {effect}});
  nodes::Trace trace({{.protocol = "node"}, {"node"}, run});
  open(trace, drawing_of(trace));
  EXPECT_EQ(seen["parentLinks"], 1);
  EXPECT_TRUE(contains(text("cards"), "the-block-1 of view 1, by replica 0, on genesis"));
  EXPECT_TRUE(contains(text("cards"), "the-block-3 of view 3, by replica 0, on the-block-2"));
  EXPECT_TRUE(contains(text("cards"), "on an unknown block"));
  for (const char* end : {"k-1", "k-3", "k-5"}) EXPECT_TRUE(contains(text("blockLabels"), end));
}

TEST_F(Viewer, MarksGstAndSaysWhyACommitIsHeldBack) {
  Trace trace = samples::trace_in("commit-withheld");
  trace.loop_view = 3;
  open(trace, "#view=5&fit");
  EXPECT_EQ(seen_on_phone["zoomButton"], "Zoom in");
  EXPECT_EQ(text("flags"), "GST|loop");
  EXPECT_TRUE(contains(text("legend"), "GST|loop starts|repeats forever"));
  EXPECT_TRUE(contains(text("opening"), "A3 holds a report of C2, a rival of its parent B2."));
  EXPECT_TRUE(contains(text("stories"), "Replica 0 times out in view 1 and sends a New-view"));
  EXPECT_TRUE(contains(text("legend"), "holds a commit back"));
}

TEST_F(Viewer, DrawsWhatAByzantineLeaderGetsAndWhatItUses) {
  const Trace trace = samples::trace_in("mutations/forget-vote-on-restart.safety");
  open(trace);

  // By block: B2 has a QC, A2 has New-views, and B3 and A3 have a QC each.
  EXPECT_EQ(seen["used"], nlohmann::json({"0 accept → 3 forge", "1 accept → 3 forge",    //
                                          "0 timeout → 3 forge", "1 timeout → 3 forge",  //
                                          "0 accept → 3 forge", "2 accept → 3 forge",    //
                                          "0 accept → 3 forge", "1 accept → 3 forge"}));
  // The last vote is for a view in which no block is made. The one for B3 goes to replica 2.
  EXPECT_EQ(seen["unused"], nlohmann::json({"0 accept → 3"}));
  EXPECT_TRUE(contains(text("legend"), "restarts"));
  EXPECT_TRUE(contains(text("legend"), "first breach of a clause"));
  EXPECT_TRUE(contains(text("verdict"), "votes-once"));
  EXPECT_TRUE(contains(text("afterCause"), "votes for B2, after voting for A2 and restarting"));
  EXPECT_TRUE(contains(text("afterCause"), "view given up: 1"));
  EXPECT_FALSE(contains(text("legend"), "crashes"));

  const auto restart = static_cast<std::size_t>(
      std::ranges::find_if(trace.steps, &Trace::Step::is_restart) - trace.steps.begin());
  EXPECT_TRUE(contains(trace.losses.at(restart).sentence, R"("latest vote" from A2 to genesis)"));
  EXPECT_FALSE(contains(seen["rows"][restart], "A2"));
  // Lines that cross may hide each other's middles.
  for (const auto& screen : {seen, seen_on_phone}) EXPECT_GT(screen["shareOfLinesSelected"], 0.7);
}

TEST_F(Viewer, ACardSaysWhatIsWrongWithItsBlockAndTheTableFollowsManyReplicas) {
  const Model model = make_model("beegees", std::vector<std::string>{"small-quorum"});
  const beegees::Setup setup{.config = {.replicas = 31, .leaders = {30}}, .byzantine = {30}};
  const Block first = model.protocol->seal(setup.config, {.view = 1, .proposer = 30});
  const ReplicaSet voters = ReplicaSet::range(0, setup.config.quorum() - 1);
  beegees::Run run{setup, {}};
  for (const ReplicaId id : setup.honest()) run.actions.emplace_back(Input{id, Start{}});
  run.actions.emplace_back(Forge{first});
  for (const ReplicaId id : voters) run.actions.emplace_back(Input{id, Proposal{first}});
  run.actions.emplace_back(
      Forge{model.protocol->seal(setup.config, {2, 30, first, {first, voters}})});
  open(trace_of(model, run));
  for (const auto& screen : {seen, seen_on_phone}) {
    EXPECT_TRUE(
        contains(screen["cards"], "its QC has 20 signers, and a quorum is 21. Yet the rules"));
  }
}

TEST_F(Viewer, NamesAndDescriptionsStayText) {
  open(samples::trace_with_markup());
  EXPECT_EQ(text("description"), samples::markup);
  EXPECT_TRUE(contains(text("verdict"), samples::markup));
  EXPECT_TRUE(contains(text("blockNames"), samples::markup));
}

TEST_F(Viewer, ShowsCrashesRequestsInvalidBlocksAndHealing) {
  const Model model = make_model("beegees");
  const beegees::Setup setup{.byzantine = {3}, .crashed = {1}};
  const Block invalid = model.protocol->seal(setup.config, {.view = 2, .proposer = 3});
  const beegees::Run run{
      setup,
      {Input{0, Start{}}, Input{1, Start{}}, Input{2, Start{}}, Input{1, Request{7}},
       Forge{invalid}, Input{0, Proposal{invalid}}, Crash{1}, Heal{}}};
  open(trace_of(model, run));
  EXPECT_TRUE(contains(text("verdict"), "No property is violated"));
  EXPECT_TRUE(contains(text("stories"), "Replica 1 gets request 7"));
  EXPECT_TRUE(
      contains(text("stories"), fmt::format("invalid, because {}", invalid.flaw()->reason)));
  EXPECT_EQ(seen["states"][1][1], "crashed");
  EXPECT_TRUE(contains(text("legend"), "network heals"));
  EXPECT_TRUE(contains(text("stories"), "The network heals: what has not arrived is lost"));
  EXPECT_TRUE(contains(text("legend"), "malformed message"));
}

TEST_F(Viewer, SevenReplicasAndThirtyViewsFitALaptop) {
  // Two twinned replicas equivocate, and every fifth view has no quorum.
  std::vector<std::string> views;
  views.reserve(30);
  for (int view = 1; view <= 30; ++view) {
    views.push_back(fmt::format(R"({{"leader": {}, "partitions": [[1,2,3,4,5{}6,7,8,9]]}})",
                                view % 7 + 1, view % 5 == 0 ? "],[" : ","));
  }
  const json::Document file(
      "twins.json", fmt::format(R"({{"num_nodes": 7, "num_twins": 2, "scenarios": [[{}]]}})",
                                fmt::join(views, ",")));
  open(replay(file, {.protocol = "hotstuff"}).trace, "#event=1");
  EXPECT_EQ(text("stateTitles"), "Replica|View|Last vote|High QC|Lock|Commit");
  EXPECT_TRUE(contains(text("stories"), ": the replica has already voted"));
  EXPECT_EQ(seen["viewsWhenFitted"], 30);
  EXPECT_EQ(seen_on_phone["viewsWhenFitted"], 30);
}

/// A run of a replica that has other messages, and tells of no block.
struct Relay final : Account {
  Relay() {
    heading = {.protocol = "relay"};
    setup = {.byzantine = {3}};
    outcomes = {{{.property = "safety", .verdict = Verdict::violated, .views = 2}, 3}};
  }

  std::size_t step_count() const override { return 4; }
  std::vector<Chapter> chapters() const override { return {}; }
  std::vector<ToldStep> told_steps() const override {
    return {{0, 1, "Replica 0 calls.", {}},
            {1, 1, "Replica 1 notarizes.", {}},
            {2, 2, "Replica 2 nullifies.", {}},
            {0, 2, "Replica 0 finalizes ab12.", {{Note::Kind::reason, "It has two answers."}}}};
  }
};

TEST_F(Viewer, ShowsARunWithOtherMessagesAndNoBlocks) {
  open(Relay(), {.steps = {{.marks = {{"make", "calls"}}, .state = {{"1"}}},
                           {.marks = {{"accept", "notarizes"}}, .links = {{"call", "bold", 0, 0}}},
                           {.marks = {{"timeout", "nullifies"}}},
                           {.marks = {{"accept", "finalizes"}},
                            .links = {{"notarize", "plain", 1, 1}, {"nullify", "dashed", 2, 2}},
                            .commit = "ab12",
                            .state = {{"2"}}}},
                 .state_titles = {"Height"}});
  EXPECT_TRUE(contains(text("verdict"), "safety is violated in view 2"));
  EXPECT_TRUE(contains(text("opening"), "finalizes ab12.This violates safety.It has two answers."));
  EXPECT_EQ(seen["messages"],
            nlohmann::json({"0 make → 1 accept", "1 accept → 0 accept", "2 timeout → 0 accept"}));
  EXPECT_TRUE(text("legend").starts_with("calls|notarizes|finalizes|nullifies|✓commits|"));
  EXPECT_TRUE(contains(text("legend"), "|call|notarize|nullify|"));
  for (const char* word : {"block", "parent", "vote", "propos", "New-view", "QC"})
    EXPECT_FALSE(contains(text("legend"), word)) << word;
  EXPECT_EQ(seen["showsTree"], false);
  EXPECT_EQ(text("stateTitles"), "Replica|Height");
  EXPECT_EQ(seen["states"],
            nlohmann::json::parse(R"([["0", "2"], ["1", "–"], ["2", "–"], ["3", "Byzantine"]])"));
  EXPECT_EQ(seen["moves"][4], "View 2 · event 4 of 4");
}

}  // namespace
}  // namespace beegees
