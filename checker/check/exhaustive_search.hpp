#pragma once

#include "checker/check/job.hpp"

namespace beegees {

struct SearchOutcome {
  /// As if every assumption that the search makes were true.
  CheckResult result;
  std::shared_ptr<const search::KeyStore> keys{};
};

/// Throws `InputError` if the folder that the user has named cannot be spilled to.
void try_spill_folder(const CheckJob& job);

/// Takes from the job the reductions that its checkpoint was made without.
void fit_to_checkpoint(CheckJob& job);

/// The bounds under which a search by views makes its keys.
Bounds bounds_of_keys(const CheckJob& job, Bounds bounds);

struct SearchControl {
  /// The search gives up once the job has taken this long.
  std::optional<Seconds> patience{};
  /// Called before each view of a wide search, with a guess at the states that it will store.
  std::function<void(double states)> on_forecast{};
};

SearchOutcome search_exhaustively(const CheckJob& job, const Bounds& bounds,
                                  const SearchControl& control);

}  // namespace beegees
