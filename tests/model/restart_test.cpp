// A second `Start` is a restart. The replica stays honest, and loses what its protocol lets go.

#include "core/beegees/replica.hpp"
#include "tests/model/script.hpp"

namespace beegees {
namespace {

Input restart_of(ReplicaId replica) { return {replica, Start{}}; }

bool votes_for_a_twin_after_restart(const std::vector<std::string>& mutations,
                                    std::string_view protocol) {
  WorldScript script({.config = {.leaders = {3, 0}}, .byzantine = {3}}, mutations, {}, protocol);
  script.show(script.forge({.view = 1, .proposer = 3}), {0});
  script.act(restart_of(0));
  const Block twin = script.forge({.view = 1, .proposer = 3, .batch = {7}});
  script.show(twin, {0});
  return script.world.signatures().find(twin)->voters.contains(0);
}

TEST(Restart, KeepsTheLastVoteUnlessMutated) {
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    EXPECT_FALSE(votes_for_a_twin_after_restart({}, protocol.name)) << protocol.name;
    EXPECT_TRUE(votes_for_a_twin_after_restart({"forget-vote-on-restart"}, protocol.name))
        << protocol.name;
  }
}

TEST(Restart, LosesTheLeadersTimerAndMail) {
  WorldScript script({});
  script.show(script.block(1), {0});
  script.time_out(1, {0, 1, 2, 3});
  script.hear_new_views(2, {0, 1, 2});
  EXPECT_EQ(script.ruling(script.leader_timeout(2)), "allowed");
  script.act(restart_of(1));
  EXPECT_EQ(script.ruling(script.leader_timeout(2)), "that timer is not set");
  EXPECT_EQ(script.ruling(WorldScript::timeout(1, 2)), "allowed");
  script.hear_new_views(2, {3});
  EXPECT_EQ(script.ruling(script.leader_timeout(2)), "that timer is not set");
}

TEST(Restart, IsForHonestReplicasBeforeGst) {
  WorldScript script({.crashed = {3}, .gst = 2});
  EXPECT_EQ(script.ruling(restart_of(3)), "only an honest replica restarts");
  script.show(script.block(1), {0, 1, 2});
  script.act(restart_of(2));
  script.time_out(1, {0, 1, 2});
  script.hear_new_views(2, {0, 1, 2});
  script.show(script.block(2), {2});
  EXPECT_EQ(script.ruling(restart_of(2)), "a replica restarts only before GST");
  EXPECT_EQ(script.ruling(restart_of(1)), "a replica restarts only before GST");
  EXPECT_EQ(script.ruling(restart_of(0)), "allowed");
}

/// BeeGees without its `restart`.
struct Unhooked {
  using State = bg::State;
  bg::Replica inner;

  static State initial(ReplicaId id) { return {.id = id}; }
  Traits traits() const { return inner.rules.traits; }
  Transition<State> step(const Config& config, State state, const Event& event) const {
    return inner.step(config, std::move(state), event);
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    return inner.validate(config, block);
  }
};

TEST(Restart, KeepsEverythingByDefault) {
  const auto protocol = make_protocol(Unhooked{});
  Actor actor(*protocol, 2);
  const Config config;
  for (const Event& event :
       {Event(Start{}), Event(Timer{Timer::Kind::view, 1}), Event(NewView{{3, 0}})})
    actor.handle(*protocol, config, event);
  const ReplicaState before = actor.state();
  actor.handle(*protocol, config, Start{});
  EXPECT_TRUE(protocol->equal(before, actor.state()));
  EXPECT_EQ(actor.view_timer(), 2U);
}

struct WronglyHooked : Unhooked {
  static State restart(State state) { return state; }
};

TEST(Restart, AHookWithTheWrongSignatureIsAnError) {
  const auto protocol = make_protocol(WronglyHooked{});
  Actor actor(*protocol, 2);
  actor.handle(*protocol, {}, Start{});
  EXPECT_THROW(actor.handle(*protocol, {}, Start{}), detail::ProtocolError);
}

}  // namespace
}  // namespace beegees
