#pragma once

// A search is cheapest near its bound. So one that is cut short on its way to a deep bound has
// settled fewer views than a search for a lower bound would have in that time. The lower bounds are
// therefore searched first, as far as that adds little. They also show how long the rest will take.

#include "checker/check/exhaustive_search.hpp"

namespace beegees {

struct SearchControl {
  /// The search gives up once the job has taken this long.
  std::optional<Seconds> patience{};
  /// Called before each view of a wide search, with a guess at the states that it will store.
  std::function<void(double states)> on_forecast{};
};

/// The outcome is that of the search up to `bounds`. If that is cut short, it takes over what a
/// lower bound has settled. If a lower bound has cost much and violates every property, it is that
/// search's.
SearchOutcome search_deepening(const CheckJob& job, const Bounds& bounds,
                               const SearchControl& control);

}  // namespace beegees
