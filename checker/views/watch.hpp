#pragma once

#include <deque>

#include "checker/views/opening.hpp"

namespace beegees {

/// Runs the properties over all the ways in which one view can go. Most of those ways look the same
/// to a property, so each sequence of facts is observed once and the result is shared.
class Watch {
 public:
  /// Names the facts that properties are told for some deeds.
  using Sight = std::uint32_t;
  static constexpr Sight nothing = 0;

  /// The properties after some sights.
  struct Spot {
    Monitor monitor;
    std::uint64_t reached = 0;
    SmallVector<std::pair<Sight, Spot*>> next{};

    // Only at the end of the view, and only once `recall` has been called.
    struct Mark {
      PlacedMark placed;
      const Block* unplaced;  ///< A block of this view, whose index depends on the round.
    };
    std::vector<Mark> marks{};
    std::optional<Digest> rest_of_memory{};
  };

  /// Tests are counted on `card`.
  Watch(const Opening& opening, Scorecard& card);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  Sight sight_of(const Deeds& deeds);
  /// All that the properties can tell of it.
  const Deeds& deeds_of(Sight sight) const { return sights_[sight].gist; }

  Spot& start() { return spots_.front(); }
  Spot& after(Spot& spot, Sight sight);
  Spot& at_end_of_view(Spot& spot, Stall stall);
  /// Fills in what the properties remember at `spot`.
  void recall(Spot& spot) const;

 private:
  struct Seen {
    Deeds gist;
    Deeds example;
  };

  bool is_visible(const Deed& deed) const;
  Deed gist_of(const Deed& deed) const;
  template <class Observe>
  Spot& follow(Spot& spot, Sight label, Observe observe);
  void observe(Monitor& monitor, const Deed& deed);

  const Scene& scene_;
  const Turn& turn_;
  Scorecard& card_;
  std::vector<Seen> sights_ = std::vector<Seen>(1);
  std::deque<Spot> spots_;
};

}  // namespace beegees
