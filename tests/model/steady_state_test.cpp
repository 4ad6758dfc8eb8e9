#include <gtest/gtest.h>

#include <deque>

#include "checker/model/catalog.hpp"
#include "checker/model/world.hpp"

namespace beegees {
namespace {

TEST(World, HonestLeadersOnAPerfectNetworkMeetEveryDeadline) {
  const Model model = make_model("beegees");
  World world(model, {.gst = 1});
  std::deque<Input> queue;
  for (const ReplicaId id : world.setup().running()) queue.push_back({id, Start{}});

  for (; world.ended_view() < 6; queue.pop_front()) {
    ASSERT_EQ(world.objection(queue.front()), std::nullopt);
    for (const Effect& effect : world.apply(queue.front())) {
      const auto* send = std::get_if<Send>(&effect);
      if (send == nullptr) continue;
      const ReplicaSet leader{world.setup().config.leader_of(view_of(send->message))};
      for (const ReplicaId to : send->to == Send::To::leader ? leader : world.setup().running()) {
        queue.push_back({to, arrival_of(send->message)});
      }
    }
  }

  for (const Score& score : world.scores()) {
    EXPECT_FALSE(score.violated);
    EXPECT_GT(score.tests, 0U);
  }
  EXPECT_EQ(model.protocol->sketch(world.actor(0).state()).committed.view(), 4U);
}

}  // namespace
}  // namespace beegees
