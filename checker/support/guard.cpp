#include "checker/support/guard.hpp"

#include <cxxabi.h>
#include <pthread.h>
#include <sys/resource.h>
#include <ucontext.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>
#include <mutex>
#include <utility>

#include <boost/core/demangle.hpp>

#include "checker/support/invariant.hpp"

// The linker defines these two, and CMakeLists.txt has it send calls of NAME to __wrap_NAME.
// NOLINTBEGIN(*-reserved-identifier,*-identifier-naming,cert-dcl*)
extern "C" const char __executable_start, etext;

namespace beegees {
namespace {

using detail::Guard;
using namespace std::chrono_literals;

constexpr Seconds longest_impatient_call = 2ms;
constexpr std::size_t most_impatient_bytes = std::size_t{1} << 20;
/// Programs ignore it by default, and debuggers pass it on.
constexpr int tick_signal = SIGURG;
constexpr std::array fatal_signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
/// Enough for the allocator, and for a signal handler.
constexpr std::size_t spare_stack = std::size_t{64} << 10;

std::array<struct sigaction, NSIG> earlier_actions;
std::terminate_handler earlier_terminate = nullptr;
std::atomic<bool> has_run_away = false;

/// What the signal handlers know of their thread.
struct Watch {
  std::optional<timer_t> timer{};
  const char* end_of_stack = nullptr;
  unsigned impatience = 0;
  bool is_landing = false;
  std::array<char, 400> cause{};
  // Of the call at hand, as of the last tick.
  Seconds spent{};
  Seconds processor_time{};
  long sleeps = 0;
  std::chrono::nanoseconds tick{};

  bool is_impatient() const { return impatience > 0 && has_run_away && !is_landing; }
};
constinit thread_local Watch here;

[[noreturn]] void give_up(const char* reason) {
  const char* cause = here.cause.data();
  for (const char* part : {"beegees: a protocol or a property ", cause, reason}) {
    if (write(STDERR_FILENO, part, std::strlen(part)) < 0) break;
  }
  end_process(2);
}

/// Leaves the call, for the cause that has been noted.
[[noreturn]] void leave() { BEEGEES_LONGJMP(Guard::innermost->landing); }

[[noreturn]] void die(std::string_view cause) {
  if (here.is_landing) give_up(", and leaves the heap unusable, so no run can be told\n");
  here.cause.at(cause.copy(here.cause.data(), here.cause.size() - 1)) = '\0';
  leave();
}

[[noreturn]] void run_away(std::string_view cause) {
  has_run_away = true;
  die(cause);
}

void end_call_if_guarded(const char* function, int code) {
  if (Guard::innermost == nullptr) return;
  std::snprintf(here.cause.data(), here.cause.size(), "calls %s(%d)", function, code);
  leave();
}

void on_fatal_signal(int signal, siginfo_t* info, void* /*context*/) {
  const bool is_sent = info->si_code <= 0;
  if (Guard::innermost == nullptr || (is_sent && info->si_pid != getpid())) {
    // A fault recurs by itself, and then goes to whoever had it before.
    sigaction(signal, &earlier_actions.at(static_cast<std::size_t>(signal)), nullptr);
    if (is_sent || signal == SIGTRAP) std::raise(signal);
    return;
  }
  if (signal == SIGABRT) die("aborts");
  if (signal == SIGFPE) die("divides by zero, or overflows a division");
  if (signal == SIGILL || signal == SIGTRAP) die("hits a trap or an illegal instruction");
  if (!is_sent && info->si_code != SI_KERNEL) {
    const auto address = reinterpret_cast<std::intptr_t>(info->si_addr);
    constexpr std::intptr_t first_page = 4096;
    constexpr std::intptr_t large_frame = 1 << 20;
    if (address >= 0 && address < first_page) die("follows a null pointer");
    if (std::abs(address - reinterpret_cast<std::intptr_t>(here.end_of_stack)) < large_frame)
      run_away("overflows the stack");
  }
  die("touches memory that is not its own");
}

void tick_again() {
  here.tick = has_run_away ? 500us : 25ms;
  const itimerspec once{{}, {0, here.tick.count()}};
  if (here.timer) timer_settime(*here.timer, 0, &once, nullptr);
}

void unblock_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, tick_signal);
  for (const int signal : fatal_signals) sigaddset(&signals, signal);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

bool is_in_library([[maybe_unused]] const ucontext_t& context) {
  auto place = reinterpret_cast<std::uintptr_t>(&etext);
#if defined(__x86_64__)
  place = static_cast<std::uintptr_t>(context.uc_mcontext.gregs[REG_RIP]);
#elif defined(__aarch64__)
  place = context.uc_mcontext.pc;
#endif
  return place < reinterpret_cast<std::uintptr_t>(&__executable_start) ||
         place >= reinterpret_cast<std::uintptr_t>(&etext);
}

// A call pays for no clock. Ticks come while some call is under way, and add up the time of one
// that they find again.
void on_tick(int /*signal*/, siginfo_t* /*info*/, void* context) {
  Guard* guard = Guard::innermost;
  Guard::is_watched = guard != nullptr;
  if (guard == nullptr) return;
  timespec now{};
  rusage usage{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  getrusage(RUSAGE_THREAD, &usage);
  const Seconds total = std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
  const Seconds computed = total - std::exchange(here.processor_time, total);
  const bool in_library = is_in_library(*static_cast<const ucontext_t*>(context));
  const bool has_slept = std::exchange(here.sleeps, usage.ru_nvcsw) != usage.ru_nvcsw && in_library;
  // On a virtual machine, a pause of the whole machine can pass for processor time.
  here.spent += has_slept ? here.tick : std::min<Seconds>(computed, here.tick);
  if (!std::exchange(guard->has_been_seen, true)) here.spent = {};

  const Seconds overdue =
      here.spent - (here.is_impatient() ? longest_impatient_call : longest_call);
  // A library that is at work may hold a lock, as the allocator does.
  if (overdue < (in_library && !has_slept ? 100 * here.tick : 0ns)) return tick_again();
  Guard::is_watched = false;
  static_assert(longest_call == 1s);
  run_away("does not return within 1 s");
}

void on_terminate() {
  if (Guard::innermost != nullptr) die("calls std::terminate, as by throwing where it may not");
  earlier_terminate();
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*)) {
  struct sigaction action{};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART;
  sigaction(signal, &action, &earlier_actions.at(static_cast<std::size_t>(signal)));
}

void prepare_process() {
  for (const int signal : fatal_signals) handle(signal, on_fatal_signal);
  handle(tick_signal, on_tick);
  earlier_terminate = std::set_terminate(on_terminate);
  // The linker cannot divert what a shared library calls.
  std::atexit([] {
    here.cause = {};
    if (Guard::innermost != nullptr) give_up("has a library end the process\n");
  });
  pthread_atfork(nullptr, nullptr, [] {
    here.timer.reset();
    Guard::is_watched = false;
  });
}

/// A stack for the handlers, since the thread's own may have run out.
class WatchedThread {
 public:
  WatchedThread() {
    static std::once_flag once;
    std::call_once(once, prepare_process);
    const stack_t own{.ss_sp = stack_.get(), .ss_flags = 0, .ss_size = spare_stack};
    sigaltstack(&own, &earlier_stack_);
    unblock_signals();

    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0) return;
    void* lowest = nullptr;
    std::size_t size = 0;
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
    here.end_of_stack = static_cast<const char*>(lowest) + spare_stack;
  }
  ~WatchedThread() {
    if (const auto timer = std::exchange(here.timer, std::nullopt)) timer_delete(*timer);
    sigaltstack(&earlier_stack_, nullptr);
  }
  WatchedThread(const WatchedThread&) = delete;
  WatchedThread& operator=(const WatchedThread&) = delete;

 private:
  std::unique_ptr<char[]> stack_ = std::make_unique_for_overwrite<char[]>(spare_stack);
  stack_t earlier_stack_{};
};

// An exception, unlike a jump, frees what an endless loop has piled up.
[[gnu::noinline]] void limit_memory(Guard& guard) {
  if (guard.bytes <= (here.is_impatient() ? most_impatient_bytes : most_bytes_per_call)) return;
  has_run_away = true;
  guard.bytes = 0;
  guard.has_been_seen = false;
  static_assert(most_bytes_per_call >> 20 == 256);
  throw Death("asks for more than 256 MiB");
}

inline void before_allocating(std::size_t bytes) {
  Guard* guard = Guard::innermost;
  if (guard == nullptr) return;
  // To run out of stack inside the allocator would leave that locked.
  if (__builtin_frame_address(0) < here.end_of_stack) run_away("overflows the stack");
  guard->bytes += bytes;
  if (guard->bytes > most_impatient_bytes) limit_memory(*guard);
}

}  // namespace

std::string manner_of_death() try { throw; } catch (const std::bad_array_new_length&) {
  return "asks for an array of an impossible length";
} catch (const std::bad_alloc&) {
  throw;
} catch (const Death& death) {
  return death.what();
} catch (const std::exception& error) {
  return std::string("throws: ") + error.what();
} catch (...) {
  const std::type_info* type = abi::__cxa_current_exception_type();
  return "throws a value of type " + boost::core::demangle(type->name());
}

Impatience::Impatience() { ++here.impatience; }
Impatience::~Impatience() { --here.impatience; }

void Guard::watch() {
  thread_local const WatchedThread prepared;
  if (!here.timer) {
    sigevent event{};
    event.sigev_notify = SIGEV_THREAD_ID;
    event.sigev_signo = tick_signal;
    event._sigev_un._tid = gettid();
    if (timer_t timer{}; timer_create(CLOCK_MONOTONIC, &event, &timer) == 0) here.timer = timer;
  }
  is_watched = true;
  tick_again();
}

// If the call died inside the allocator, the next use of that hangs or faults. Better here, where
// the cause is known.
void Guard::land() {
  has_been_seen = false;
  here.is_landing = true;
  unblock_signals();  // A jump out of a handler restores no mask.
  watch();
  std::atomic_signal_fence(std::memory_order_seq_cst);
  constexpr std::size_t beyond_caches = 4096;
  void* volatile memory = std::malloc(beyond_caches);  // NOLINT(*-no-malloc)
  std::free(memory);                                   // NOLINT(*-no-malloc)
  innermost = outer;
  std::atomic_signal_fence(std::memory_order_seq_cst);
  here.is_landing = false;
  throw Death(here.cause.data());
}

extern "C" {

void* __real__Znwm(std::size_t bytes);
void* __real__Znam(std::size_t bytes);
[[noreturn]] void __real_exit(int code);
[[noreturn]] void __real_quick_exit(int code);
[[noreturn]] void __real__exit(int code);
[[noreturn]] void __real_pthread_exit(void* result);
[[noreturn]] void __real___assert_fail(const char* condition, const char* file, unsigned line,
                                       const char* function);

// operator new, and operator new[].
void* __wrap__Znwm(std::size_t bytes) {
  before_allocating(bytes);
  return __real__Znwm(bytes);
}

void* __wrap__Znam(std::size_t bytes) {
  before_allocating(bytes);
  return __real__Znam(bytes);
}

[[noreturn]] void __wrap_exit(int code) {
  end_call_if_guarded("exit", code);
  __real_exit(code);
}

[[noreturn]] void __wrap_quick_exit(int code) {
  end_call_if_guarded("quick_exit", code);
  __real_quick_exit(code);
}

[[noreturn]] void __wrap__exit(int code) {
  end_call_if_guarded("_exit", code);
  __real__exit(code);
}

[[noreturn]] void __wrap__Exit(int code) {
  end_call_if_guarded("_Exit", code);
  __real__exit(code);
}

[[noreturn]] void __wrap_pthread_exit(void* result) {
  if (Guard::innermost != nullptr) die("calls pthread_exit");
  __real_pthread_exit(result);
}

[[noreturn]] void __wrap___assert_fail(const char* condition, const char* file, unsigned line,
                                       const char* function) {
  if (Guard::innermost == nullptr) __real___assert_fail(condition, file, line, function);
  const char* slash = std::strrchr(file, '/');
  std::snprintf(here.cause.data(), here.cause.size(), "fails the assertion at %s:%u: %s",
                slash != nullptr ? slash + 1 : file, line, condition);
  leave();
}

}  // extern "C"
// NOLINTEND(*-reserved-identifier,*-identifier-naming,cert-dcl*)

}  // namespace beegees
