#pragma once

#include <iosfwd>
#include <unordered_map>

#include "checker/search/findings.hpp"
#include "checker/search/store/candidate_table.hpp"

namespace beegees::search {

/// What matters of a step to a cycle.
struct EdgeLabel {
  /// One bit per recurrence that the step does not reach, if the step is after GST.
  std::uint64_t idle = 0;
  std::uint32_t after_gst = 0;
  std::uint32_t guaranteed = 0;

  static EdgeLabel of(const Successor& step, std::uint64_t recurrences) {
    return {step.after_gst ? recurrences & ~step.reached : 0, step.after_gst, step.guaranteed};
  }
  auto operator<=>(const EdgeLabel&) const = default;
};

struct GraphStep {
  StateIndex parent = 0;
  Digest key{};
  EdgeLabel label{};

  auto operator<=>(const GraphStep&) const = default;
};

/// The states and steps of a search, for finding cycles and for drawing. It is all in memory.
class StateGraph {
 public:
  /// Adds the successors of some states of `level`: the candidates that won, with origins that
  /// count from `base`, and the steps. Calls come in the order of the parents.
  void add(std::size_t level, StateIndex base, std::vector<Candidate> winners,
           const std::vector<GraphStep>& steps);

  /// A path into a cycle after GST that never reaches `property`. The cycle must hold a guaranteed
  /// view: nothing is owed while faulty replicas lead for ever.
  std::optional<Violation> find_lasso(std::size_t property, const StateSpace& space,
                                      const std::atomic<bool>& stop) const;

  static constexpr std::size_t max_drawn_states = 100'000;
  static constexpr std::size_t max_drawn_steps = 500'000;
  bool is_drawable() const {
    return states_.size() <= max_drawn_states && edges_.size() <= max_drawn_steps;
  }
  void write_dot(std::ostream& out) const;

  void write(Spool& out) const;
  void read(Reader in);

 private:
  using Id = std::uint32_t;
  struct State {
    Digest key;
    Id parent;
    Choice choice;
  };
  struct Edge {
    Id from;
    Id to;
    EdgeLabel label;

    auto operator<=>(const Edge&) const = default;
  };

  void add_state(const State& state);
  std::vector<Choice> path_to(Id state) const;
  std::vector<Edge> find_cycle(std::size_t property) const;

  std::vector<State> states_{State{}};  // by level, then by index; the start has no key
  std::vector<Id> first_of_level_{0};
  std::unordered_map<Digest, Id> ids_;
  BigVector<Edge> edges_;  // sorted
};

}  // namespace beegees::search
