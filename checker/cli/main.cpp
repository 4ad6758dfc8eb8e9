#include "checker/cli/dispatch.hpp"

int main(int argc, char** argv) { return beegees::cli::run_command_line(argc, argv); }
