#pragma once

#include "properties/property.hpp"

namespace beegees::parts {

/// Something is true of every fact of one kind. `Self` says what in a static `holds(fact)`, or in
/// `holds(fact, judge)` if it needs n, f or the quorum. It may replace `applies`, so that some
/// facts do not put it to the test.
template <class Self, class Fact>
class Always {
 public:
  using HandledFacts = std::tuple<Fact>;

  static bool applies(const Fact& /*fact*/) { return true; }

  void on(const Fact& fact, Judge& judge) const {
    if (!Self::applies(fact)) return;
    if constexpr (requires { Self::holds(fact, judge); }) {
      rule(Self::holds(fact, judge), fact, judge);
    } else {
      rule(Self::holds(fact), fact, judge);
    }
  }

 private:
  static void rule(bool holds, const Fact& fact, Judge& judge) {
    if constexpr (std::same_as<Fact, Proposed>) {
      judge.expect(holds, "it is not true of the block {}", fact.block);
    } else if constexpr (std::same_as<Fact, Voted>) {
      judge.expect(holds, "it is not true of replica {}'s vote for {}", fact.replica, fact.block);
    } else if constexpr (std::same_as<Fact, Committed>) {
      judge.expect(holds, "it is not true of replica {}'s commit of {}", fact.replica, fact.block);
    } else if constexpr (std::same_as<Fact, ViewEnded>) {
      judge.expect(holds, "it is not true at the end of view {}", fact.view);
    } else {
      judge.expect(holds, "it is not true of replica {}'s last step", fact.replica);
    }
  }
};

}  // namespace beegees::parts
