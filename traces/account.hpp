#pragma once

#include <map>

#include "core/traits.hpp"
#include "properties/result.hpp"
#include "properties/run.hpp"
#include "traces/trace.hpp"

namespace beegees {

/// All that a replay found out about a run, as plain data for exporters. Names, descriptions and
/// explanations may come from a file: escape them.
struct Account {
  /// What became of a block.
  struct Fate {
    std::size_t made_at = 0;    ///< The index of the step that made it.
    std::string flaw{};         ///< Completes "invalid, because ...". Empty for a valid block.
    ReplicaSet voters{};        ///< Those that ran the rules and voted for it, crashing ones too.
    ReplicaSet committed_by{};  ///< Likewise.
    Digest digest{};            ///< Of the block that it stands for.
  };

  /// A replica's state. Unless the protocol `Summarizes`, only `view` and `committed` are known.
  struct State {
    View view = 0;                  ///< The view whose timer is running.
    BlockId reported = genesis_id;  ///< Its latest vote or highest certified block.
    std::vector<BlockId> earlier_votes{};
    BlockId lock = genesis_id;
    BlockId committed = genesis_id;  ///< The last block of its log.
    bool crashed = false;
  };

  /// More about a step.
  struct Moment {
    /// The view that the step is about: that of its message, timer or block. A vote or New-view
    /// belongs to the view whose proposal it leads to. A late message makes this go down.
    View view = 1;
    State state{};  ///< Of the step's replica, afterwards. Means nothing after a `Forge`.
  };

  /// A property's result and, for a violation, its place in the trace.
  struct Outcome : PropertyResult {
    std::size_t step = 0;           ///< The index of the step that breaks it.
    std::vector<BlockId> blocks{};  ///< Those that the explanation names.
    std::string summary{};          ///< What the property says.
  };

  /// A `StateField` in words.
  struct Field {
    std::string name;
    std::string value;
  };

  /// The first step after which a clause about the code is false.
  struct Breach {
    std::size_t step = 0;
    std::string clause{};
    std::string statement{};
    std::string instance{};  ///< What it is false of, such as "replica 1, A1 and B1". May be empty.
    /// Whether the contract rests a property on it, which is violated in that step or later.
    bool is_cause = false;
  };

  /// What came of holding the run to its protocol's contract.
  struct Conformance {
    std::string contract{};          ///< Empty if the protocol has none.
    bool claims_violated = false;    ///< It has a claim to the first property that is violated.
    std::vector<Breach> breaches{};  ///< In the order of their steps.
    std::string cut_short{};         ///< Why not every step was held to it, or empty.
  };

  Trace trace{};
  Traits traits{};
  std::vector<Fate> fates{};      ///< In the order of `trace.blocks`.
  std::vector<Moment> moments{};  ///< In the order of `trace.steps`.
  /// By replica: its commits in order, without genesis.
  std::vector<std::vector<BlockId>> logs{};
  std::vector<Outcome> outcomes{};
  /// The last view in which a block was made or a timer fired.
  View views = 0;
  /// In a lasso, the first view of the loop.
  std::optional<View> loop_view{};
  /// Whether the run comes from a file that violates something under other rules, and reached its
  /// end or could not go on.
  bool attack_was_tried = false;
  /// Under other rules than the file's: where and why the run first departs from it, or empty.
  std::string departure{};
  /// Under other rules than the file's: why the run could not go on to its end, or empty.
  std::string stopped{};

  // These cost more than the replay itself, so they are filled in only for a run that is told.
  std::optional<Conformance> conformance{};
  /// By step, its replica's state afterwards. Some steps may have none.
  std::map<std::size_t, std::vector<Field>> fields{};

  /// The violation that happens first, or null.
  const Outcome* first_violation() const {
    const Outcome* first = nullptr;
    for (const Outcome& outcome : outcomes) {
      if (outcome.verdict != Verdict::violated) continue;
      if (first == nullptr || outcome.step < first->step) first = &outcome;
    }
    return first;
  }

  bool attack_failed() const { return attack_was_tried && first_violation() == nullptr; }
};

}  // namespace beegees
