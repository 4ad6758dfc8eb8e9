#include "checker/support/child_process.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace beegees {
namespace {

bool is_child = false;

[[noreturn]] void be_child(const std::function<void()>& work, std::atomic<bool>& has_returned) {
  is_child = true;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_DUMPABLE, 0);
  std::signal(SIGVTALRM, SIG_DFL);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  try {
    work();
    has_returned = true;
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

bool dies_in_child(const std::function<void()>& work, const Deadline& deadline) {
  // An exit status is lost if whoever started this program ignores SIGCHLD.
  const auto has_returned = make_shared_with_children<std::atomic<bool>>();
  const pid_t child = fork();
  if (child == 0) be_child(work, *has_returned);
  if (child < 0) {
    work();
    return false;
  }
  while (waitpid(child, nullptr, WNOHANG) == 0) {
    if (deadline.has_passed()) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return !*has_returned && !deadline.has_passed();
}

void expect_progress_within(Seconds time) {
  if (!is_child) return;
  const auto microseconds = std::chrono::duration_cast<std::chrono::microseconds>(time).count();
  const itimerval timer{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

std::shared_ptr<void> shared_memory(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return {memory, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace beegees
