#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "checker/support/deadline.hpp"
#include "checker/support/file.hpp"

namespace beegees::nodes {

/// A shell command that answers each line with a line. It and all that it starts are killed when
/// this ends, or when this program does, by whatever signal.
class Child {
 public:
  enum class Outcome { replied, ended, timed_out, line_too_long };

  explicit Child(const std::string& command);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  Outcome ask(std::string_view request, Seconds patience, std::size_t longest_line);
  /// All that it has written since that request: one line with its end, if all is well.
  const std::string& output() const { return output_; }

  /// Kills it if need be. Returns how it had ended, as in "exits with code 1", or nothing.
  std::optional<std::string> stop();
  /// Of its standard error.
  std::vector<std::string> last_lines() const;

 private:
  struct Pipe {
    Pipe();
    std::optional<File> reading;
    std::optional<File> writing;
  };

  bool read_output();
  bool read_errors();

  Pipe input_;
  Pipe replies_;
  Pipe errors_;
  Pipe lifeline_;
  pid_t watchdog_ = 0;
  pid_t id_ = 0;
  bool has_closed_output_ = false;
  unsigned requests_without_spin_ = 0;
  unsigned pause_ = 0;  ///< How many those were, the last time that a spin was in vain.
  std::string output_;
  std::string last_errors_;
};

}  // namespace beegees::nodes
