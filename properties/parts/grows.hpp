#pragma once

#include <map>

#include "properties/property.hpp"

namespace beegees::parts {

/// Each replica has a value that only grows: a block that starts as genesis, or an unsigned number
/// that starts as 0. `Self` may replace either of `value` and `follows`.
template <class Self, class Fact, class Value = Block>
  requires std::same_as<Value, Block> || std::unsigned_integral<Value>
class Grows {
 public:
  using HandledFacts = std::tuple<Fact>;

  /// The new value of the fact's replica.
  static Value value(const Fact& fact) { return fact.block; }

  static bool follows(const Value& next, const Value& last) {
    if constexpr (std::same_as<Value, Block>) {
      return next.extends(last);
    } else {
      return next >= last;
    }
  }

  void on(const Fact& fact, Judge& judge) {
    Value next = Self::value(fact);
    Value& last = last_[fact.replica];
    judge.expect(Self::follows(next, last), "replica {} goes from {} to {}", fact.replica, last,
                 next);
    last = std::move(next);
  }

  void remember(Memory& memory) const {
    for (const auto& [replica, last] : last_) {
      if constexpr (std::same_as<Value, Block>) {
        memory.mark_for(replica, last);
      } else {
        remember_number(replica, last, memory);
      }
    }
  }

 private:
  // Only a mark follows its replica through a renaming, so the number goes into tags, in pieces.
  static void remember_number(ReplicaId replica, std::uint64_t number, Memory& memory) {
    for (std::uint32_t piece = 0; number != 0; ++piece, number >>= 16U) {
      memory.mark_for(replica, {}, piece << 16U | static_cast<std::uint16_t>(number));
    }
  }

  std::map<ReplicaId, Value> last_;
};

}  // namespace beegees::parts
