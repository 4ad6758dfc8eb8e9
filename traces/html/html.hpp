#pragma once

#include "traces/account.hpp"

namespace beegees {

/// What the viewer shows of a run besides its words, for any kind of replica. Steps and blocks are
/// named by their indices. Shapes and lines are named as in page/symbols.js.
struct Drawing {
  struct Mark {
    std::string_view shape;
    std::string label;  ///< For the legend.
  };

  /// A message that causes a step or, if it is "unused", one that the step sends in vain.
  struct Link {
    std::string label;
    std::string_view line;
    /// At its other end. A message that a Byzantine replica makes up comes from no step.
    ReplicaId replica;
    std::optional<std::size_t> step{};
    /// Nothing "arrives" at a Byzantine replica: a message is "used", "reused" or "unused" there.
    std::string_view use = "arrives";
  };

  struct Step {
    std::vector<Mark> marks;  ///< At least one, from left to right.
    std::vector<Link> links{};
    std::optional<std::size_t> block{};  ///< The one that it is about.
    std::string commit{};                ///< The name of the last block that it commits.
    /// Its replica's state afterwards: some words under each of `state_titles`.
    std::vector<std::vector<std::string>> state{};
  };

  struct Block {
    std::string name;
    View view;
    std::optional<ReplicaId> maker;
    std::size_t parent;
    bool is_valid;
    std::size_t made;                    ///< By this step.
    std::vector<std::size_t> commits{};  ///< The steps that commit it.
    /// Words for a parent that the tree lacks. `parent` is then genesis, and no link is drawn.
    std::string missing_parent{};
  };

  std::vector<Step> steps{};
  std::vector<std::string> state_titles{};
  /// Genesis first, and each after its parent. Without any, the page has no tree.
  std::vector<Block> blocks{};
  /// A key and JSON text, for the scripts of one kind of replica.
  std::pair<std::string_view, std::string> extension{};
};

/// One self-contained page that steps through the run.
std::string write_html(const Account& account, const Drawing& drawing);

}  // namespace beegees
