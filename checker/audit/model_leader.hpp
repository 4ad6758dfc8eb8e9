#pragma once

#include <algorithm>

#include "checker/audit/trial.hpp"

namespace beegees::auditing {

/// What the promise `materializes_highest` says that a leader does with some New-views.
struct ModelLeader {
  const Trial& trial;
  bool breaks_ties;
  std::vector<NewView> heard{};
  Block parent{};

  void hear(const NewView& new_view) {
    const Block& block = new_view.report.block;
    const bool is_higher =
        breaks_ties ? rank_of(block) > rank_of(parent) : block.view() > parent.view();
    if (is_higher) parent = block;
    heard.push_back(new_view);
  }

  const Block& certified() const {
    for (const Block* block = &parent; block->view() > parent.certified().view();
         block = &block->parent()) {
      const auto supports = [&](const NewView& new_view) {
        const auto counts = [&](const Block& voted) {
          return counts_for(trial.traits, voted, *block, new_view.report.view);
        };
        return counts(new_view.report.block) || std::ranges::any_of(new_view.earlier_votes, counts);
      };
      if (std::cmp_greater_equal(std::ranges::count_if(heard, supports), trial.quorum))
        return *block;
    }
    return parent.certified();
  }

  bool would_make(const Block& block) const {
    const auto is_held = [&](const NewView& new_view) {
      return std::ranges::count(block.new_views(), new_view.report) == 1;
    };
    return block.parent() == parent && block.certified() == certified() &&
           block.new_views().size() == heard.size() && std::ranges::all_of(heard, is_held);
  }
};

}  // namespace beegees::auditing
