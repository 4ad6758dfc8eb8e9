#pragma once

#include "checker/support/digest_map.hpp"
#include "checker/support/random.hpp"
#include "core/nodes/value.hpp"

namespace beegees::nodes {

/// Where a part stands in a message: under a key, or in a list under one. It says nothing of the
/// keys further out, so that a QC can move from one kind of message to another.
using Place = Digest;

Place place_of_part(const Value& whole, const Place& place, std::size_t index);

/// A list of unlike things, such as ["vote", 3]. Its positions are like keys.
bool is_tuple(const Value& list);

/// The name of a struct is no part to change: the fields would no longer fit.
inline std::size_t first_field_of(const Value& whole) { return whole.type() != nullptr ? 1 : 0; }

/// The parts of the messages of one run. It is all that the adversary knows of their meaning.
class Dictionary {
 public:
  void add(const Value& message) { add(message, Place{}); }

  /// Another value that could stand where `part` does, if any has been seen. It comes from the same
  /// place, from one that has had a text in common with it, or is an object of the same shape.
  std::optional<Value> substitute(const Value& part, const Place& place, Random& random) const;
  /// Those that have stood at `place`, oldest first.
  std::span<const Value> at(const Place& place) const;
  /// Those at which the text has stood.
  std::span<const Place> places_of(const Value& text) const;
  /// The objects with the keys that `object` has, oldest first.
  std::span<const Value> shaped_like(const Value& object) const;

 private:
  void add(const Value& part, const Place& place);

  DigestSet known_;
  /// By place, and by shape.
  DigestMap<std::vector<Value>> values_;
  DigestMap<std::vector<Place>> places_of_texts_;
};

/// One of `items`, and mostly one of the last: old mail is about views that are over.
const auto& pick_recent(const auto& items, Random& random) {
  std::size_t window = 2;
  while (window < items.size() && random.flip(Chance::often)) window *= 2;
  return items[items.size() - 1 - random.below(std::min(window, items.size()))];
}

}  // namespace beegees::nodes
