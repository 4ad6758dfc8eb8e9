#pragma once

// A command is one file:
//
//   struct Greet : Command {
//     static constexpr auto name = "greet";
//     static constexpr auto summary = "One line for --help";
//     static constexpr auto examples = "  beegees greet --loud\n";
//     void declare(Flags& flags) override { flags.toggle("--loud", "Shout", loud); }
//     ExitCode run(const Invocation& invocation) override;
//     bool loud = false;
//   };
//   BEEGEES_COMMAND(Greet);

#include <algorithm>
#include <memory>

#include "checker/cli/flags.hpp"
#include "checker/report/suite.hpp"

namespace beegees::cli {

using namespace report;

class Command {
 public:
  virtual ~Command() = default;

  virtual void declare(Flags& flags) = 0;
  /// An `InputError` becomes one line and exit code 2. Running out of memory is exit code 3, and
  /// any other exception exit code 4.
  virtual ExitCode run(const Invocation& invocation) = 0;
};

struct CommandInfo {
  std::string_view name;
  std::string_view summary;
  std::string_view examples;
  std::unique_ptr<Command> (*make)();
};

/// Sorted by name, and written only while the program starts.
inline std::vector<CommandInfo>& commands() {
  static std::vector<CommandInfo> registered;
  return registered;
}

inline bool register_command(const CommandInfo& command) noexcept {
  commands().insert(std::ranges::upper_bound(commands(), command.name, {}, &CommandInfo::name),
                    command);
  return true;
}

template <class C>
inline constexpr CommandInfo info_of{
    C::name, C::summary, C::examples,
    []() -> std::unique_ptr<Command> { return std::make_unique<C>(); }};

}  // namespace beegees::cli

#define BEEGEES_COMMAND(Type)                               \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::cli::register_command(::beegees::cli::info_of<Type>)
