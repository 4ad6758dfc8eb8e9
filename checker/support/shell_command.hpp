#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "checker/support/deadline.hpp"
#include "checker/support/file.hpp"

namespace beegees {

/// A shell command that this program talks to. It and all that it starts are killed when this ends,
/// or when this program does, by whatever signal.
class ShellCommand {
 public:
  enum class Outcome { replied, ended, timed_out, too_long };

  explicit ShellCommand(const std::string& command);
  ~ShellCommand();
  ShellCommand(const ShellCommand&) = delete;
  ShellCommand& operator=(const ShellCommand&) = delete;

  /// Empties `output`. The request is written while a reply is awaited. If it is the last, the
  /// command's input is closed after it.
  void send(std::string_view request, bool is_last = false);
  /// Waits until `output` holds `ending`, or without one until the command closes its output.
  Outcome await(std::string_view ending, Seconds patience, std::size_t longest_reply);
  /// All that it has written since the last request.
  const std::string& output() const { return output_; }

  /// Kills it if need be. Returns how it had ended, as in "exits with code 1", or nothing.
  std::optional<std::string> stop();
  /// Whether `stop` has found that it had exited with code 0.
  bool has_succeeded() const { return has_succeeded_; }
  /// Of its standard error.
  std::vector<std::string> last_lines() const;

 private:
  struct Pipe {
    Pipe();
    std::optional<File> reading;
    std::optional<File> writing;
  };

  void write_input();
  bool read_output();
  bool read_errors();

  Pipe input_;
  Pipe replies_;
  Pipe errors_;
  Pipe lifeline_;
  pid_t watchdog_ = 0;
  pid_t id_ = 0;
  bool has_closed_output_ = false;
  bool has_succeeded_ = false;
  bool closes_input_ = false;
  unsigned requests_without_spin_ = 0;
  unsigned pause_ = 0;  ///< How many those were, the last time that a spin was in vain.
  std::string request_;
  std::string_view unwritten_;  ///< The end of that.
  std::string output_;
  std::string last_errors_;
};

}  // namespace beegees
