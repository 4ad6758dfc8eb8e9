#pragma once

#include <algorithm>
#include <functional>
#include <unordered_map>

#include "checker/audit/audit.hpp"

namespace beegees::auditing {

/// One bit for each description that fits a value, such as "the parent" or "genesis".
constexpr std::uint32_t fitting(std::same_as<bool> auto... descriptions) {
  std::uint32_t bits = 0;
  ((bits = bits << 1U | (descriptions ? 1U : 0U)), ...);
  return bits;
}

/// Tests that some outputs are a function of a situation. Blocks differ from trial to trial, so an
/// output is given as the descriptions that fit it, and one of them has to fit every time.
class Dependencies {
 public:
  using Outputs = std::array<std::uint32_t, 4>;

  /// Returns whether the outputs agree with those of the earlier cases of that situation. A case
  /// that does not is left out, so that later ones are not blamed for it.
  bool agree(const Digest& situation, const Outputs& outputs) {
    Outputs& common = common_.try_emplace(situation, outputs).first->second;
    Outputs narrowed{};
    std::ranges::transform(common, outputs, narrowed.begin(), std::bit_and{});
    if (std::ranges::count(narrowed, 0U) > 0) return false;
    common = narrowed;
    return true;
  }

 private:
  std::unordered_map<Digest, Outputs> common_;
};

/// Which search the trials are for.
struct Regime {
  Bounds bounds{};
  View affordable_view = 0;
  bool has_open_views = false;
  bool has_restarts = false;

  /// The last view of a trial that is within the bounds. Its timeouts end the view before. Low
  /// bounds count as the usual one, so that a checkpoint of theirs can be taken further.
  View last_view() const {
    return std::clamp(bounds.views.value_or(~View{0}), *Bounds{}.views, ~View{0} - 1) + 1;
  }
  Place place_of(View view) const {
    return view > last_view() ? Place{Place::Kind::later_view, view} : Place{};
  }

  bool uses(const AssumptionInfo& info) const {
    using enum AssumptionInfo::Flag;
    return !info.has(has_open_views ? needs_closed_views : needs_open_views) &&
           (has_restarts || !info.has(needs_restarts));
  }
};

/// What some trials have shown.
struct Evidence {
  struct Record {
    std::uint64_t tests = 0;
    std::optional<Refutation> refutation{};     ///< The shortest, and of those the first.
    std::optional<Refutation> beyond_bounds{};  ///< The nearest to them, and then likewise.

    bool is_improved_by(const Place& place, std::size_t actions) const {
      const auto& best = place == Place{} ? refutation : beyond_bounds;
      return !best || std::pair(place, actions) < std::pair(best->place, best->run.actions.size());
    }

    void add(Refutation found) {
      if (is_improved_by(found.place, found.run.actions.size()))
        (found.place == Place{} ? refutation : beyond_bounds) = std::move(found);
    }

    void merge(const Record& other) {
      tests += other.tests;
      if (other.refutation) add(*other.refutation);
      if (other.beyond_bounds) add(*other.beyond_bounds);
    }
  };

  Regime regime{};
  std::array<Record, assumption_count> records{};
  unsigned heeded_flaws = 0;
  bool order_matters = false;
  std::size_t abandoned = 0;     ///< The trials in which the rules died.
  std::vector<Lead> leads{};     ///< The first few of those.
  Record unfinished_sortings{};  ///< The tests of `sorts_by_view` that came to no result.
  /// Of the tests within the bounds, of those and the ones in later views, and of all.
  std::array<Dependencies, 3> dependencies{};
  Ranges ranges{};
  bool is_complete = true;

  Record& of(Assumption assumption) { return records[static_cast<std::size_t>(assumption)]; }

  /// A promise that was never put to the test is not confirmed.
  bool confirms(Assumption assumption) const {
    const Record& record = records[static_cast<std::size_t>(assumption)];
    return record.tests > 0 && !record.refutation;
  }

  /// Whether a replica has been seen to act outside the view at hand.
  bool shows_open_views() const {
    return std::ranges::any_of(all_assumptions(), [&](const AssumptionInfo& info) {
      return info.has(AssumptionInfo::needs_closed_views) &&
             info.kind == AssumptionInfo::Kind::premise &&
             records[static_cast<std::size_t>(info.id)].refutation;
    });
  }

  void merge(const Evidence& other) {
    heeded_flaws |= other.heeded_flaws;
    abandoned += other.abandoned;
    leads.insert(leads.end(), other.leads.begin(), other.leads.end());
    order_matters |= other.order_matters;
    is_complete &= other.is_complete;
    ranges.merge(other.ranges);
    unfinished_sortings.merge(other.unfinished_sortings);
    for (std::size_t i = 0; i < records.size(); ++i) records[i].merge(other.records[i]);
  }
};

}  // namespace beegees::auditing
