#pragma once

#include <span>

#include "checker/cli/command.hpp"

namespace beegees::cli {

/// Gives the flags their values from the words after the command. Returns false, and gives none, if
/// the user only asks for help.
bool read_arguments(const CommandInfo& command, const Flags& flags,
                    std::span<const std::string> words);

/// The man page is made from this text, and relies on its layout.
std::string help_of(const CommandInfo& command, const Flags& flags);

}  // namespace beegees::cli
