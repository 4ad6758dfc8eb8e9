#pragma once

#include "checker/search/store/frontier.hpp"

namespace beegees::search {

struct Violation {
  std::vector<Choice> path{};
  Purpose last = Purpose::store;  ///< What the last choice was made for.
  StateIndex parent = 0;
  /// The tests among the steps out of the parent.
  std::uint64_t tests = 0;
  /// In a lasso, the choices from this index on lead back to the state before them.
  std::optional<std::size_t> loop_start{};

  bool operator==(const Violation&) const = default;
};

/// What some expansions came to. It does not depend on the order in which they are added.
struct Findings {
  /// By property. Only the tests and `reached` are kept.
  std::vector<Score> scores{};
  std::vector<std::optional<Violation>> violations{};
  std::uint64_t transitions = 0;
  /// Why the engine could not expand some state, or empty.
  std::string obstacle{};

  explicit Findings(std::size_t properties = 0) : scores(properties), violations(properties) {}
  bool operator==(const Findings&) const = default;

  void add(StateIndex parent, Path path, Purpose purpose, const Expansion& expansion);
  void add_obstacle(std::string_view reason);
  /// Adds other expansions of the same level.
  void merge(const Findings& other);
  /// Adds the next level. A property's tests are counted up to its violation, in a way that does
  /// not depend on how much more of that level was explored.
  void extend(const Findings& level);

  /// One bit per property that is not violated.
  std::uint64_t unbroken() const;
  bool all_violated() const { return !scores.empty() && unbroken() == 0; }

  void write(Bytes& out) const;
  static Findings read(Reader& in);
};

}  // namespace beegees::search
