#include "checker/search/budget.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/support/cut_short.hpp"
#include "checker/support/machine.hpp"

namespace beegees::search {
namespace {

std::string time_is_up(const Deadline& deadline) {
  return fmt::format("the time limit of {} s is up", deadline.max_time()->count());
}

}  // namespace

void Budget::check_deadline() const {
  if (deadline_.is_interrupted()) throw CutShort("interrupted");
  if (deadline_.time_is_up()) throw CutShort(time_is_up(deadline_));
}

void Budget::poll(std::size_t candidate_bytes, Seconds grace) {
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

// The rest is for expansions that are under way, and for duplicate detection.
bool Budget::is_tight(std::size_t candidate_bytes) const {
  return besides_candidates_ + candidate_bytes > memory_ / 4 * 3;
}

void Budget::end_grace() {
  if (is_in_grace_) halt("interrupted");
}

void Budget::halt(std::string reason) {
  const std::scoped_lock lock(mutex_);
  if (halted_) return;
  reason_ = std::move(reason);
  halted_ = true;
}

void Budget::throw_reason() const {
  const std::scoped_lock lock(mutex_);
  throw CutShort(reason_);
}

}  // namespace beegees::search
