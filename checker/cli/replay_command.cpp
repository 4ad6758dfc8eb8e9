#include <new>

#include "checker/cli/command.hpp"
#include "checker/cli/input_files.hpp"
#include "checker/cli/shared_flags.hpp"
#include "checker/model/catalog.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"

namespace beegees::cli {
namespace {

struct ReplayCommand : Command {
  static constexpr auto name = "replay";
  static constexpr auto summary = "Run traces, scenarios or Twins files, and judge the properties";
  static constexpr auto examples =
      "  beegees replay traces/corpus/fork-by-equivocation.json\n"
      "  beegees replay traces/corpus/fork-by-equivocation.json --protocol beegees\n"
      "  beegees replay counterexample.json --until 3 --verbose\n"
      "  beegees replay regressions/ --rules-changed --junit report.xml\n";

  void declare(Flags& flags) override {
    flags.operands("FILE", "Files, or folders of them; - is standard input", operands_);
    declare_replay_flags(flags, options_);
    flags.toggle("--verbose", "Tell every step, with its messages and the replica's state",
                 verbose_);
    output_.declare_reports(flags);
  }

  ExitCode run(const Invocation& invocation) override {
    options_.extra_property = output_.expected_violation;
    require_known_names();
    require_usable(output_.files());
    const std::vector<std::string> files = files_in(operands_);
    ReplayReport report(form());
    std::vector<Suite> suites;
    suites.reserve(files.size());
    for (const std::string& file : files)
      suites.push_back(replay_one_file(invocation, file, report));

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
  void require_known_names() const {
    std::vector<std::string> properties = options_.properties;
    if (options_.extra_property) properties.push_back(*options_.extra_property);
    make_model(options_.protocol.value_or("beegees"),
               options_.protocol ? options_.mutations : std::vector<std::string>{}, properties);
  }

  /// The user's command for this file alone.
  Invocation command_for(const Invocation& invocation, const std::string& file) const {
    std::vector<std::string> words{name, as_operand(file)};
    const auto add = [&](const char* flag, const std::string& value) {
      words.insert(words.end(), {flag, value});
    };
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
  Suite replay_one_file(const Invocation& invocation, const std::string& file,
                        ReplayReport& report) const {
    const Deadline stopwatch;
    const Invocation command = command_for(invocation, file);
    Suite suite{.name = file, .reproduce = command.line(), .question = command.question()};
    try {
      replay_each(json::Document(file), options_,
                  [&](Replay replay) { report.add(suite, reported_run(replay)); });
    } catch (const InputError& error) {
      suite.fail(error.what(), ExitCode::bad_input);
    } catch (const std::bad_alloc&) {
      suite.fail(out_of_memory_for(file), ExitCode::inconclusive);
    }
    if (!suite.error.empty()) print_error(suite.error);
    suite.seconds = stopwatch.elapsed().count();
    return suite;
  }

  std::vector<std::string> operands_;
  ReplayOptions options_;
  bool verbose_ = false;
  OutputFlags output_;
};

BEEGEES_COMMAND(ReplayCommand);

}  // namespace
}  // namespace beegees::cli
