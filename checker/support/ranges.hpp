// How large hostile input gets: the quantities that have no ceiling, the one distribution that they
// are drawn from, and the record of what was reached.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "checker/support/random.hpp"

namespace beegees {

/// Each is counted at one replica that follows the rules.
enum class Quantity : std::uint8_t {
  view,         ///< The number of a view that it is in.
  gap,          ///< The views that it moves on by in one step.
  timeouts,     ///< Those in a row, with no vote in between.
  chain,        ///< The height of a block that it votes for.
  uncommitted,  ///< How far that is above its last commit.
  replicas,
  batch,        ///< The requests in a block that it gets.
  requests,     ///< Those that it gets from clients.
  flood,        ///< The messages that it gets in a row from one sender.
  views_ahead,  ///< The later views that it has been sent mail for, at one time.
  blocks,       ///< Those of one view.
  restarts,
  signer,  ///< The id under a signature, where no replica has that id.
};

struct QuantityInfo {
  Quantity id;
  std::string_view key;    ///< In JSON.
  std::string_view words;  ///< With `{}` for the amount.
  /// Up to here each doubling is as likely as the last. It is set by what the quantity costs.
  std::uint32_t knee;
  /// What the tool's types can hold.
  std::uint32_t most;
};

inline constexpr std::size_t quantity_count = static_cast<std::size_t>(Quantity::signer) + 1;
const std::array<QuantityInfo, quantity_count>& all_quantities();

/// An amount of each quantity.
class Ranges {
 public:
  std::uint32_t operator[](Quantity quantity) const { return amounts_[index_of(quantity)]; }
  std::uint32_t& operator[](Quantity quantity) { return amounts_[index_of(quantity)]; }
  bool empty() const { return *this == Ranges{}; }

  void raise(Quantity quantity, std::size_t amount) {
    (*this)[quantity] = std::max((*this)[quantity], static_cast<std::uint32_t>(amount));
  }
  void merge(const Ranges& other) {
    for (std::size_t i = 0; i < quantity_count; ++i)
      amounts_[i] = std::max(amounts_[i], other.amounts_[i]);
  }

  bool operator==(const Ranges&) const = default;

 private:
  static std::size_t index_of(Quantity quantity) { return static_cast<std::size_t>(quantity); }

  std::array<std::uint32_t, quantity_count> amounts_{};
};

/// The amounts that a run is to reach. At 0, a quantity is left as small as it comes.
using Stretch = Ranges;

/// From 1 to `most`, and mostly next to a power of 2 or 10, or to a multiple of one: that is where
/// pools fill up, integers overflow and epochs end. Each doubling up to `knee` is as likely as the
/// last, and each beyond it a quarter as likely.
std::uint32_t heavy_tailed(Random& random, std::uint32_t knee, std::uint32_t most);

/// The same for `quantity`. A caller with less time divides its knee by `thrift`.
std::uint32_t heavy_tailed(Random& random, Quantity quantity, std::uint32_t thrift = 1);

/// Stretches one of `quantities`, and now and then a second by less.
Stretch draw_stretch(Random& random, std::span<const Quantity> quantities,
                     std::uint32_t thrift = 1);

/// The powers of 2 and 10 and the numbers just after them, in ascending order.
std::vector<std::uint32_t> edges_below(std::uint32_t limit);

}  // namespace beegees
