#pragma once

#include "checker/views/offer.hpp"

namespace beegees {

/// What happens in one view, in enough detail to do it again in a `World`.
struct Move {
  Turn turn{};
  std::vector<Event> leader_mail{};
  std::vector<Block> forged{};
  std::vector<Input> deliveries{};
};

/// The second half of a view: the blocks are made, and each replica reacts independently of the
/// others. A round steps through the combinations of their reactions, and can be dealt again.
class Round {
 public:
  explicit Round(const Scene& scene);

  /// Goes to the first combination. `offer` must be of this round's scene.
  void deal(const Offer& offer, const Hand& hand);
  /// Goes to the next combination, if there is one.
  bool advance();

  /// The properties at the end of the view.
  Watch::Spot& outcome() const;
  /// `end` is the `outcome()`.
  Digest key(Watch::Spot& end);
  Snapshot successor() const;
  Move move() const;

 private:
  struct Seat {
    std::vector<Reaction> reactions{};
    std::size_t pick = 0;
    /// An earlier seat that is interchangeable with this one. Picks never descend between them.
    const Seat* follows = nullptr;

    const Reaction& reaction() const { return reactions[pick]; }
  };

  const Turn& turn() const { return offer_->opening().turn; }
  void take_up(const Offer& offer);
  bool are_interchangeable(std::size_t left, std::size_t right) const;
  void pick(std::size_t position, std::size_t reaction);
  Stall stall() const;
  bool succeeded() const { return turn().guaranteed && stall() == Stall::none; }
  const Block& held(std::size_t position) const { return blocks_[first_new_ + position]; }
  Digest exact_key(const Digest& context) const;

  const Scene& scene_;
  const std::size_t first_new_;
  const Offer* offer_ = nullptr;
  std::array<Digest, 2> schedule_keys_;  // by whether the view succeeded
  SmallVector<std::uint8_t, 7> roles_;
  Watch::Spot* start_ = nullptr;  // after the leader's part
  std::vector<Block> blocks_;
  BlockTree tree_;
  std::vector<Seat> seats_;
  Stances stances_;
  SmallVector<PlacedMark, 16> marks_;
};

}  // namespace beegees
