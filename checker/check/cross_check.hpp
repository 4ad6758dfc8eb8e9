#pragma once

// Random message-level runs within a check's bounds. They use no assumption and no reduction, and
// are the same at any thread or rank count.

#include "checker/check/job.hpp"

namespace beegees {

struct Sampling {
  /// In the order of the model's properties. No finite run tests a recurrence.
  std::vector<PropertyResult> results;
  CrossCheck summary{};
  /// Why fewer runs were played than were due, or empty.
  std::string cut_short{};
};

/// Before a widened search, looks for violations with the kinds of input in `focus`. It tries far
/// longer if that search would leave such input out.
Sampling try_first(const CheckJob& job, const std::vector<Departure>& focus, bool is_only_chance);

/// Plays early the runs that a search of so many `states` is due, beyond those already `played`. A
/// violation that they find saves the wait.
Sampling try_early(const CheckJob& job, const std::vector<Departure>& focus, double states,
                   std::uint64_t played);

/// Looks for violations after a search of so many `states`. If `keys` are those of a finished
/// search by views, it also looks for a state that is not among them.
Sampling cross_check(const CheckJob& job, const std::vector<Departure>& focus, std::uint64_t states,
                     std::uint64_t played, const search::KeyStore* keys);

}  // namespace beegees
