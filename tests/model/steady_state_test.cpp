#include <gtest/gtest.h>

#include "checker/model/catalog.hpp"
#include "checker/model/network.hpp"
#include "checker/model/world.hpp"

namespace beegees {
namespace {

TEST(World, HonestLeadersOnAPerfectNetworkMeetEveryDeadline) {
  const Model model = make_model("beegees");
  World world(model, {.gst = 1});
  Network network;
  const auto give = [&](ReplicaId replica, const Event& event) {
    const Input input{replica, event};
    ASSERT_EQ(world.objection(input), std::nullopt);
    for (const Effect& effect : world.apply(input)) {
      if (const auto* send = std::get_if<Send>(&effect))
        network.post(replica, *send, view_of(send->message));
    }
  };
  const auto deliver = [&](std::size_t /*from*/, const Send& send) {
    for (const ReplicaId to : world.setup().running()) {
      if (is_for(send, world.setup().config, to)) give(to, arrival_of(send.message));
    }
  };
  for (const ReplicaId replica : world.setup().running()) give(replica, Start{});
  network.deliver_until_quiet(deliver, 6);

  EXPECT_EQ(world.ended_view(), 6U);
  for (const Score& score : world.scores()) {
    EXPECT_FALSE(score.violated);
    EXPECT_GT(score.tests, 0U);
  }
  EXPECT_EQ(model.protocol->sketch(world.actor(0).state()).committed.view(), 4U);
}

}  // namespace
}  // namespace beegees
