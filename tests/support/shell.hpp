#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <stdexcept>

#include "traces/io/files.hpp"
#include "traces/io/text.hpp"

namespace beegees::support {

/// A new folder in which to run commands. It goes away with this object.
class Shell {
 public:
  struct Result {
    int status;
    std::string out;
    std::string err;
  };

  Shell() {
    std::string name = std::filesystem::temp_directory_path() / "beegees-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    folder_ = name;
  }
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::filesystem::path path(std::string_view name) const { return folder_ / name; }

  Result run(const std::string& command) const {
    const std::string line =
        "cd " + shell_quoted(folder_.string()) + " && (" + command + ") </dev/null >.out 2>.err";
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(path(".out")),
            read_file(path(".err"))};
  }
  Result beegees(const std::string& arguments) const {
    return run(shell_quoted(BEEGEES_BINARY) + " " + arguments);
  }
  bool has(const std::string& program) const { return run("command -v " + program).status == 0; }

 private:
  std::filesystem::path folder_;
};

}  // namespace beegees::support
