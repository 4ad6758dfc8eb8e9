#include "checker/cli/cli.hpp"

int main(int argc, char** argv) { return beegees::run_cli(argc, argv); }
