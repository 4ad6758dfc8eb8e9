// Calls a user's code so that however it dies or hangs, the caller gets an exception. It does so in
// this process, since an audit may meet thousands of deaths and an MPI rank must not fork.
//
// A dead call is left by a jump, so what it has allocated is lost. Nothing here can stop a stray
// write that does not fault.
#pragma once

#include <atomic>
#include <csetjmp>
#include <stdexcept>

#include "checker/support/deadline.hpp"

// The compiler's own pair takes a third of the time, but the sanitizers cannot follow it. It
// restores no registers, so the frame has to save them all for the exception that follows.
#if defined(__clang__) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define BEEGEES_SETJMP(landing) sigsetjmp(landing, 0)
#define BEEGEES_LONGJMP(landing) siglongjmp(landing, 1)
#else
#define BEEGEES_SETJMP(landing) \
  (__builtin_unwind_init(), __builtin_setjmp(reinterpret_cast<void**>(landing)))
#define BEEGEES_LONGJMP(landing) __builtin_longjmp(reinterpret_cast<void**>(landing), 1)
#endif

namespace beegees {

/// One call may compute or sleep for so long. Waiting for a processor does not count.
inline constexpr Seconds longest_call{1};
/// It may ask for so many bytes, whether or not it frees them.
inline constexpr std::size_t most_bytes_per_call = std::size_t{256} << 20;

/// A guarded call has not returned. The message says how, as in "follows a null pointer".
class Death : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Call it while handling what a guarded call has thrown. It says how the call ended, as in
/// "throws: no such block". It lets `std::bad_alloc` through, for which the machine is to blame.
std::string manner_of_death();

/// Once some call has run out of time, memory or stack, those that this thread makes while one of
/// these exists get a hundredth of the limits or less. It is for work that may meet the same
/// endless loop thousands of times, and that loses little by a wrong guess.
class Impatience {
 public:
  Impatience();
  ~Impatience();
  Impatience(const Impatience&) = delete;
  Impatience& operator=(const Impatience&) = delete;
};

namespace detail {

/// A guarded call that is under way. Signal handlers read and write it.
struct Guard {
  static inline constinit thread_local Guard* innermost = nullptr;
  /// Whether a signal is due that will look at this thread's call.
  static inline constinit thread_local volatile bool is_watched = false;

  // NOLINTNEXTLINE(*-member-init): `guarded` sets the landing.
  Guard() : outer(innermost) {}
  ~Guard() { innermost = outer; }
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;

  void enter() {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    innermost = this;
    std::atomic_signal_fence(std::memory_order_seq_cst);
    if (!is_watched) watch();
  }
  static void watch();
  [[noreturn]] void land();

  sigjmp_buf landing;
  Guard* outer;
  std::size_t bytes = 0;
  bool has_been_seen = false;  ///< By that signal.
};

}  // namespace detail

/// Returns what `call` does, or lets through what it throws. Otherwise it throws `Death`.
template <class Call>
auto guarded(const Call& call) {
  detail::Guard guard;
  if (BEEGEES_SETJMP(guard.landing) != 0) guard.land();
  guard.enter();
  return call();
}

}  // namespace beegees
