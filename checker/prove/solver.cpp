#include "checker/prove/solver.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <list>
#include <ranges>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/support/cut_short.hpp"
#include "checker/support/file.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {
namespace {

/// The solver's own limit ends it even if this program is killed.
std::vector<std::string> command_for(const std::string& solver, Seconds patience) {
  const auto seconds = static_cast<long>(std::ceil(std::min(patience.count(), 1e6))) + 1;
  if (solver == "z3") return {solver, "-in", "-smt2", fmt::format("-T:{}", seconds)};
  return {solver, "--lang=smt2", "--full-saturate-quant", fmt::format("--tlimit={}000", seconds)};
}

/// A solver at work. It is killed when this ends.
class SolverProcess {
 public:
  SolverProcess(const std::string& solver, std::string_view query, Seconds patience)
      : name(solver) {
    // A file, since writing to a pipe could block, or kill this program if the solver has died.
    const File input(::memfd_create("query", MFD_CLOEXEC), name, "start");
    std::array<int, 2> ends{};
    if (::pwrite(input.descriptor(), query.data(), query.size(), 0) != std::ssize(query) ||
        ::pipe2(ends.data(), O_CLOEXEC) != 0) {
      input.fail("start");
    }
    output_.emplace(ends[0], name, "start");
    const File writing(ends[1], name, "start");

    std::vector<std::string> words = command_for(solver, patience);
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, writing.descriptor(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, writing.descriptor(), STDERR_FILENO);
    const int error =
        ::posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (error != 0) input.fail("start", error);
  }
  ~SolverProcess() {
    ::kill(id_, SIGKILL);
    while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  int descriptor() const { return output_->descriptor(); }

  /// Takes what it has written, and returns whether that was the end.
  bool read() {
    std::array<char, 4096> buffer{};
    const ssize_t length = ::read(descriptor(), buffer.data(), buffer.size());
    if (length > 0) said.append(buffer.data(), static_cast<std::size_t>(length));
    return length == 0 || said.size() > buffer.size() || (length < 0 && errno != EINTR);
  }

  const std::string name;
  std::string said;

 private:
  std::optional<File> output_;
  pid_t id_ = 0;
};

/// Waits briefly, and returns a solver that has ended, if any.
std::list<SolverProcess>::iterator next_to_end(std::list<SolverProcess>& running) {
  std::vector<pollfd> outputs;
  for (const SolverProcess& process : running) outputs.push_back({process.descriptor(), POLLIN, 0});
  constexpr int milliseconds = 50;
  ::poll(outputs.data(), outputs.size(), milliseconds);
  auto process = running.begin();
  for (const pollfd& output : outputs) {
    if (output.revents != 0 && process->read()) break;
    ++process;
  }
  return process;
}

}  // namespace

bool is_installed(std::string_view solver) {
  const char* path = std::getenv("PATH");
  for (const auto folder : std::views::split(std::string_view(path != nullptr ? path : ""), ':')) {
    const auto file = std::filesystem::path(folder.begin(), folder.end()) / solver;
    if (::access(file.c_str(), X_OK) == 0) return true;
  }
  return false;
}

Answer ask(std::span<const std::string> solvers, const std::string& query, Seconds patience,
           const Deadline& deadline) try {
  const Deadline own({.max_time = patience});
  std::list<SolverProcess> running;
  for (const std::string& solver : solvers) running.emplace_back(solver, query, patience);
  std::vector<std::string> failures;
  while (!running.empty() && !own.has_passed() && !deadline.has_passed()) {
    const auto ended = next_to_end(running);
    if (ended == running.end()) continue;
    // z3 goes on after an error, so nothing but the bare word will do.
    if (ended->said == "unsat\n") return {true, ended->name, own.elapsed().count()};
    if (ended->said == "sat\n") {
      return {false, ended->name + " shows that it does not follow from what it uses",
              own.elapsed().count()};
    }
    const std::string first_line = ended->said.substr(0, ended->said.find('\n'));
    failures.push_back(fmt::format("{} answers {}", ended->name, in_quotes(first_line)));
    running.erase(ended);
  }
  for (const SolverProcess& process : running)
    failures.push_back(process.name + " runs out of time");
  return {false, fmt::format("{}", fmt::join(failures, ", and ")), own.elapsed().count()};
} catch (const CutShort& error) {
  return {false, error.what()};
}

}  // namespace beegees::proving
