#pragma once

#include "checker/cli/shared_flags.hpp"
#include "checker/nodes/host.hpp"
#include "checker/nodes/plan.hpp"
#include "checker/report/suite.hpp"
#include "traces/nodes/trace.hpp"

namespace beegees::cli {

/// --node and --reply-time.
struct ProgramFlags {
  std::optional<std::string> command{};
  std::optional<Seconds> reply_time{};

  void declare(Flags& flags, const std::string& help);
  /// `command` must be given.
  nodes::MakeHost host_maker() const;
};

/// --weights, --progress-time and --unaltered.
struct NodeScopeFlags {
  std::vector<std::uint64_t> weights{};
  std::optional<nodes::Time> progress_time{};
  bool is_unaltered = false;

  void declare(Flags& flags);
  /// Validates, and warns if the faulty replicas hold too much stake.
  nodes::Scope scope(const BoundsFlags& bounds_flags, const report::Invocation& invocation) const;
};

/// "4 replicas, 1 Byzantine, marked signatures, every leader schedule, 3 restarts"
std::string scope_in_words(const nodes::Scope& scope, const nodes::Hello& hello);

/// The steps are answered anew by `host`, or by the node in C++ that `options` ask for. Throws
/// `InputError` if they ask for what only a chained protocol has.
nodes::Trace replay_node_trace(const json::Value& root, const ReplayOptions& options,
                               nodes::Host* host = nullptr);

/// For any other file. Throws `InputError` if `options` name a node.
void require_no_node(const json::Value& root, const ReplayOptions& options);

/// Throws `InputError` if one of `flags` was given. `why` completes "--flag ...".
void refuse_flags(const report::Invocation& invocation,
                  std::initializer_list<std::string_view> flags, std::string_view why);

}  // namespace beegees::cli
