#pragma once

#include <functional>

#include "checker/adversary/adversary.hpp"

namespace beegees {

/// Takes the one replica that follows the rules through the many views that `stretch` asks for, by
/// plain input and without a pause: a long chain, many timeouts, a view with many blocks, or a gap.
/// It starts in `view`, and returns the view to go on in. Rules that refuse this input stay behind.
///
/// The caller will go on for `views_left`, and `Quantity::view` falls among them. `act` is called
/// with each action, and hands it to the world.
View fast_forward(const World& world, Adversary& adversary, Random& random, const Stretch& stretch,
                  View view, View views_left, const std::function<void(const Action&)>& act);

/// Rules may do work, or keep state, for each view that they skip. This is the highest view that
/// they get to in a millisecond of processor time. Most rules can afford any.
View affordable_view(const Model& rules);

/// Lowers a view or a gap by whole powers of 2, until the rules can afford it.
inline View at_most(View affordable, View amount) {
  while (amount > affordable) amount /= 16;
  return amount;
}

}  // namespace beegees
