#pragma once

#include <algorithm>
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

  /// Returns whether the outputs agree with those of every earlier case of that situation.
  bool agree(const Digest& situation, const Outputs& outputs) {
    Outputs& common = common_.try_emplace(situation, outputs).first->second;
    bool agrees = true;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      agrees = agrees && (common[i] & outputs[i]) != 0;
      common[i] &= outputs[i];
    }
    return agrees;
  }

 private:
  std::unordered_map<Digest, Outputs> common_;
};

/// Which search the trials are for.
struct Regime {
  bool has_open_views = false;
  bool has_restarts = false;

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
    std::optional<Refutation> refutation{};  ///< The shortest, and of those the first.

    bool is_improved_by(std::size_t actions) const {
      return !refutation || actions < refutation->run.actions.size();
    }

    void merge(const Record& other) {
      tests += other.tests;
      if (other.refutation && is_improved_by(other.refutation->run.actions.size()))
        refutation = other.refutation;
    }
  };

  Regime regime{};
  std::array<Record, assumption_count> records{};
  unsigned heeded_flaws = 0;
  std::size_t abandoned = 0;     ///< The trials in which the rules died.
  std::vector<Lead> leads{};     ///< The first few of those.
  Record unfinished_sortings{};  ///< The tests of `sorts_by_view` that came to no result.
  Dependencies dependencies{};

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
    unfinished_sortings.merge(other.unfinished_sortings);
    for (std::size_t i = 0; i < records.size(); ++i) records[i].merge(other.records[i]);
  }
};

}  // namespace beegees::auditing
