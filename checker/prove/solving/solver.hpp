#pragma once

#include <span>
#include <string>

#include "checker/support/shell_command.hpp"

namespace beegees::proving {

inline constexpr std::array<std::string_view, 2> known_solvers{"z3", "cvc5"};
inline constexpr std::size_t usual_solver_memory = std::size_t{2} << 30;

struct Answer {
  /// A solver that has `failed` has died, complained or not started.
  enum class Kind { unsat, sat, undecided, failed };

  Kind kind = Kind::undecided;
  /// The solver that has found it unsat, or else what became of each.
  std::string detail{};
  /// What it wrote after that word.
  std::string rest{};

  bool is_unsat() const { return kind == Kind::unsat; }
};

/// Whether that program is on `PATH`.
bool is_installed(std::string_view solver);

/// The words and numbers in a solver's output.
std::vector<std::string_view> atoms_in(std::string_view output);

struct Solvers {
  std::vector<std::string> names{known_solvers.begin(), known_solvers.end()};
  std::size_t most_bytes = usual_solver_memory;  ///< For each process.
  Deadline deadline{};
  /// It turns true once the answers are of no more use.
  const std::atomic<bool>* is_settled = nullptr;

  bool must_stop() const { return deadline.has_passed() || (is_settled != nullptr && *is_settled); }

  /// Starts them all on `query`, and takes the first that decides it. Each is good at other lemmas.
  /// They get `patience`, unless the deadline comes first.
  Answer ask(const std::string& query, Seconds patience) const;
};

/// One solver that is asked many small questions without quantifiers.
class Session {
 public:
  /// It takes the first of them that answers.
  explicit Session(const Solvers& solvers);

  /// Nothing, if it fails or takes too long. The session is then over.
  std::optional<std::string> reply_to(std::string_view commands, Seconds patience);
  bool is_over() const { return !process_; }

 private:
  const Solvers& solvers_;
  std::optional<ShellCommand> process_;
};

}  // namespace beegees::proving
