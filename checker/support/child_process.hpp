#pragma once

// For calling a user's code on input that it may not survive.

#include <functional>
#include <memory>
#include <type_traits>

#include "checker/support/deadline.hpp"

namespace beegees {

/// Calls `work` in a copy of this process, whose output is dropped, and returns whether that dies
/// before the deadline. It is killed then. Other threads must hold no lock that `work` needs. Where
/// the system refuses another process, `work` runs in this one.
bool dies_in_child(const std::function<void()>& work, const Deadline& deadline);

/// A child dies unless it calls this again within so much processor time. Elsewhere it does
/// nothing.
void expect_progress_within(Seconds time);

/// Zeroed memory that a process shares with the children that it starts later.
std::shared_ptr<void> shared_memory(std::size_t bytes);

template <class T>
  requires std::is_trivially_destructible_v<T>
std::shared_ptr<T> make_shared_with_children() {
  const std::shared_ptr<void> memory = shared_memory(sizeof(T));
  return {memory, new (memory.get()) T{}};
}

}  // namespace beegees
