#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/shared_flags.hpp"
#include "checker/prove/fitting.hpp"
#include "checker/prove/solving/query.hpp"
#include "checker/report/chained/proof_report.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"

namespace beegees::cli {
namespace {

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make {}: {}", folder.string(), error.message()));
}

void write_queries(const proving::Proof& proof, const std::filesystem::path& folder) {
  const auto& statements = proof.contract.statements;
  for (const proving::Statement& statement :
       std::span(statements).last(proof.is_of_one_lemma ? 1 : statements.size())) {
    if (!statement.is_clause())
      write_file(folder / (statement.name + ".smt2"), query_for(proof.contract, statement));
  }
}

struct Prove : Command {
  static constexpr auto name = "prove";
  static constexpr auto summary = "Hold the code to a contract, and prove its claims for any size";
  static constexpr auto examples =
      "  beegees prove\n"
      "  beegees prove --protocol beegees-paper\n"
      "  beegees prove --protocol fast-hotstuff --contract jolteon\n"
      "  beegees prove --contract mine.contract --lemma lock-holds\n";

  ModelFlags model_flags;
  TimingFlags timing_flags{.default_delay_share = 1};
  OutputFlags output;
  proving::ProveOptions options;
  std::optional<std::string> contract_name;
  std::string solver;
  std::optional<Seconds> lemma_time;
  std::optional<std::string> query_folder;

  void declare(Flags& flags) override {
    model_flags.declare_rules(flags);
    flags.text("--contract", "NAME", "A built-in contract or a file (default: the protocol's own)",
               contract_name);
    flags.repeated("--property", "NAME", "Repeatable (default: all that the contract claims)",
                   options.claims);
    flags.text("--lemma", "NAME", "Prove only this lemma, and test no clause", options.lemma);
    flags.choice("--solver", {proving::known_solvers.begin(), proving::known_solvers.end()},
                 "Use only this one (default: both at once)", solver);
    flags.seconds(
        "--lemma-time",
        fmt::format("How long a lemma may take (default: {:g})", options.lemma_time.count()),
        lemma_time);
    flags.size("--max-memory", "For each solver (default: 2G)", options.limits.max_memory);
    flags.text("--smt-out", "DIR", "Write each lemma's query in SMT-LIB", query_folder);
    flags.number("--hostile-runs", "N",
                 fmt::format("Runs of one replica that test the clauses (default: {})",
                             options.samples.hostile.runs),
                 options.samples.hostile.runs, 1000);
    flags.number(
        "--long-runs", "N",
        fmt::format("Fuzzed runs that try to violate the claims (default: {})", options.long_runs),
        options.long_runs, 0, most_long_runs);
    timing_flags.declare(flags);
    declare_threads(flags, options.limits);
    flags.seconds("--max-time", "Stop after this long (default: no limit)",
                  options.limits.max_time);
    output.declare_formats(flags);
    output.declare_traces(flags);
  }

  ExitCode run(const Invocation& invocation) override {
    require_usable(output.files());
    const Model model = model_flags.model();
    if (!contract_name) contract_name = proving::own_contract_of(model);
    if (options.lemma && !options.claims.empty())
      throw InputError("--lemma proves no claim, so it takes no --property");
    if (options.lemma && !contract_name)
      throw InputError(model.protocol_name + " names no contract, so --lemma needs --contract");
    const auto is_no_crash = [](std::string_view claim) { return same_name(claim, no_crash_name); };
    options.lists_no_crash = std::erase_if(options.claims, is_no_crash) > 0;
    if (query_folder) make_folder(*query_folder);
    if (!solver.empty()) options.solvers = {solver};
    options.lemma_time = lemma_time.value_or(options.lemma_time);
    options.timing = timing_flags.timing();
    options.limits.interrupt = &catch_interrupts();
    proving::Proof proof = contract_name
                               ? prove(model, proving::read_contract(*contract_name), options)
                               : prove_with_best_fit(model, options);
    if (query_folder) write_queries(proof, *query_folder);
    return publish(std::move(proof), model, invocation, output);
  }
};

BEEGEES_COMMAND(Prove);

}  // namespace
}  // namespace beegees::cli
