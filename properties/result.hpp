#pragma once

// From a property's score to what a user is told. Every command goes through `result_of`.

#include <any>
#include <memory>
#include <string_view>
#include <vector>

#include "properties/score.hpp"

namespace beegees {

enum class Verdict { holds, violated, vacuous, incomplete, not_found };

/// As reports spell it.
std::string_view name_of(Verdict verdict);

/// A run of any kind of replica, or none. Only the code for that kind looks inside.
class AnyRun {
 public:
  template <class R>
  void hold(R run) {
    run_ = std::move(run);
  }
  /// `R` must be the type that it holds.
  template <class R>
  const R& as() const {
    return std::any_cast<const R&>(run_);
  }
  explicit operator bool() const { return run_.has_value(); }

 private:
  std::any run_;
};

/// What a search, a fuzzing campaign or a replay found out about one property.
struct PropertyResult {
  std::string property{};
  Verdict verdict = Verdict::incomplete;
  /// The view in which the property breaks, else the views that were covered.
  View views = 0;
  bool for_any_views = false;
  std::uint64_t tests = 0;

  // Only for a violation:
  /// A witness that no run reaches is violated without one, and a replay leaves it out.
  AnyRun counterexample{};
  /// No run within the bounds breaks it in fewer views.
  bool is_shortest = false;
  /// The run breaks the guarantees of GST, so it can be played only together with `synchrony`.
  bool is_timing_failure = false;
  std::string explanation{};
  std::string story{};
  std::string trace_file{};

  /// A violation in a run that the verdict does not speak of.
  std::shared_ptr<PropertyResult> beyond_bounds{};
};

/// The property that any death of a replica violates. It is listed only if named or violated.
inline constexpr std::string_view no_crash_name = "no-crash";

/// A replica has died, and that has ended the job: whatever is not violated becomes incomplete.
void add_death(std::vector<PropertyResult>& results, const PropertyResult& no_crash);

/// Why that job was cut short.
std::string cut_short_by(const PropertyResult& no_crash);

/// Which runs a score comes from.
enum class Extent {
  all_runs,   ///< Every run within the bounds.
  cut_short,  ///< Fewer than were asked for.
  sample,     ///< Random ones.
  one_run,
};

/// What a verdict needs to know of a property, whatever facts that looks at.
struct PropertyInfo {
  std::string_view name;
  PropertyKind kind = PropertyKind::invariant;
};

/// `views` is how many the runs have.
PropertyResult result_of(PropertyInfo property, const Score& score, Extent extent, View views);
PropertyResult result_of(const auto& property, const Score& score, Extent extent, View views) {
  return result_of(PropertyInfo{property.name, property.kind}, score, extent, views);
}

}  // namespace beegees
