#include "checker/timed/simulate.hpp"

#include <gtest/gtest.h>

#include "checker/model/catalog.hpp"
#include "checker/report/chained/cdf.hpp"
#include "checker/timed/episode.hpp"

namespace beegees::timed {
namespace {

using namespace std::chrono_literals;

Bounds crashing(std::size_t replicas, std::size_t crashed, LeaderPolicy leaders = {}) {
  return {.replicas = replicas, .byzantine = 0, .crashed = crashed, .leaders = std::move(leaders)};
}

Measurements measure(std::string_view protocol, const Bounds& bounds, std::uint64_t samples,
                     const Timing& timing = {}) {
  return simulate(make_model(protocol), bounds, {.timing = timing, .samples = samples}).measured;
}

/// The views from `first` to the one that has the `needed`-th honest leader, both counted.
View views_until_commit(const Setup& setup, View first, unsigned needed, bool consecutively) {
  View view = first;
  for (unsigned seen = 0; seen < needed; ++view) {
    const bool is_honest = setup.is_honest(setup.config.leader_of(view));
    seen = is_honest ? seen + 1 : (consecutively ? 0 : seen);
  }
  return view - first;
}

TEST(Simulate, EveryLatencyIsWhatCountingLeadersPredicts) {
  for (const std::string_view protocol :
       {"beegees", "hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"}) {
    const Model model = make_model(protocol);
    Random random(5);
    const beegees::Setup setup = draw_setup(random, crashing(10, 3), 1000);
    Distribution predicted;
    for (View view = 2; view < 502; ++view) {
      predicted.add(views_until_commit(setup, view, model.protocol->traits().phases + 1,
                                       protocol != "beegees"));
    }
    EXPECT_EQ(Episode(model, setup, {}, 500, random).measurements().latency_views, predicted)
        << protocol;
  }
}

TEST(Simulate, RandomLeadersMeetThePapersFormulas) {
  for (const char* protocol : {"beegees", "jolteon", "hotstuff"}) {
    const Model model = make_model(protocol);
    const Simulation simulation = simulate(model, crashing(7, 2), {.samples = 30'000});
    const double expected = paper_latency(model, crashing(7, 2)).mean;
    EXPECT_NEAR(simulation.measured.latency_views.mean(), expected, 4 * *simulation.standard_error);
    EXPECT_LT(*simulation.standard_error, 0.02 * expected);
  }
}

TEST(Simulate, KnowsThePapersFigures) {
  const auto paper = [](const char* protocol, const Bounds& bounds = crashing(100, 33)) {
    return paper_latency(make_model(protocol), bounds);
  };
  EXPECT_NEAR(paper("beegees").mean, 4.48, 0.01);
  EXPECT_NEAR(paper("jolteon").mean, 7.04, 0.01);
  EXPECT_NEAR(paper("hotstuff").mean, 12.01, 0.01);
  EXPECT_EQ(paper("hotstuff").worst, 129U);
  EXPECT_EQ(paper("hotstuff", crashing(4, 0)).mean, 4);
  EXPECT_EQ(paper("hotstuff", crashing(4, 0)).worst, std::nullopt);
}

TEST(Simulate, OneCrashInRoundRobinStarvesHotStuffButNotBeeGees) {
  const Bounds bounds = crashing(4, 1, {LeaderPolicy::Kind::round_robin});
  EXPECT_EQ(measure("hotstuff", bounds, 50).uncommitted, 50U);
  const Measurements beegees = measure("beegees", bounds, 50);
  EXPECT_EQ(beegees.uncommitted, 0U);
  EXPECT_EQ(beegees.latency_views.max(), 4U);
}

TEST(Simulate, EndsWhenTooManyHaveCrashed) {
  EXPECT_EQ(measure("beegees", crashing(4, 2), 50).uncommitted, 50U);
}

TEST(Simulate, BetweenHonestLeadersLatencyFollowsTheActualDelay) {
  const auto latency = [](Time max_delay, Time delay) {
    return Time(measure("beegees", crashing(4, 0), 20, {max_delay, delay}).latency_time.max());
  };
  EXPECT_EQ(latency(1s, 10ms), 70ms);
  EXPECT_EQ(latency(100s, 10ms), 70ms);
  EXPECT_EQ(latency(1s, 20ms), 140ms);
}

TEST(Simulate, AfterATimeoutOnlyCasperWaitsForTheMaximumDelay) {
  const auto recovery = [](const char* protocol, Time max_delay) {
    return Time(measure(protocol, crashing(4, 1), 50, {max_delay, 10ms}).recovery_time.max());
  };
  EXPECT_EQ(recovery("casper-ffg", 1s), 2010ms);
  EXPECT_EQ(recovery("casper-ffg", 10s), 20010ms);
  for (const char* protocol : {"beegees", "hotstuff", "jolteon", "fast-hotstuff"}) {
    EXPECT_EQ(recovery(protocol, 10s), 10ms) << protocol;
  }
}

TEST(Simulate, ByzantineLeadersProposeAndEveryRequestIsCommitted) {
  const Measurements measured = measure("beegees", {.replicas = 7, .byzantine = 2}, 1000);
  EXPECT_EQ(measured.uncommitted, 0U);
  EXPECT_EQ(measured.requests, 1000U);
  EXPECT_GT(measured.blocks, measured.fast.views + measured.slow.views)
      << "some Byzantine leaders' blocks are in the log";
}

TEST(Simulate, WordsGrowLinearlyInFastViewsAndQuadraticallyInSlowOnes) {
  const Measurements small = measure("beegees", crashing(10, 3), 300);
  const Measurements large = measure("beegees", crashing(100, 33), 300);
  const auto growth = [&](Traffic Measurements::* kind, std::uint64_t Words::* scheme) {
    return (large.*kind).per_view((large.*kind).words.*scheme) /
           (small.*kind).per_view((small.*kind).words.*scheme);
  };
  EXPECT_NEAR(growth(&Measurements::fast, &Words::threshold), 10, 1.5);
  EXPECT_NEAR(growth(&Measurements::slow, &Words::threshold), 100, 15);
  EXPECT_NEAR(growth(&Measurements::slow, &Words::snark), 10, 1.5);
  EXPECT_GT(large.slow.earlier_votes, 0U);
  EXPECT_EQ(measure("beegees-paper", crashing(10, 3), 300).slow.earlier_votes, 0U);
}

TEST(Simulate, CountsTheWordsOfEachMessage) {
  const Model model = make_model("beegees");
  const auto words = [&](const Message& message) { return words_in(*model.protocol, {}, message); };
  const Block first({.view = 1}, std::nullopt);
  const Block second({2, 1, first, {first, {0, 1, 2}}}, std::nullopt);
  const Reports reports{{4, 0, second}, {4, 1, second}, {4, 2, second}};
  const Block slow({4, 3, second, {first, {0}, {{1, second}, {2, second}}}, {}, reports}, {});
  EXPECT_EQ(words(Vote{0, first}), (Words{1, 1, 1}));
  EXPECT_EQ(words(Proposal{second}), (Words{4, 2, 2}));
  EXPECT_EQ(words(NewView{reports[0], {first}}), (Words{7, 5, 5}));
  EXPECT_EQ(words(Proposal{slow}), (Words{22, 15, 3}));
}

TEST(Simulate, GivesTheSameAtAnyThreadCountAndStopsWhenAsked) {
  const Model model = make_model("beegees");
  EXPECT_EQ(simulate(model, {}, {.samples = 2500, .limits = {.threads = 1}}).measured,
            simulate(model, {}, {.samples = 2500, .limits = {.threads = 2}}).measured);
  const std::atomic<bool> stop = true;
  EXPECT_TRUE(simulate(model, {}, {.limits = {.interrupt = &stop}}).cut_short);
}

TEST(LatencyCdf, IsExactInTheTableAndEscapedInThePlot) {
  Measurements measured;
  measured.latency_views.add(3, 3);
  measured.latency_views.add(7);
  measured.latency_time.add(1500);
  EXPECT_EQ(measured.latency_views.mean(), 4);
  EXPECT_EQ(measured.latency_views.percentile(75), 3U);
  EXPECT_EQ(measured.latency_views.percentile(76), 7U);

  const std::array curves{Curve{"a,<b>", &measured}};
  EXPECT_EQ(cdf_as_csv(curves),
            "protocol,unit,latency,share\n\"a,<b>\",views,3,0.75\n\"a,<b>\",views,7,1\n"
            "\"a,<b>\",ms,1.5,1\n");
  const std::string svg = cdf_as_svg(curves, "title");
  EXPECT_NE(svg.find("a,&lt;b&gt;, mean 4.00"), std::string::npos);
  EXPECT_NE(svg.find("M64 304H199.0V109.0H379.0V44.0H424"), std::string::npos) << svg;
}

}  // namespace
}  // namespace beegees::timed
