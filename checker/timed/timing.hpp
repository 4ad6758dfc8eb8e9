#pragma once

#include <chrono>
#include <string>

namespace beegees::timed {

/// Simulated time: a span, or an instant counted from the start of the run.
using Time = std::chrono::microseconds;
using Milliseconds = std::chrono::duration<double, std::milli>;

inline constexpr Time never = Time::max();

struct Timing {
  /// Δ: the limit on delays after GST that the replicas know.
  Time max_delay = std::chrono::seconds(1);
  /// δ: what a message really takes after GST. It is at most Δ.
  Time delay = std::chrono::milliseconds(50);
  /// The timers, in multiples of Δ. The paper has 5 and 1; docs/results/flaws.md shows why 1 is too
  /// short.
  double view_timer = 5;
  double leader_timer = 2;
  /// See `Synchronizer::ancestors_first`.
  bool ancestors_first = true;

  Time view_timeout() const { return std::chrono::round<Time>(max_delay * view_timer); }
  Time leader_timeout() const { return std::chrono::round<Time>(max_delay * leader_timer); }
  /// After GST, a cluster that reaches no new view for this long is stuck. Catching up takes two
  /// views at most, and a faulty leader can make each last two timeouts.
  Time patience() const { return 8 * (view_timeout() + leader_timeout() + max_delay); }
};

/// Throws `InputError` if a value is out of range, or δ is above Δ.
void validate(const Timing& timing);

/// "Δ = 1000 ms, δ = 50 ms"
std::string delays_in_words(const Timing& timing);
/// "Δ = 1000 ms, δ = 50 ms, timers of 5Δ and 2Δ"
std::string timing_in_words(const Timing& timing);

}  // namespace beegees::timed
