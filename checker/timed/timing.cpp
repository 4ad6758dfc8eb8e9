#include "checker/timed/timing.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees::timed {
namespace {

void validate_timer(std::string_view flag, double multiple) {
  constexpr double longest = 100;
  if (multiple > 0 && multiple <= longest) return;
  throw InputError(
      fmt::format("{} must be above 0 and at most {} times Δ, not {}", flag, longest, multiple));
}

}  // namespace

void validate(const Timing& timing) {
  if (timing.delay <= Time::zero() || timing.max_delay > std::chrono::hours(1)) {
    throw InputError("a delay must be from 0.001 ms to an hour");
  }
  if (timing.delay > timing.max_delay) {
    throw InputError(fmt::format("--delay is {} ms, which is above the --max-delay of {} ms",
                                 Milliseconds(timing.delay).count(),
                                 Milliseconds(timing.max_delay).count()));
  }
  validate_timer("--view-timer", timing.view_timer);
  validate_timer("--leader-timer", timing.leader_timer);
}

std::string delays_in_words(const Timing& timing) {
  return fmt::format("Δ = {:.10g} ms, δ = {:.10g} ms", Milliseconds(timing.max_delay).count(),
                     Milliseconds(timing.delay).count());
}

std::string timing_in_words(const Timing& timing) {
  return fmt::format("{}, timers of {:g}Δ and {:g}Δ{}", delays_in_words(timing), timing.view_timer,
                     timing.leader_timer, timing.ancestors_first ? "" : ", ancestors not first");
}

}  // namespace beegees::timed
