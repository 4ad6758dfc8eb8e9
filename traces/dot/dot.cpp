#include "traces/dot/dot.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// Graphviz acts on backslash escapes and on HTML entities, even in a plain label.
std::string label_of(const std::vector<std::string>& lines) {
  std::string label;
  for (const std::string& line : lines) {
    if (!label.empty()) label += "\\n";
    for (const char letter : printable(line)) {
      if (letter == '"' || letter == '\\') label += '\\';
      label += letter;
      if (letter == '&') label += "amp;";
    }
  }
  return fmt::format("label=\"{}\"", label);
}

/// Graphviz never breaks a line by itself. The last may be longer, so that no word stands alone.
void append_wrapped(std::vector<std::string>& lines, std::string_view text, std::size_t width) {
  while (!text.empty()) {
    const bool is_last = text.size() <= width + width / 4;
    const std::size_t end = std::min(text.find(' ', is_last ? text.size() : width), text.size());
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

std::string block_attributes(const Trace& trace, std::size_t place) {
  const auto& [block, name, made_at, voters, committed_by] = trace.blocks[place];
  if (block.is_genesis()) return label_of({name});

  const bool byzantine = trace.setup.byzantine.contains(block.proposer());
  std::vector<std::string> lines{name,
                                 fmt::format("view {}, by {} {}", block.view(),
                                             byzantine ? "Byzantine" : "replica", block.proposer()),
                                 "votes: " + replicas_in_words(voters)};

  std::string look;
  if (!block.valid()) {
    append_wrapped(lines, fmt::format("invalid, because {}", block.flaw()->reason), 24);
    look = R"(, style="rounded,dashed")";
  }
  if (!committed_by.empty()) {
    lines.push_back("committed: " + replicas_in_words(committed_by));
    look = R"(, style="rounded,filled,bold", fillcolor="#e0f3ea")";
  }
  std::vector<std::string> violated;
  for (const Account::Outcome& outcome : trace.outcomes) {
    if (std::ranges::count(outcome.blocks, place) > 0) violated.push_back(outcome.property);
  }
  if (!violated.empty()) {
    lines.push_back("! " + list_in_words(violated));
    look += R"(, peripheries=2, color="#b9261c")";
  }
  return label_of(lines) + look;
}

/// The nodes, which are the blocks' places, and then the edges.
std::string block_graph(const Trace& trace) {
  // A parent link spans as many ranks as there are columns between, which lines up each view.
  std::map<View, int> columns;
  for (const Trace::NamedBlock& named : trace.blocks) columns[named.block.view()];
  for (int next = 0; auto& [view, column] : columns) column = next++;

  std::string nodes;
  std::string edges;
  for (std::size_t place = 0; place < trace.blocks.size(); ++place) {
    nodes += fmt::format("{} [{}];\n", place, block_attributes(trace, place));
    const Block& block = trace.blocks[place].block;
    if (block.is_genesis()) continue;
    const int span = std::max(1, columns[block.view()] - columns[block.parent().view()]);
    edges += fmt::format(
        "{0}->{1}  [class=parent, minlen={2}];\n"
        "{0}->{3}  [class=qc, style=dashed, arrowhead=empty, color=\"#1c5fd0\", "
        "constraint=false];\n",
        place, trace.place_of(block.parent()), span, trace.place_of(block.certified()));
  }
  return nodes + edges;
}

std::string caption_of(const Trace& trace) {
  constexpr std::size_t width = 90;
  const Heading& heading = trace.heading;
  std::vector<std::string> lines{rules_in_words(heading.protocol, heading.mutations)};
  append_wrapped(lines, heading.description, width);
  append_wrapped(lines, trace.stopped, width);
  for (const Account::Outcome& outcome : trace.outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    append_wrapped(lines,
                   fmt::format("{} is violated in view {}: {}", outcome.property, outcome.views,
                               outcome.explanation),
                   width);
  }
  lines.emplace_back("A solid arrow leads to the parent, and a dashed one to the certified block.");
  return label_of(lines);
}

}  // namespace

std::string write_dot(const Trace& trace) {
  return fmt::format(
      "digraph G {{\n"
      "graph [rankdir=RL, labelloc=t, fontname=Helvetica, {}];\n"
      "node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n{}}}\n",
      caption_of(trace), block_graph(trace));
}

}  // namespace beegees
