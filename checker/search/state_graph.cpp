#include "checker/search/state_graph.hpp"

#include <algorithm>
#include <ostream>

#include <fmt/format.h>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace beegees::search {
namespace {

using Digraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, EdgeLabel,
                                                   boost::no_property, std::uint32_t>;

template <class T>
auto by_state(std::vector<T>& values, const Digraph& graph) {
  return boost::make_iterator_property_map(values.begin(), get(boost::vertex_index, graph));
}

}  // namespace

void StateGraph::add_state(const State& state) {
  if (states_.size() == std::numeric_limits<Id>::max()) {
    throw CutShort("the state graph is too large to look for cycles in");
  }
  ids_.emplace(state.key, static_cast<Id>(states_.size()));
  states_.push_back(state);
}

void StateGraph::add(std::size_t level, StateIndex base, std::vector<Candidate> winners,
                     const std::vector<GraphStep>& steps) {
  if (first_of_level_.size() == level + 1)
    first_of_level_.push_back(static_cast<Id>(states_.size()));
  const auto id_of = [&](StateIndex index) {
    return static_cast<Id>(first_of_level_[level] + index);
  };

  std::ranges::sort(winners, {}, &Candidate::origin);
  for (const auto& [key, origin] : winners) {
    add_state({key, id_of(base + parent_of(origin)), choice_of(origin)});
  }
  const auto first = std::ssize(edges_);
  for (const GraphStep& step : steps) {
    edges_.push_back({id_of(step.parent), ids_.at(step.key), step.label});
  }
  std::sort(edges_.begin() + first, edges_.end());
}

std::vector<Choice> StateGraph::path_to(Id state) const {
  std::vector<Choice> path;
  for (; state != 0; state = states_[state].parent) path.push_back(states_[state].choice);
  std::ranges::reverse(path);
  return path;
}

// An edge is on a cycle exactly if both its ends are in one strong component.
std::vector<StateGraph::Edge> StateGraph::find_cycle(std::size_t property) const {
  const auto is_idle = [&](const Edge& edge) { return (edge.label.idle >> property & 1) != 0; };
  std::vector<std::pair<Id, Id>> ends;
  std::vector<EdgeLabel> labels;
  for (const Edge& edge : edges_) {
    if (!is_idle(edge)) continue;
    ends.emplace_back(edge.from, edge.to);
    labels.push_back(edge.label);
  }
  const Digraph graph(boost::edges_are_sorted, ends.begin(), ends.end(), labels.begin(),
                      static_cast<Id>(states_.size()));
  std::vector<Id> component(states_.size());
  boost::strong_components(graph, by_state(component, graph));
  const auto owed = std::ranges::find_if(edges_, [&](const Edge& edge) {
    return is_idle(edge) && edge.label.guaranteed != 0 &&
           component[edge.from] == component[edge.to];
  });
  if (owed == edges_.end()) return {};

  std::vector<Digraph::edge_descriptor> reached_by(states_.size());
  boost::breadth_first_search(
      graph, owed->to,
      boost::visitor(boost::make_bfs_visitor(
          boost::record_edge_predecessors(by_state(reached_by, graph), boost::on_tree_edge()))));
  std::vector<Edge> cycle;
  for (Id state = owed->from; state != owed->to; state = cycle.back().from) {
    cycle.push_back({source(reached_by[state], graph), state, graph[reached_by[state]]});
  }
  cycle.push_back(*owed);
  std::ranges::reverse(cycle);
  return cycle;
}

// An edge leaves the state that won its key, but the lasso may pass through another with that key,
// whose choices are numbered differently. So it follows keys.
std::optional<Violation> StateGraph::find_lasso(std::size_t property, const StateSpace& space,
                                                const std::atomic<bool>& stop) const {
  const std::vector<Edge> cycle = find_cycle(property);
  if (cycle.empty()) return std::nullopt;
  Violation lasso{.path = path_to(cycle.front().from)};
  lasso.loop_start = lasso.path.size();

  const std::unique_ptr<Explorer> explorer = space.explorer();
  Expansion expansion;
  for (const Edge& edge : cycle) {
    explorer->expand(lasso.path, Purpose::store, stop, expansion);
    if (stop) return std::nullopt;
    const auto step = std::ranges::find_if(expansion.successors, [&](const Successor& successor) {
      const EdgeLabel label = EdgeLabel::of(successor, std::uint64_t{1} << property);
      return successor.key == states_[edge.to].key && label.idle != 0 &&
             label.guaranteed >= edge.label.guaranteed;
    });
    if (step == expansion.successors.end()) {
      throw CutShort("two states with one key have different successors");
    }
    lasso.path.push_back(step->choice);
  }
  return lasso;
}

void StateGraph::write_dot(std::ostream& out) const {
  out << "digraph G {\n0 [label=\"start\"];\n";
  for (std::size_t state = 1, level = 0; state < states_.size(); ++state) {
    if (level + 1 < first_of_level_.size() && state == first_of_level_[level + 1]) ++level;
    out << fmt::format("{} [label=\"{}.{}\"];\n", state, level, state - first_of_level_[level]);
  }
  for (const auto& [from, to, label] : edges_) {
    const char* after_gst = label.guaranteed != 0 ? "bold" : "solid";
    out << fmt::format("{}->{} [style={}{}];\n", from, to,
                       label.after_gst != 0 ? after_gst : "dashed",
                       label.idle != 0 ? ", label=idle" : "");
  }
  out << "}\n";
}

void StateGraph::write(Spool& out) const {
  put_numbers(out.tail(), first_of_level_);
  put_number(out.tail(), states_.size() - 1);
  for (const State& state : std::span(states_).subspan(1)) out.put(state);
  for (const Edge& edge : edges_) out.put(edge);
}

void StateGraph::read(Reader in) {
  first_of_level_ = in.numbers<Id>();
  for (auto left = in.number(); left > 0; --left) add_state(in.raw<State>());
  while (!in.done()) edges_.push_back(in.raw<Edge>());
}

}  // namespace beegees::search
