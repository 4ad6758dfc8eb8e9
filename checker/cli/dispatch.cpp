#include "checker/cli/dispatch.hpp"

#include <algorithm>
#include <new>

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include "checker/cli/command.hpp"
#include "checker/model/monitor.hpp"
#include "checker/report/terminal.hpp"
#include "checker/support/invariant.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

constexpr std::string_view exit_codes =
    "Exit codes: 0 no violation, 1 violation, 2 bad arguments or input, 3 inconclusive,\n"
    "4 a fault in the tool.\n";

std::string overview() {
  std::string text =
      "A model checker and fuzzer for chained BFT consensus.\n"
      "Usage: beegees COMMAND [OPTIONS]\n\nCommands:\n";
  for (const CommandInfo& command : commands()) {
    text += fmt::format("  {:<10}{}\n", command.name, command.summary);
  }
  return text + fmt::format(
                    "\nExamples:\n"
                    "  beegees check\n"
                    "  beegees check --protocol beegees-paper --property unique-qc\n"
                    "  beegees fuzz --protocol beegees-paper --property safety\n"
                    "  beegees replay counterexample.json --protocol beegees\n"
                    "  beegees check --help\n"
                    "  beegees --version\n\n{}",
                    exit_codes);
}

CLI::Option* add_to_parser(CLI::App& parser, const Flags::Flag& flag) {
  using Kind = Flags::Flag::Kind;
  if (flag.kind == Kind::toggle) {
    return parser.add_flag(flag.name)->description(flag.help)->disable_flag_override();
  }
  CLI::Option* option = parser.add_option(flag.name)->description(flag.help);
  option->type_name(flag.value_name)->take_all();
  if (flag.kind == Kind::operand || flag.kind == Kind::operands) option->required();
  if (flag.kind == Kind::operands) option->expected(1, -1)->allow_extra_args();
  return option;
}

void refuse_leftovers(const CLI::App& parser) {
  for (const std::string& word : parser.remaining()) {
    if (word == "--") continue;
    if (!word.starts_with('-')) throw InputError("unexpected argument " + in_quotes(word));
    std::vector<std::string> names;
    for (const CLI::Option* option : parser.get_options()) {
      for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
    }
    const std::vector<std::string_view> choices(names.begin(), names.end());
    throw InputError(unknown_name("flag", word.substr(0, word.find('=')), choices));
  }
}

void read_values(const Flags::Flag& flag, const CLI::Option& option) {
  try {
    if (flag.kind == Flags::Flag::Kind::once && option.count() > 1) {
      throw InputError("given more than once");
    }
    for (const std::string& value : option.results()) flag.read(value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option.get_name(), error.what()));
  }
}

/// Returns false if the user only asked for help.
bool parse_flags(const CommandInfo& command, const Flags& flags, const Invocation& invocation) {
  CLI::App parser(std::string(command.summary), fmt::format("beegees {}", command.name));
  parser.allow_extras();
  parser.footer(fmt::format("Examples:\n{}\n{}", command.examples, exit_codes));
  std::vector<const CLI::Option*> options;
  for (const Flags::Flag& flag : flags.all()) options.push_back(add_to_parser(parser, flag));
  try {
    parser.parse(
        std::vector<std::string>(invocation.arguments.rbegin(), invocation.arguments.rend() - 1));
  } catch (const CLI::CallForHelp&) {
    print(parser.help());
    return false;
  } catch (const CLI::ParseError& error) {
    refuse_leftovers(parser);
    throw InputError(fmt::format("{}; see 'beegees {} --help'", error.what(), command.name));
  }
  refuse_leftovers(parser);
  for (std::size_t i = 0; i < options.size(); ++i) read_values(flags.all()[i], *options[i]);
  return true;
}

ExitCode dispatch(Invocation invocation) {
  auto& arguments = invocation.arguments;
  if (arguments.empty()) throw InputError("no command given; see 'beegees --help'");
  if (arguments.size() == 2 && arguments[0] == "help") arguments = {arguments[1], "--help"};
  const std::string& first = arguments.front();
  if (first == "--help" || first == "-h" || first == "help") {
    print(overview());
    return ExitCode::success;
  }
  if (first == "--version") {
    print("beegees " BEEGEES_VERSION "\n");
    return ExitCode::success;
  }
  if (first.starts_with('-')) {
    throw InputError(
        fmt::format("a command comes before {}; see 'beegees --help'", in_quotes(first)));
  }

  std::vector<std::string_view> names;
  for (const CommandInfo& info : commands()) names.push_back(info.name);
  const CommandInfo& info = commands()[find_name("command", first, names)];
  const std::unique_ptr<Command> command = info.make();
  Flags flags;
  command->declare(flags);
  return parse_flags(info, flags, invocation) ? command->run(invocation) : ExitCode::success;
}

}  // namespace

int run_command_line(int argc, char** argv) {
  const auto fail = [](ExitCode code, std::string_view message) {
    print_error(message);
    return static_cast<int>(code);
  };
  try {
    if (argc < 1) throw InputError("no command given");
    return static_cast<int>(dispatch({argv[0], {argv + 1, argv + argc}}));
  } catch (const InputError& error) {
    return fail(ExitCode::bad_input, error.what());
  } catch (const detail::ProtocolError& error) {
    return fail(ExitCode::bad_input, error.what());
  } catch (const PropertyError& error) {
    return fail(ExitCode::bad_input, error.what());
  } catch (const Death& death) {
    return fail(ExitCode::bad_input, death.what());
  } catch (const std::bad_alloc&) {
    return fail(ExitCode::inconclusive, "out of memory");
  } catch (const std::exception& error) {
    end_with_fault(printable(error.what()));
  }
}

}  // namespace beegees::cli
