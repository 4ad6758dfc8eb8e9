#include "checker/report/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <system_error>

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/text.hpp"

namespace beegees::report {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interrupted{false};
std::atomic<std::int64_t> first_interrupt_milliseconds{0};

// `timeout` and `mpirun` send one signal twice in quick succession, which is not impatience.
void on_interrupt(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  const bool is_first = first_interrupt_milliseconds.compare_exchange_strong(first, milliseconds);
  interrupted = true;
  if (is_first || milliseconds - first <= 1000) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// Open MPI's mpirun gives a rank a terminal of its own, wherever the output goes from there.
bool is_terminal(int descriptor) {
  return isatty(descriptor) != 0 && environment("TERM") != "dumb" &&
         environment("OMPI_COMM_WORLD_SIZE").empty();
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void write_to_stderr(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

void print(std::string_view text) {
  if (text.empty()) return;
  if (std::fwrite(text.data(), text.size(), 1, stdout) == 1 && std::fflush(stdout) == 0) return;
  throw InputError("cannot write to standard output: " + std::generic_category().message(errno));
}

void print_error(std::string_view message) {
  write_to_stderr("beegees: " + printable(message) + "\n");
}

void print_warning(std::string_view message) { print_error("warning: " + std::string(message)); }

std::string coloured(std::string_view text, TextColour colour) {
  if (!is_terminal(STDOUT_FILENO) || !environment("NO_COLOR").empty()) return std::string(text);
  return fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(colour), text);
}

const std::atomic<bool>& catch_interrupts() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
  // Under nohup it stays ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, on_interrupt);
  return interrupted;
}

ProgressLine::ProgressLine()
    : live_(is_terminal(STDERR_FILENO)),
      interval_(live_ ? 250ms : 5000ms),
      next_(Clock::now() + 2 * interval_) {}

void ProgressLine::show(std::string_view text) {
  if (!is_due()) return;
  if (live_) {
    // A line that wraps could not be taken back.
    write_to_stderr(fmt::format("\r{}\x1b[K", text.substr(0, terminal_width() - 1)));
    showing_ = true;
  } else {
    write_to_stderr(fmt::format("{}\n", text));
    interval_ = std::min<Clock::duration>(2 * interval_, 60s);
  }
  next_ = Clock::now() + interval_;
}

void ProgressLine::clear() {
  if (showing_) std::fputs("\r\x1b[K", stderr);
  showing_ = false;
}

}  // namespace beegees::report
