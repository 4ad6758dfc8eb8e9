#pragma once

namespace beegees {

/// The whole command line, for `main` to return. A program with its own properties or protocols
/// calls it too.
int run_cli(int argc, const char* const* argv);

}  // namespace beegees
