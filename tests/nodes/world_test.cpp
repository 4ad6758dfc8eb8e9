// What the world allows, and how it judges, in runs that are written out.

#include <fmt/format.h>

#include "checker/nodes/adversary.hpp"
#include "checker/nodes/plan.hpp"
#include "tests/nodes/nodes.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {
namespace {

struct Scripted : testing::Test, Host {
  const Hello& hello() const override { return says; }
  void begin(const Cluster& /*cluster*/) override {}
  Effects step(InstanceId /*instance*/, const Event& /*event*/) override { return {}; }
  void require_determinism(const nodes::Run& /*run*/) override {}

  void SetUp() override {
    for (const InstanceId id : world.instance_ids()) world.apply(world.start_of(id));
  }
  /// The instance does these on a client's request.
  void does(InstanceId id, const std::string& effects, std::optional<std::size_t> crash = {}) {
    world.apply({world.now(),
                 id,
                 Request{0},
                 {},
                 read_effects(parse_value(R"({"effects": [)" + effects + "]}"), 4),
                 crash});
  }
  std::string objection_to(ReplicaId from, const std::string& message, InstanceId to = 0) const {
    return world.objection({world.now(), to, Receive{from, parse_value(message)}}).value_or("");
  }
  const Ruling& ruling(Property property) const { return world.monitor().ruling(property); }

  Hello says{"scripted", true};
  World world{{{{4, {0, 1, 2}}, {3}}, {1, 1, 1, 1}}, *this};
};

TEST_F(Scripted, HonestMailIsWhatWasSentToThatReplicaBeforeACrash) {
  does(1, R"({"send": {"a": 1, "b": 2}, "to": [0]}, {"store": 1}, {"send": 2})", 1);
  EXPECT_EQ(objection_to(1, R"({"b": 2, "a": 1})"), "");
  EXPECT_HAS(objection_to(1, R"({"a": 1, "b": 2})", 2), "has not sent");
  EXPECT_HAS(objection_to(2, R"({"a": 1, "b": 2})"), "has not sent");
  EXPECT_HAS(objection_to(1, "2"), "has not sent");
  Step restart = world.start_of(1);
  world.answer(restart);
  EXPECT_EQ(restart.get<Start>()->disk, Value{});
}

TEST_F(Scripted, AByzantineReplicaSendsAnythingButAForgery) {
  does(1, R"({"send": {"signed": "x", "by": [1]}, "to": []})");
  does(3, R"({"send": {"signed": "y", "by": [2]}})");
  EXPECT_EQ(objection_to(3, R"([7, {"signed": "x", "by": [1, 1, 3]}])"), "");
  EXPECT_HAS(objection_to(3, R"({"signed": "x", "by": [2]})"), "replica 2 has not signed");
  EXPECT_HAS(objection_to(3, R"({"signed": {"signed": "y", "by": [2]}, "by": [3]})"), "forged");
  EXPECT_HAS(objection_to(3, R"({"signed": "x", "by": [4]})"), "forged");
  says.marks_signatures = false;
  EXPECT_HAS(objection_to(3, "7"), "has not sent");
}

TEST_F(Scripted, AfterGstNoMailOrTimerIsLateAndNoHonestOneIsEverEarly) {
  does(0, R"({"set_timer": "t", "after": 0.5})");
  EXPECT_HAS(world.objection({499, 0, Expiry{"t"}}).value_or(""), "not due");
  does(3, R"({"set_timer": "t", "after": 0.5})");
  EXPECT_FALSE(world.objection({0, 3, Expiry{"t"}}));
  EXPECT_FALSE(world.objection_to_waiting(1'000'000));
  world.begin_gst(1);
  EXPECT_HAS(world.objection_to_waiting(501).value_or(""), "owed a timer");
  does(0, R"({"cancel_timer": "t"}, {"send": 1, "to": [2]})");
  EXPECT_FALSE(world.objection_to_waiting(1001));
  EXPECT_HAS(world.objection_to_waiting(1002).value_or(""), "replica 2 is owed a message");
  EXPECT_HAS(world.objection(world.start_of(0)).value_or(""), "after GST");
}

TEST_F(Scripted, OnlyHonestCommitsCanConflictEvenAcrossARestart) {
  does(0, R"({"commit": "a", "height": 1})");
  does(3, R"({"commit": "b", "height": 1})");
  does(1, R"({"commit": "b", "height": 1})", 0);
  does(0, R"({"commit": "a", "height": 1})", 1);
  EXPECT_FALSE(ruling(Property::safety).violated);
  world.apply(world.start_of(0));
  does(0, R"({"commit": "c", "height": 1})");
  EXPECT_EQ(ruling(Property::safety).explanation,
            "replica 0 commits c at height 1, where it has committed a");
}

TEST_F(Scripted, ProgressNeedsEveryHonestReplicaToCommitANewBlock) {
  does(0, R"({"commit": "a", "height": 1})");
  world.begin_gst(1);
  for (const InstanceId id : {0U, 1U, 3U}) does(id, R"({"commit": "b", "height": 2})");
  does(2, R"({"commit": "a", "height": 1})");
  world.wait_until(1 + 200 * max_delay);
  EXPECT_FALSE(ruling(Property::progress).violated);
  world.wait_until(2 + 200 * max_delay);
  EXPECT_EQ(ruling(Property::progress).explanation,
            "replica 2 commits no block above height 1 within 200Δ of GST");
}

TEST_F(Scripted, TheAdversaryMakesEachKindOfCertificateAndNeverForges) {
  for (const auto& [id, view] : {std::pair(0U, 1), {1U, 1}, {2U, 2}}) {
    does(id, fmt::format(R"({{"send": {{"signed": {{"view": {}}}, "by": [{}]}}}})", view, id));
  }
  does(0, R"({"send": {"view": 1, "qc": {"signed": {"view": 1}, "by": [0, 1, 3]},
                       "tc": [{"signed": {"view": 1}, "by": [0]}, {"signed": {"view": 1}, "by": [1]}]}})");
  Random random(1);
  Adversary adversary(world, random, true);
  std::string all;
  for (int left = 20'000; left > 0; --left) {
    for (const Letter& letter : adversary.invention()) {
      ASSERT_FALSE(world.objection(letter.delivery(0))) << json_of(letter.content->receive.message);
      all += json_of(letter.content->receive.message) + "\n";
    }
  }
  for (const char* kind :
       {R"("qc":{"signed":{"view":1},"by":[1,3]})", R"("qc":{"signed":{"view":1},"by":[3,3,3]})",
        R"({"view":2,"qc":{"signed":{"view":2},"by":[2,3]})",
        R"("by":[0]},{"signed":{"view":1},"by":[0]}])",
        R"("by":[1]},{"signed":{"view":2},"by":[2]})"})
    EXPECT_NE(all.find(kind), std::string::npos) << kind;
  EXPECT_TRUE(Adversary(world, random, false).invention().empty());
}

TEST(NodeClusters, TheFaultyHoldAsMuchAsTheyCanUnderAThirdAndOneLeaderIsHonest) {
  std::set<std::size_t> counts;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Cluster cluster = draw_cluster({.weights = {1, 1, 1, 3, 4}}, random);
    EXPECT_EQ(cluster.stake_of(cluster.setup.byzantine), 3U);
    counts.insert(cluster.setup.byzantine.size());
    EXPECT_TRUE(draw_cluster({.leaders = {LeaderPolicy::Kind::list, {2}}}, random).is_honest(2));
  }
  EXPECT_EQ(counts, (std::set<std::size_t>{1, 3}));
}

TEST(NodeValues, ArriveAsTheyWereSent) {
  const std::string json =
      R"({"z":18446744073709551615,"a":[1.50,1e30,123456789012345678901234,-1,null,true],"":"é\""})";
  EXPECT_EQ(json_of(parse_value(json)), json);
  EXPECT_NE(parse_value("[1]"), parse_value("[true]"));
  EXPECT_NE(parse_value(R"({"a":1,"b":2})"), parse_value(R"({"a":2,"b":1})"));
}

}  // namespace
}  // namespace beegees::nodes
