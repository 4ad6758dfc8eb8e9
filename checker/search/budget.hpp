#pragma once

#include <algorithm>
#include <mutex>
#include <string>

#include <fmt/format.h>

#include "checker/support/cut_short.hpp"
#include "checker/support/deadline.hpp"
#include "checker/support/machine.hpp"

namespace beegees::search {

/// The time and memory that a search may take, and the flag that stops it. Any thread may use it.
class Budget {
 public:
  /// `memory` limits the whole process.
  explicit Budget(std::size_t memory, const Limits& limits = {},
                  Clock::time_point start = Clock::now())
      : memory_(memory), deadline_(limits, start) {}

  /// Looks at the clock, the interrupt and the memory in use, of which candidates take
  /// `candidate_bytes`. An interrupt waits for `grace` before it halts the search.
  void poll(std::size_t candidate_bytes, Seconds grace) {
    const std::size_t resident = resident_memory();
    resident_ = resident;
    besides_candidates_ = resident - std::min(resident, candidate_bytes);
    if (deadline_.is_interrupted()) {
      if (!is_in_grace_) end_of_grace_ = elapsed() + grace;
      is_in_grace_ = true;
      if (elapsed() >= end_of_grace_.load()) end_grace();
    }
    if (deadline_.time_is_up()) halt(time_is_up(deadline_));
    if (resident > memory_) {
      halt("what cannot spill to disk exceeds the memory limit of " + size_in_words(memory_));
    }
  }

  /// Whether it is time to free memory, if candidates take `candidate_bytes` by now.
  /// The rest is for expansions that are under way, and for duplicate detection.
  bool is_tight(std::size_t candidate_bytes) const {
    return besides_candidates_ + candidate_bytes > memory_ / 4 * 3;
  }

  /// Whether an interrupt is waiting.
  bool is_in_grace() const { return is_in_grace_; }

  /// Halts if one is.
  void end_grace() {
    if (is_in_grace_) halt("interrupted");
  }

  /// The first reason is kept.
  void halt(std::string reason) {
    const std::scoped_lock lock(mutex_);
    if (halted_) return;
    reason_ = std::move(reason);
    halted_ = true;
  }

  const std::atomic<bool>& halted() const { return halted_; }
  /// Throws `CutShort` after a halt.
  void check() const {
    if (halted_.load(std::memory_order_relaxed)) throw_reason();
  }

  /// Throws `CutShort` if the time is up or an interrupt has come, whether or not anyone polls.
  void check_deadline() const {
    if (deadline_.is_interrupted()) throw CutShort("interrupted");
    if (deadline_.time_is_up()) throw CutShort(time_is_up(deadline_));
  }

  std::size_t memory() const { return memory_; }
  std::size_t resident() const { return resident_; }
  const Deadline& deadline() const { return deadline_; }
  Seconds elapsed() const { return deadline_.elapsed(); }

 private:
  static std::string time_is_up(const Deadline& deadline) {
    return fmt::format("the time limit of {} s is up", deadline.max_time()->count());
  }

  [[noreturn]] void throw_reason() const {
    const std::scoped_lock lock(mutex_);
    throw CutShort(reason_);
  }

  std::size_t memory_;
  Deadline deadline_;
  std::atomic<Seconds> end_of_grace_{};
  std::atomic<bool> is_in_grace_{false};
  std::atomic<std::size_t> resident_{0};
  std::atomic<std::size_t> besides_candidates_{0};
  alignas(64) std::atomic<bool> halted_{false};  // every thread reads it all the time
  mutable std::mutex mutex_;
  std::string reason_;
};

}  // namespace beegees::search
