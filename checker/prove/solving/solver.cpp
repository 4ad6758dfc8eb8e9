#include "checker/prove/solving/solver.hpp"

#include <unistd.h>

#include <list>
#include <ranges>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/support/cut_short.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {
namespace {

constexpr std::size_t longest_output = std::size_t{1} << 24;

std::string command_for(const std::string& solver, std::size_t most_bytes, std::string_view flags) {
  return fmt::format("ulimit -v {}; exec {} {} {}", most_bytes >> 10, solver,
                     solver == "z3" ? "-in -smt2" : "--lang=smt2", flags);
}

struct Contender {
  Contender(const std::string& solver, std::size_t most_bytes, std::string_view flags)
      : name(solver), process(command_for(solver, most_bytes, flags)) {}

  std::string name;
  ShellCommand process;
};

// z3 goes on after an error, so the answer has to come first, and the exit has to be clean.
Answer answer_of(Contender& ended) {
  const auto& [name, process] = ended;
  const std::string ending = ended.process.stop().value_or("writes too much");
  const std::string& said = process.output();
  const std::string first = said.substr(0, said.find('\n'));
  if (first == "unsat" && process.has_succeeded() && said.find("(error") == std::string::npos)
    return {Answer::Kind::unsat, name, said.substr(first.size())};
  // Where there is no core to give, asking for one is an error.
  if (first == "sat" && (process.has_succeeded() || said.size() > first.size() + 1))
    return {Answer::Kind::sat, name + " shows that it does not follow"};
  if (first == "unknown") return {Answer::Kind::undecided, name + " gives up"};
  std::string detail =
      said.empty() ? name : fmt::format("{} answers {} and", name, in_quotes(first));
  detail += " " + ending;
  if (const auto errors = process.last_lines(); !errors.empty())
    detail += fmt::format(" ({})", in_quotes(errors.back()));
  return {Answer::Kind::failed, detail};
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

std::vector<std::string_view> atoms_in(std::string_view output) {
  constexpr std::string_view separators = " \t\r\n()\"";
  std::vector<std::string_view> atoms;
  for (std::size_t at = 0; (at = output.find_first_not_of(separators, at)) < output.size();)
    at += atoms.emplace_back(output.substr(at, output.find_first_of(separators, at) - at)).size();
  return atoms;
}

Answer Solvers::ask(const std::string& query, Seconds patience) const try {
  const Deadline own({.max_time = patience});
  if (must_stop()) return {.detail = "no solver has had any time"};
  std::list<Contender> running;
  const auto start = [&](const std::string& name, std::string_view flags) {
    running.emplace_back(name, most_bytes, flags).process.send(query, /*is_last=*/true);
  };
  for (const std::string& name : names) start(name, name == "z3" ? "" : "--full-saturate-quant");
  Answer::Kind kind = Answer::Kind::failed;
  std::set<std::string> failures;
  bool has_second_z3 = false;
  while (!running.empty() && !own.has_passed() && !must_stop()) {
    // Matching can loop, and z3 then never tries its other way. With cvc5 beside it, it need not.
    const bool is_z3_alone = running.size() == 1 && running.front().name == "z3";
    if (is_z3_alone && own.elapsed() > Seconds(0.2) && !std::exchange(has_second_z3, true))
      start("z3", "smt.ematching=false");
    running.splice(running.end(), running, running.begin());
    if (running.back().process.await("", {}, longest_output) == ShellCommand::Outcome::timed_out)
      continue;
    Answer answer = answer_of(running.back());
    if (answer.kind < Answer::Kind::undecided) return answer;
    kind = std::min(kind, answer.kind);
    failures.insert(answer.detail);
    running.pop_back();
  }
  for (const Contender& slow : running) failures.insert(slow.name + " runs out of time");
  return {running.empty() ? kind : Answer::Kind::undecided,
          fmt::to_string(fmt::join(failures, ", and "))};
} catch (const CutShort& error) {
  return {Answer::Kind::failed, error.what()};
}

Session::Session(const Solvers& solvers) : solvers_(solvers) {
  for (const std::string& name : solvers.names) {
    if (solvers.must_stop()) return;
    process_.emplace(command_for(name, solvers.most_bytes, name == "z3" ? "" : "--incremental"));
    // z3 takes its quickest engine for this logic, of which only the Booleans are used.
    if (reply_to("(set-option :produce-models true)(set-logic QF_BV)", Seconds(2))) return;
  }
}

std::optional<std::string> Session::reply_to(std::string_view commands, Seconds patience) {
  if (!process_) return std::nullopt;
  constexpr std::string_view ending = "end-of-reply";
  process_->send(fmt::format("{}\n(echo \"{}\")\n", commands, ending));
  const Deadline own({.max_time = patience});
  auto outcome = ShellCommand::Outcome::timed_out;
  while (outcome == ShellCommand::Outcome::timed_out && !own.has_passed() && !solvers_.must_stop())
    outcome = process_->await(ending, {}, longest_output);
  if (outcome == ShellCommand::Outcome::replied)
    return process_->output().substr(0, process_->output().find(ending));
  process_.reset();
  return std::nullopt;
}

}  // namespace beegees::proving
