#pragma once

#include "checker/engines/messages/exhaustive_adversary.hpp"
#include "checker/search/state_space.hpp"

namespace beegees::messages {

/// The actions to try in one world, numbered: each event at each replica, and then each forgery.
class EnabledActions {
 public:
  EnabledActions(World world, const ExhaustiveAdversary& adversary, View last,
                 std::size_t restarts);

  const World& world() const { return world_; }
  Action at(Choice choice);
  /// The choices that are legal and can make a difference, in ascending order.
  std::vector<Choice> useful();

 private:
  std::size_t input_count() const { return world_.setup().config.replicas * events_.size(); }
  const std::vector<Block>& forgeries();
  bool affects(ReplicaId replica, Actor& trial, const Event& event) const;
  bool is_owed(ReplicaId replica, const Event& event) const;

  World world_;
  const ExhaustiveAdversary& adversary_;
  View last_;
  std::vector<Event> events_;
  std::optional<std::vector<Block>> forgeries_;
};

}  // namespace beegees::messages
