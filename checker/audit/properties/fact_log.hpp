#pragma once

#include <functional>

#include "checker/model/model.hpp"
#include "checker/model/observation.hpp"
#include "checker/support/random.hpp"
#include "properties/run.hpp"

namespace beegees::property_audit {

/// All the facts of one run, which the audit can edit and tell again.
struct FactLog {
  /// The parts of a view, in the order in which a search by views takes them.
  enum class Phase : std::uint8_t { start, leader, delivery, timeout, end };

  struct Entry {
    Observation fact;
    View view;
    Phase phase;
    std::uint32_t step;  ///< The facts of one action have the same.
    /// It is of a timeout that the run left out, and that a search by views would not.
    bool is_skipped = false;

    bool is(FactKind kind) const { return fact.kind == kind; }
    bool is_forgery() const { return is(FactKind::proposed) && !fact.is_honest; }
  };

  std::size_t replicas;
  ReplicaSet honest;
  View gst;  ///< Beyond every view, if it never comes.
  std::vector<Entry> entries{};

  FactLog without_entries() const { return {replicas, honest, gst}; }
  /// The blocks that were proposed, in the order of the entries.
  std::vector<Block> blocks() const;
  bool has_conflicting_commits() const;
};

/// In the order in which they happened. Of the further facts it has those that the model looks at.
FactLog facts_of(const Model& model, const Run& run);

/// Without the invalid blocks of Byzantine leaders, which no search makes.
FactLog without_invalid_forgeries(FactLog log);

/// As a search by views tells them.
FactLog sorted_by_view(FactLog log);

/// The same run, as if the rules had made mistakes from some view on. Most properties hold in all
/// real runs, so these are what shows on what their rulings depend.
FactLog with_faults(const FactLog& log, Random& random);

/// Changes to each block and message of a log. Each part is optional.
struct Edit {
  struct Context {
    const Block& original;
    std::span<const Block> earlier;  ///< The blocks that have been edited so far.
  };

  /// Gets content whose links lead to edited blocks already.
  std::function<void(BlockContent&, const Context&)> block = [](auto&, auto&) {};
  /// These also apply to New-views that are sent.
  std::function<void(Certificate&)> qc = [](auto&) {};
  std::function<void(Report&)> report = [](auto&) {};
};

/// An edited block keeps its digest, so a property's memory of it compares equal.
FactLog edited(FactLog log, const Edit& edit);

/// A block that has `digest`, whatever its content.
Block block_named(const Digest& digest, BlockContent content, std::optional<Flaw> flaw = {});

/// A random block on the chain of `block`, most often a near one.
Block some_ancestor(Block block, Random& random);

}  // namespace beegees::property_audit
