#pragma once

#include <functional>
#include <memory>

#include "checker/support/deadline.hpp"
#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// Runs the instances of one run at a time, for one thread. Nothing above it knows where the
/// node's code is. Any member may throw `InputError`, for a node that breaks the wire protocol.
class Host {
 public:
  virtual ~Host() = default;

  virtual const Hello& hello() const = 0;
  /// Forgets the instances of the run before.
  virtual void begin(const Cluster& cluster) = 0;
  /// A death is an answer like any other: `Fail`. That instance then takes only a `Start`.
  virtual Effects step(InstanceId instance, const Event& event) = 0;
  /// `run` has the steps since `begin`. It does them again, each instance by itself, and throws if
  /// one differs.
  virtual void require_determinism(const Run& run) = 0;
  /// While it is set, a hang is told sooner and may be a wrong guess. It is for shrinking.
  virtual void set_impatient(bool /*is_impatient*/) {}
};

using MakeHost = std::function<std::unique_ptr<Host>()>;

/// A node in any language.
struct Program {
  std::string command;    ///< For the shell.
  Seconds reply_time{5};  ///< For any one request.
};

/// Starts the program, and asks it `hello`.
std::unique_ptr<Host> host_for(const Program& program);

}  // namespace beegees::nodes
