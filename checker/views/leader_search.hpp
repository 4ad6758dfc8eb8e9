#pragma once

#include "checker/views/forgery.hpp"

namespace beegees {

/// One way in which a leader that runs `step` can spend its view.
struct Leadership {
  Node node;                  ///< The leader afterwards.
  std::vector<Event> mail{};  ///< What it handled, in order.
  Deeds deeds{};              ///< Those of the opening, then its own.
  std::vector<Candidate> proposals{};
};

/// Gives the leader votes, New-views and its timer in every order that the model allows, and
/// returns one leadership for each result. In a guaranteed view, one without a proposal is a stall.
std::vector<Leadership> explore_leader(const Opening& opening);

}  // namespace beegees
