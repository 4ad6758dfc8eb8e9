#pragma once

#include "traces/html/html.hpp"
#include "traces/json/document.hpp"
#include "traces/nodes/causes.hpp"

namespace beegees::nodes {

inline constexpr std::string_view trace_format = "beegees-node-trace";
inline constexpr unsigned trace_version = 1;

/// A run of nodes, as a file holds it.
struct Recording {
  Heading heading{};
  Hello hello{};
  Run run{};
};

bool is_node_trace(const json::Value& root);
/// Throws `InputError`. It does not ask whether the run is legal.
Recording read_recording(const json::Value& root);
std::string write_recording(const Recording& recording);

/// A run of nodes that has been judged.
struct Trace final : Account {
  /// Fills in all of the account but what a judge knows.
  explicit Trace(Recording recording);

  Hello hello;
  Run run;
  std::vector<Origin> origins;
  /// For each of `outcomes`, the blocks that its explanation names.
  std::vector<std::vector<std::string>> blamed{};

  std::string file_text() const { return write_recording({heading, hello, run}); }

  std::size_t step_count() const override { return run.steps.size(); }
  std::vector<ToldStep> told_steps() const override;
  std::vector<Chapter> chapters() const override;
};

/// It also fills in which of the drawing's blocks each outcome names.
Drawing drawing_of(Trace& trace);

}  // namespace beegees::nodes
