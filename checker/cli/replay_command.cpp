#include <new>

#include <fmt/format.h>

#include "checker/cli/command.hpp"
#include "checker/cli/input_files.hpp"
#include "checker/cli/node_flags.hpp"
#include "checker/cli/protocols.hpp"
#include "checker/nodes/replay.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/nodes/telling.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/wording.hpp"

namespace beegees::cli {
namespace {

struct ReplayCommand : Command {
  static constexpr auto name = "replay";
  static constexpr auto summary = "Judge traces, scenarios, Twins files or the logs of a cluster";
  static constexpr auto examples =
      "  beegees replay traces/corpus/fork-by-equivocation.json\n"
      "  beegees replay traces/corpus/fork-by-equivocation.json --protocol beegees\n"
      "  beegees replay counterexample.json --until 3 --verbose\n"
      "  beegees replay regressions/ --rules-changed --junit report.xml\n"
      "  beegees replay counterexample.json --node 'python3 node.py'\n"
      "  beegees replay replica-0.jsonl replica-1.jsonl\n";

  void declare(Flags& flags) override {
    flags.operands("FILE", "Files, or folders of them; - is standard input", operands_);
    declare_replay_flags(flags, options_);
    program_.declare(flags, "Play a node's trace against this program");
    flags.toggle("--verbose", "Tell every step, with its messages and the replica's state",
                 verbose_);
    output_.declare_reports(flags);
  }

  ExitCode run(const Invocation& invocation) override {
    options_.extra_property = output_.expected_violation;
    require_known_names(invocation);
    require_usable(output_.files());
    const std::vector<std::string> files = files_in(operands_);
    ReplayReport report(form());
    std::vector<Suite> suites;
    suites.reserve(files.size());
    if (program_.command) host_ = program_.host_maker()();
    for (const std::string& file : files) {
      bool is_log = false;
      Suite suite = suite_of(invocation, {file},
                             [&](Suite& own) { is_log = !replay_unless_log(own, report); });
      if (!is_log) suites.push_back(std::move(suite));
    }
    if (!log_files_.empty())
      suites.push_back(
          suite_of(invocation, log_files_, [&](Suite& suite) { judge_log(suite, report); }));

    const Expectation expected{options_.properties, output_.expected_violation};
    write_then_print(
        [&] {
          if (output_.junit) write_file(*output_.junit, junit_report(suites, expected));
        },
        [&] { report.print(suites, expected); });
    return exit_code_of(suites, expected);
  }

 private:
  ReplayReport::Form form() const {
    using enum ReplayReport::Form;
    if (verbose_ && output_.json) throw InputError("--verbose is for the text, and not for --json");
    return output_.json ? json : verbose_ ? verbose_text : text;
  }

  /// A wrong name is said once, and not for each file.
  void require_known_names(const Invocation& invocation) const {
    if (program_.command)
      refuse_flags(invocation, {"--protocol", "--mutate"}, "cannot go with --node");
    if (!program_.command) refuse_flags(invocation, {"--reply-time"}, "needs --node");
    if (options_.protocol && !node_named(options_.protocol, options_.mutations))
      make_model(*options_.protocol, options_.mutations);
    std::vector<std::string> properties = options_.properties;
    if (options_.extra_property) properties.push_back(*options_.extra_property);
    std::erase_if(properties, [](const std::string& typed) {
      return std::ranges::any_of(nodes::all_properties(),
                                 [&](const auto& known) { return same_name(typed, known.name); });
    });
    make_model("beegees", {}, properties);
  }

  /// The user's command for these files alone.
  Invocation command_for(const Invocation& invocation,
                         const std::vector<std::string>& files) const {
    std::vector<std::string> words{name};
    std::ranges::transform(files, std::back_inserter(words), as_operand);
    const auto add = [&](const char* flag, const std::string& value) {
      words.insert(words.end(), {flag, value});
    };
    if (program_.command) add("--node", *program_.command);
    if (program_.reply_time) add("--reply-time", fmt::to_string(program_.reply_time->count()));
    if (options_.protocol) add("--protocol", *options_.protocol);
    for (const std::string& mutation : options_.mutations) add("--mutate", mutation);
    for (const std::string& property : options_.properties) add("--property", property);
    if (options_.until) add("--until", std::to_string(*options_.until));
    if (options_.scenario) add("--scenario", std::to_string(*options_.scenario));
    if (options_.rules_changed) words.emplace_back("--rules-changed");
    if (output_.expected_violation) add("--expect-violation", *output_.expected_violation);
    return {invocation.program, words};
  }

  /// A bad file is reported, and the others are still run.
  Suite suite_of(const Invocation& invocation, const std::vector<std::string>& files,
                 const std::function<void(Suite&)>& fill) const {
    const Deadline stopwatch;
    const Invocation command = command_for(invocation, files);
    Suite suite{
        .name = list_in_words(files), .reproduce = command.line(), .question = command.question()};
    try {
      fill(suite);
    } catch (const InputError& error) {
      suite.fail(error.what(), ExitCode::bad_input);
    } catch (const std::bad_alloc&) {
      suite.fail(out_of_memory_for(suite.name), ExitCode::inconclusive);
    }
    if (!suite.error.empty()) print_error(suite.error);
    suite.seconds = stopwatch.elapsed().count();
    return suite;
  }

  /// A log is only taken in, and then it returns false.
  bool replay_unless_log(Suite& suite, ReplayReport& report) {
    const std::unique_ptr<json::Document> document = open_run(suite.name);
    const json::Value root = document->root();
    if (nodes::is_node_trace(root)) {
      report.add(suite, reported_run(replay_node_trace(root, options_, host_.get())));
      return true;
    }
    if (host_) root.fail("this is not the trace of a node, so --node cannot play it");
    require_no_node(root, options_);
    if (nodes::ClusterLog::is_log(root)) {
      log_.add(suite.name, root);
      log_files_.push_back(suite.name);
      return false;
    }
    replay_each(*document, options_,
                [&](Replay replay) { report.add(suite, reported_run(replay)); });
    return true;
  }

  /// All logs are taken for those of one cluster.
  void judge_log(Suite& suite, ReplayReport& report) {
    const nodes::PropertyEntry& safety = entry_of(nodes::Property::safety);
    const auto is_other = [&](const std::string& name) { return !same_name(name, safety.name); };
    if (std::ranges::any_of(options_.properties, is_other) ||
        (options_.extra_property && is_other(*options_.extra_property)))
      throw InputError("a log is judged by safety alone");
    log_.judge(safety.summary);
    report.add(suite, reported_run(log_));
  }

  std::vector<std::string> operands_;
  ProgramFlags program_;
  std::unique_ptr<nodes::Host> host_;
  nodes::ClusterLog log_;
  std::vector<std::string> log_files_;
  ReplayOptions options_;
  bool verbose_ = false;
  OutputFlags output_;
};

BEEGEES_COMMAND(ReplayCommand);

}  // namespace
}  // namespace beegees::cli
