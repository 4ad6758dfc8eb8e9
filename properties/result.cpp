#include "properties/result.hpp"

#include <algorithm>
#include <array>

namespace beegees {
namespace {

Verdict verdict_of(PropertyKind kind, const Score& score, Extent extent) {
  const bool is_witness = kind == PropertyKind::witness;
  if (score.violated) return Verdict::violated;
  if (is_witness && score.reached) return Verdict::holds;
  if (extent == Extent::cut_short) return Verdict::incomplete;
  if (is_witness && extent == Extent::all_runs) return Verdict::violated;
  // One run that misses a witness says nothing against it, and only a loop tests a recurrence.
  if (score.tests == 0 || (extent == Extent::one_run && kind != PropertyKind::invariant)) {
    return Verdict::vacuous;
  }
  return extent == Extent::sample ? Verdict::not_found : Verdict::holds;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"holds", "violated", "vacuous", "incomplete", "not-found"};
  return names.at(static_cast<std::size_t>(verdict));
}

void add_death(std::vector<PropertyResult>& results, const PropertyResult& no_crash) {
  for (PropertyResult& result : results) {
    if (result.verdict != Verdict::violated) result.verdict = Verdict::incomplete;
  }
  const auto named = std::ranges::find(results, no_crash.property, &PropertyResult::property);
  if (named != results.end()) {
    *named = no_crash;
  } else if (no_crash.verdict == Verdict::violated) {
    results.push_back(no_crash);
  }
}

std::string cut_short_by(const PropertyResult& no_crash) {
  return no_crash.verdict == Verdict::violated ? "a replica dies" : no_crash.explanation;
}

PropertyResult result_of(PropertyInfo property, const Score& score, Extent extent, View views) {
  PropertyResult result{.property = std::string(property.name),
                        .verdict = verdict_of(property.kind, score, extent),
                        .views = score.violated ? score.view : views,
                        .tests = score.tests};
  if (result.verdict == Verdict::holds && extent == Extent::sample) result.views = score.view;
  if (result.verdict == Verdict::violated && !score.violated) {
    result.explanation = "no run reaches it";
  }
  return result;
}

}  // namespace beegees
