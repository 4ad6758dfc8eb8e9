#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>

namespace beegees {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// What a job may use. None of it changes the result of a job that finishes.
struct Limits {
  std::size_t threads = 0;  ///< Zero means all cores.
  std::optional<Seconds> max_time{};
  std::optional<std::size_t> max_memory{};  ///< In bytes.
  /// The job stops soon after this turns true.
  const std::atomic<bool>* interrupt = nullptr;
};

/// Tells a job when to stop. Any thread may ask.
class Deadline {
 public:
  explicit Deadline(const Limits& limits = {}, Clock::time_point start = Clock::now())
      : max_time_(limits.max_time), interrupt_(limits.interrupt), start_(start) {}

  Seconds elapsed() const { return Clock::now() - start_; }
  const std::optional<Seconds>& max_time() const { return max_time_; }

  bool is_interrupted() const { return interrupt_ != nullptr && *interrupt_; }
  bool time_is_up() const { return max_time_ && elapsed() >= *max_time_; }
  bool has_passed() const { return is_interrupted() || time_is_up(); }

  /// The limits of a job that starts now and ends with this one.
  Limits rest(Limits limits = {}) const {
    limits.max_time = max_time_ ? std::optional(*max_time_ - elapsed()) : std::nullopt;
    limits.interrupt = interrupt_;
    return limits;
  }
  /// For making something of what has been found: the time that is left, or else a second.
  Deadline with_grace() const {
    constexpr Seconds grace{1};
    if (has_passed()) return Deadline({.max_time = grace});
    Limits left = rest();
    if (left.max_time) left.max_time = std::max(*left.max_time, grace);
    return Deadline(left);
  }

 private:
  std::optional<Seconds> max_time_;
  const std::atomic<bool>* interrupt_;
  Clock::time_point start_;
};

}  // namespace beegees
