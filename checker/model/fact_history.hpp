#pragma once

#include "checker/model/observation.hpp"

namespace beegees {

/// The facts of a run so far. It takes the place of a `remember` that leaves something out, since
/// whatever a property holds follows from what it was told.
class FactHistory {
 public:
  struct Entry {
    Observation fact;
    View view;

    void hash(Hasher& hasher) const { hasher.add(fact); }
  };

  void add(Observation fact, View view) { entries_.push_back({std::move(fact), view}); }
  std::span<const Entry> entries() const { return entries_; }

  /// All but the order of the facts within a view, and what a key leaves out of their blocks.
  void remember(Memory& memory) const;

 private:
  std::vector<Entry> entries_;
};

}  // namespace beegees
