#include "checker/cli/dispatch.hpp"

#include <algorithm>
#include <new>

#include <fmt/format.h>

#include "checker/cli/arguments.hpp"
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
      "A model checker, fuzzer and prover for BFT consensus.\n"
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
  if (read_arguments(info, flags, std::span(arguments).subspan(1))) return command->run(invocation);
  print(fmt::format("{}\n{}", help_of(info, flags), exit_codes));
  return ExitCode::success;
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
