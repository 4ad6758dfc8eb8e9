#pragma once

#include <mutex>
#include <string>

#include "checker/support/deadline.hpp"

namespace beegees::search {

/// The time and memory that a search may take, and the flag that stops it. Any thread may use it.
class Budget {
 public:
  /// `memory` limits the whole process. The clock starts now.
  explicit Budget(std::size_t memory, const Limits& limits = {})
      : memory_(memory), deadline_(limits) {}

  /// Looks at the clock, the interrupt and the memory in use, of which candidates take
  /// `candidate_bytes`. An interrupt waits for `grace` before it halts the search.
  void poll(std::size_t candidate_bytes, Seconds grace);
  /// Whether it is time to free memory, if candidates take `candidate_bytes` by now.
  bool is_tight(std::size_t candidate_bytes) const;

  /// Whether an interrupt is waiting.
  bool is_in_grace() const { return is_in_grace_; }
  /// Halts if one is.
  void end_grace();

  /// The first reason is kept.
  void halt(std::string reason);
  const std::atomic<bool>& halted() const { return halted_; }
  /// Throws `CutShort` after a halt.
  void check() const {
    if (halted_.load(std::memory_order_relaxed)) throw_reason();
  }

  /// Throws `CutShort` if the time is up or an interrupt has come, whether or not anyone polls.
  void check_deadline() const;

  std::size_t memory() const { return memory_; }
  std::size_t resident() const { return resident_; }
  const Deadline& deadline() const { return deadline_; }
  Seconds elapsed() const { return deadline_.elapsed(); }

 private:
  [[noreturn]] void throw_reason() const;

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
