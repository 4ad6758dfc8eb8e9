#include "checker/cli/timing_flags.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "traces/input_error.hpp"

namespace beegees::cli {
namespace {

using timed::Milliseconds;

timed::Time parse_delay(std::string_view text) {
  const Milliseconds delay(parse_real(text));
  if (delay < timed::Time(1) || delay > std::chrono::hours(1)) {
    throw InputError("must be from 0.001 to 3600000 milliseconds");
  }
  return std::chrono::round<timed::Time>(delay);
}

}  // namespace

void TimingFlags::declare(Flags& flags) {
  const timed::Timing usual;
  flags.option("--max-delay", "MS",
               fmt::format("Δ, the known limit on delays after GST (default: {:g})",
                           Milliseconds(usual.max_delay).count()),
               [this](const std::string& text) { max_delay = parse_delay(text); });
  flags.option(
      "--delay", "MS",
      fmt::format("δ, the actual delay after GST (default: {:g}% of Δ)", 100 * default_delay_share),
      [this](const std::string& text) { delay = parse_delay(text); });
  flags.option("--view-timer", "K",
               fmt::format("A view times out after K times Δ (default: {:g})", usual.view_timer),
               [this](const std::string& text) { view_timer = parse_real(text); });
  flags.option("--leader-timer", "K",
               fmt::format("A leader waits K times Δ for more New-views (default: {:g})",
                           usual.leader_timer),
               [this](const std::string& text) { leader_timer = parse_real(text); });
  flags.toggle("--no-ancestors-first", "Hand over a proposal without its unseen ancestors",
               no_ancestors_first);
}

timed::Timing TimingFlags::timing() const {
  timed::Timing timing;
  timing.max_delay = max_delay.value_or(timing.max_delay);
  const auto share = std::chrono::round<timed::Time>(timing.max_delay * default_delay_share);
  timing.delay = delay.value_or(std::max(share, timed::Time(1)));
  timing.view_timer = view_timer.value_or(timing.view_timer);
  timing.leader_timer = leader_timer.value_or(timing.leader_timer);
  timing.ancestors_first = !no_ancestors_first;
  validate(timing);
  return timing;
}

bool TimingFlags::any_given() const {
  return max_delay || delay || view_timer || leader_timer || no_ancestors_first;
}

}  // namespace beegees::cli
