#pragma once

#include "checker/check/job.hpp"

namespace beegees {

struct SearchOutcome {
  /// As if every assumption that the search makes were true.
  CheckResult result;
  std::shared_ptr<const search::KeyStore> keys{};
};

/// Throws `InputError` if a folder that the user has named cannot be written to.
void try_folders(const CheckJob& job);

/// The bounds under which a search by views makes its keys.
Bounds bounds_of_keys(const CheckJob& job, Bounds bounds);

struct SearchHooks {
  /// Whether the search uses the job's checkpoint, if that has one.
  bool is_saved;
  std::function<void(const search::Progress&)> on_progress;
  /// For a search by views: as in `search::SearchOptions`, with the `StateSpace::horizon`.
  std::function<void(std::span<const std::uint64_t>, std::size_t)> before_level;
};

SearchOutcome search_exhaustively(const CheckJob& job, const Bounds& bounds,
                                  const SearchHooks& hooks);

inline bool has_counterexample(const PropertyResult& result) {
  return static_cast<bool>(result.counterexample);
}

/// Whether one run has decided the property, so that no assumption can undo the verdict.
inline bool is_shown_by_run(const PropertyResult& result, const Property& property) {
  return result.verdict ==
         (property.kind == PropertyKind::witness ? Verdict::holds : Verdict::violated);
}

}  // namespace beegees
