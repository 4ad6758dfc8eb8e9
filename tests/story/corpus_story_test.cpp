// The story of each kept counterexample has to point at the rule that is to blame.

#include <map>

#include <nlohmann/json.hpp>

#include "tests/story/stories.hpp"
#include "tests/support/transcripts.hpp"
#include "traces/html/chained/drawing.hpp"

namespace beegees {
namespace {

struct Telltale {
  /// The clause that is named as a cause, where the protocol has a contract that covers the rule.
  std::string clause;
  /// What the steps say, contract or not.
  std::string words;
};

/// By mutation, or else by file name.
const std::map<std::string, Telltale> telltales{
    {"abort-on-equivocation", {"commits-all-it-can", "not commit B2, nor even A1"}},
    {"ahl", {"", "quorum of votes. They were sent to replica 3"}},
    {"commit-across-gaps", {"commits-on-", "across a gap (views"}},
    {"commit-withheld",
     {"commits-all-it-can", "A3 holds a report of C2, a rival of its parent B2"}},
    {"consecutive-commits-only", {"commits-all-it-can", "No block in the gap reports a rival"}},
    {"descendant-votes", {"qc-has-quorum", "also counts a vote for"}},
    {"forget-log-on-restart", {"", R"("last commit" from A1 to genesis)"}},
    {"forget-proposal-on-restart", {"", R"(by then. The restart changes "view proposed in")"}},
    {"forget-timeout-on-restart", {"reports-latest-vote", R"("view given up" from 3 to 0)"}},
    {"forget-vote-on-restart", {"votes-once", " and restarting"}},
    {"forget-voted-block-on-restart",
     {"reports-latest-vote", R"("latest vote" from A2 to genesis)"}},
    {"fork-by-equivocation", {"qc-has-quorum", "from 2 and 3 that also counts a vote for X3"}},
    {"fork-without-faults", {"qc-has-quorum", "counts votes for X5"}},
    {"ignore-equivocation", {"commits-undisputed", "B2 conflicts with A1"}},
    {"latest-vote-only", {"keeps-votes", "leaves out the replica's vote for A1"}},
    {"literal-rank", {"parent-is-justified", "which is of a later view than its parent"}},
    {"never-unlock", {"votes-unless-locked", "does not extend it, and has a QC of view"}},
    {"no-materialization", {"materializes", "gets a vote for A2 from replicas 0, 1 and 2."}},
    {"no-rank-tiebreak", {"parent-is-justified", "of its parent's view and has a higher QC"}},
    {"progress", {"", "do not commit A2"}},
    {"propose-twice", {"proposes-once", "The leader also proposes B2"}},
    {"qc-may-regress", {"qc-never-regresses", "its QC is lower than its parent's"}},
    {"require-highest-qc", {"proposes-valid", "is well-formed, yet the rules call it invalid"}},
    {"sequentiality", {"", "abandons A1, which has a quorum of votes"}},
    {"shallow-validation", {"parent-is-valid", "its parent is B3, which is invalid"}},
    {"small-quorum", {"qc-has-quorum", "its QC has 2 signers, and a quorum is 3"}},
    {"stale-parent", {"proposes-valid", "genesis (from 3) and A2 (from 2)"}},
    {"stale-timeout-certificate", {"votes-if-justified", "and holds New-views for view"}},
    {"unlinked-parent", {"parent-is-certified", "which is not on its chain"}},
    {"vote-after-timeout", {"reports-latest-vote", "after giving up view 2"}},
    {"vote-twice", {"votes-once", ", after voting for "}}};

const Telltale& telltale_of(const std::filesystem::path& file, const Heading& heading) {
  // The further check does not mend the paper's fork, and has no part in it.
  if (file.stem() == "paper.require-highest-qc.safety") return telltales.at("descendant-votes");
  return telltales.at(heading.mutations.empty() ? file.stem().string() : heading.mutations.front());
}

TEST(Story, OfEachRunInTheCorpusPointsAtItsRule) {
  for (const auto& file : json_files_in("traces/corpus")) {
    SCOPED_TRACE(file);
    const Trace trace = explained(replay_file(file), StatesWanted::around_restarts);
    const auto& [clause, words] = telltale_of(file, trace.heading);
    const std::string story = narrate(trace);
    EXPECT_TRUE(contains(story, words));
    const auto name =
        file.lexically_relative(source_file("traces/corpus")).replace_extension(".txt");
    expect_transcript("tests/story/transcripts/" + name.string(), story);
    const Account::Conformance& conformance = trace.conformance.value();
    EXPECT_EQ(conformance.cut_short, "");
    // That of Casper FFG has no clause about liveness.
    if (clause.empty() || (conformance.contract == "casper-ffg" && !conformance.claims_violated)) {
      EXPECT_FALSE(contains(story, "Cause:"));
      continue;
    }
    EXPECT_TRUE(contains(story, ">>  This breaks the clause " + clause));
    // No contract claims unique-qc.
    EXPECT_EQ(story.find("Cause: the rules break") == std::string::npos,
              trace.first_violation()->property == "unique-qc");
  }
}

/// All the words of the page's steps and causes.
std::string words_in_page(const std::string& page) {
  const std::string opening = R"(type="application/json">)";
  const std::size_t start = page.find(opening) + opening.size();
  const auto run = nlohmann::json::parse(page.substr(start, page.find('<', start) - start));
  std::string words;
  for (const auto& step : run.at("steps")) {
    words += step.at("headline").get<std::string>() + "\n";
    for (const auto& note : step.at("notes")) words += note.at("text").get<std::string>() + "\n";
  }
  for (const auto& cause : run.at("header").at("remarks"))
    words += cause.at("text").get<std::string>() + "\n";
  for (const auto& violation : run.at("header").at("violations"))
    words += violation.at("definition").get<std::string>() + "\n";
  return words;
}

TEST(Story, GivesNoReasonThatThePageAndTheTranscriptLack) {
  std::size_t reasons = 0;
  for (const auto& file : json_files_in("traces/corpus")) {
    SCOPED_TRACE(file);
    const Trace trace = explained(replay_file(file));
    const std::string page = words_in_page(write_html(trace));
    const std::string transcript = narrate_in_full(trace);
    std::istringstream story(narrate(trace));
    const std::size_t margin = std::string("View   ").size() + std::to_string(trace.views).size();
    for (std::string line; std::getline(story, line);) {
      std::size_t indent = std::min(line.find_first_not_of(" >"), line.size());
      if (indent <= margin && indent != 2 && !contains(line, ">>")) continue;
      // A late step is told under another view there.
      if (line.starts_with("  In view")) indent = line.find(',');
      ++reasons;
      EXPECT_TRUE(contains(page, line.substr(indent)));
      EXPECT_TRUE(contains(transcript, line.substr(indent)));
    }
  }
  EXPECT_GT(reasons, 300U);
}

}  // namespace
}  // namespace beegees
