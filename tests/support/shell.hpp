#pragma once

#include <sys/wait.h>

#include "tests/support/scratch_folder.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"

namespace beegees {

/// Runs commands in a scratch folder.
class Shell {
 public:
  struct Result {
    int status;
    std::string out;
    std::string err;
  };

  std::filesystem::path path(std::string_view name) const { return folder_ / name; }

  Result run(const std::string& command) const {
    const std::string line = "cd " + shell_quoted(folder_.path().string()) + " && (" + command +
                             ") </dev/null >.out 2>.err";
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(path(".out")),
            read_file(path(".err"))};
  }
  Result beegees(const std::string& arguments) const {
    return run(shell_quoted(BEEGEES_BINARY) + " " + arguments);
  }
  bool has(const std::string& program) const { return run("command -v " + program).status == 0; }

 private:
  ScratchFolder folder_;
};

}  // namespace beegees
