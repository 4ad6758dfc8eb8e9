#pragma once

namespace beegees::cli {

/// Runs the command that the arguments name, and returns the exit code.
int run_command_line(int argc, char** argv);

}  // namespace beegees::cli
