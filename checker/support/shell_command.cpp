#include "checker/support/shell_command.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <ranges>
#include <thread>
#include <utility>

#include <fmt/format.h>

namespace beegees {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view subject = "a shell";
/// To fall asleep and be woken takes longer than a quick reply does.
constexpr auto time_to_spin = 50us;
constexpr std::size_t kept_error_bytes = 8192;
constexpr std::size_t kept_error_lines = 12;

/// Starts a shell in the process group `group`, or with 0 in a new one. `streams` become its
/// standard input, output and error.
pid_t spawn_shell(std::string command, pid_t group, const std::array<const File*, 3>& streams) {
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (int stream = 0; const File* file : streams)
    ::posix_spawn_file_actions_adddup2(&actions, file->descriptor(), stream++);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  ::posix_spawnattr_setpgroup(&attributes, group);

  std::string shell = "sh";
  std::string flag = "-c";
  const std::array<char*, 4> words{shell.data(), flag.data(), command.data(), nullptr};
  pid_t id = 0;
  const int error = ::posix_spawn(&id, "/bin/sh", &actions, &attributes, words.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) streams.front()->fail("start", error);
  return id;
}

void wait_for(pid_t id) {
  while (::waitpid(id, nullptr, 0) < 0 && errno == EINTR) continue;
}

std::string ending_in_words(int status) {
  constexpr int killed_in_a_shell = 128;
  const int code = WIFEXITED(status) ? WEXITSTATUS(status) : killed_in_a_shell + WTERMSIG(status);
  const int signal = code - killed_in_a_shell;
  if (signal <= 0 || signal >= SIGRTMIN) return fmt::format("exits with code {}", code);
  return fmt::format("dies of signal {} ({})", signal, ::strsignal(signal));
}

/// Returns false at the end of the stream.
bool append_from(const File& file, std::string& text) {
  std::array<char, 65536> buffer;  // NOLINT(*-member-init): `read` fills what is used.
  const ssize_t length = ::read(file.descriptor(), buffer.data(), buffer.size());
  if (length > 0) text.append(buffer.data(), static_cast<std::size_t>(length));
  return length != 0;
}

}  // namespace

ShellCommand::Pipe::Pipe() {
  std::array<int, 2> ends{-1, -1};
  const bool is_made = ::pipe2(ends.data(), O_CLOEXEC) == 0;
  reading.emplace(is_made ? ends[0] : -1, subject, "start");
  writing.emplace(ends[1], subject, "start");
}

// The watchdog leads the child's process group, and kills it once nobody holds the lifeline.
ShellCommand::ShellCommand(const std::string& command) {
  const File nowhere = File::open("/dev/null");
  watchdog_ = spawn_shell("read _; kill -s KILL 0", 0, {&*lifeline_.reading, &nowhere, &nowhere});
  id_ = spawn_shell(command, watchdog_, {&*input_.reading, &*replies_.writing, &*errors_.writing});
  // The reading end of its input stays open here, so that no write can raise SIGPIPE.
  replies_.writing.reset();
  errors_.writing.reset();
  lifeline_.reading.reset();
  for (const File* own : {&*input_.writing, &*replies_.reading, &*errors_.reading})
    ::fcntl(own->descriptor(), F_SETFL, O_NONBLOCK);
}

ShellCommand::~ShellCommand() { stop(); }

void ShellCommand::send(std::string_view request, bool is_last) {
  output_.clear();
  unwritten_ = request_ = request;
  closes_input_ = is_last;
}

void ShellCommand::write_input() {
  if (unwritten_.empty()) return;
  const ssize_t length =
      ::write(input_.writing->descriptor(), unwritten_.data(), unwritten_.size());
  unwritten_.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(length, 0)));
  if (unwritten_.empty() && closes_input_) input_.writing.reset();
}

ShellCommand::Outcome ShellCommand::await(std::string_view ending, Seconds patience,
                                          std::size_t longest_reply) {
  const Clock::time_point start = Clock::now();
  bool spins = requests_without_spin_ == 0;
  if (!spins) --requests_without_spin_;
  for (std::size_t searched = 0;;) {
    write_input();
    const Seconds waited = Clock::now() - start;
    if (spins && waited > time_to_spin) {
      // The child is slow, or needs this very core.
      constexpr unsigned longest_pause = 256;
      spins = false;
      requests_without_spin_ = pause_ = std::min(2 * pause_ + 1, longest_pause);
    }
    std::array<pollfd, 3> streams{
        {{replies_.reading->descriptor(), POLLIN, 0},
         {errors_.reading ? errors_.reading->descriptor() : -1, POLLIN, 0},
         {unwritten_.empty() ? -1 : input_.writing->descriptor(), POLLOUT, 0}}};
    constexpr int most_milliseconds = 10;
    ::poll(streams.data(), streams.size(), spins ? 0 : most_milliseconds);

    if (streams[1].revents != 0) read_errors();
    if (streams[0].revents != 0 && !read_output()) return Outcome::ended;
    const std::size_t end = ending.empty() ? std::string::npos : output_.find(ending, searched);
    searched = output_.size() - std::min(output_.size(), ending.size());
    if (std::min(end, output_.size()) > longest_reply) return Outcome::too_long;
    if (end != std::string::npos) {
      if (spins) pause_ /= 2;
      return Outcome::replied;
    }
    if (waited > patience) return Outcome::timed_out;
  }
}

bool ShellCommand::read_output() {
  has_closed_output_ = !append_from(*replies_.reading, output_);
  return !has_closed_output_;
}

/// Returns whether there was anything.
bool ShellCommand::read_errors() {
  if (!errors_.reading) return false;
  const std::size_t before = last_errors_.size();
  if (!append_from(*errors_.reading, last_errors_)) errors_.reading.reset();
  const bool has_grown = last_errors_.size() > before;
  last_errors_.erase(0, last_errors_.size() - std::min(last_errors_.size(), kept_error_bytes));
  return has_grown;
}

std::optional<std::string> ShellCommand::stop() {
  if (id_ == 0) return std::nullopt;
  // A process closes its output a moment before it can be waited for.
  const Deadline moment({.max_time = has_closed_output_ ? 500ms : 0ms});
  int status = 0;
  pid_t ended = 0;
  while ((ended = ::waitpid(id_, &status, WNOHANG)) == 0 && !moment.has_passed()) {
    if (!read_errors()) std::this_thread::sleep_for(200us);
  }
  ::kill(-watchdog_, SIGKILL);
  if (ended == 0) {
    ::kill(id_, SIGKILL);  // It may have left the group.
    wait_for(id_);
  }
  wait_for(watchdog_);
  id_ = 0;
  read_errors();
  has_succeeded_ = ended > 0 && status == 0;
  if (ended > 0) return ending_in_words(status);
  return has_closed_output_ ? std::optional<std::string>("closes its output") : std::nullopt;
}

std::vector<std::string> ShellCommand::last_lines() const {
  std::vector<std::string> lines;
  for (const auto part : std::views::split(last_errors_, '\n')) {
    const std::string_view line(part.begin(), part.end());
    if (line.find_first_not_of(" \t\r") != std::string_view::npos)
      lines.emplace_back(line.substr(0, line.find_last_not_of('\r') + 1));
  }
  lines.erase(lines.begin(),
              lines.end() - std::min<std::ptrdiff_t>(std::ssize(lines), kept_error_lines));
  return lines;
}

}  // namespace beegees
