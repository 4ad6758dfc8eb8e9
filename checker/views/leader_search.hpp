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

/// One leadership for each result that a leader can reach.
struct Leaderships {
  /// Within the guarantees of GST. One without a proposal is a stall.
  std::vector<Leadership> timely{};
  std::vector<Leadership> any{};
};

/// Gives the leader votes, New-views and its timer in every order that the model allows. It fills
/// `timely` if the view is guaranteed, and `any` if `wants_any`; one search serves both.
Leaderships explore_leader(const Opening& opening, bool wants_any);

}  // namespace beegees
