#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "properties/result.hpp"
#include "properties/setup.hpp"

namespace beegees {

/// What traces and scenarios say about themselves.
struct Heading {
  std::string description{};
  std::string protocol{};
  std::vector<std::string> mutations{};
  /// The properties that the run is kept for breaking. A replay judges these as well as those that
  /// the protocol claims.
  std::vector<std::string> violates{};
  /// The release whose rules made the run. Empty for this one.
  std::string release{};

  bool operator==(const Heading&) const = default;
};

/// Whole sentences that do not name the step's replica, so replicas that act alike share them.
struct Note {
  enum class Kind {
    reason,
    detail,     ///< Only where each step is shown.
    state,      ///< Likewise. It is a list of fields, and no sentence.
    malformed,  ///< About a block or a message.
    breach,     ///< The step is the first to break a clause of the contract.
  };
  Kind kind;
  std::string text;

  bool operator==(const Note&) const = default;
};

/// One step in words, with nothing left out.
struct ToldStep {
  ReplicaId replica;
  /// The highest view that the run has got to. A late message is shown in the view in which it
  /// arrives, so that time never runs backwards.
  View view;
  std::string headline;
  std::vector<Note> notes;
  /// It holds back a commit that the reader might expect.
  bool holds_back = false;
};

/// All that is told of one view, or of what follows the healing of the network.
struct Chapter {
  std::string label;
  std::vector<Note> lines;
};

/// A sentence on what is to blame.
struct Cause {
  std::string text;
  std::optional<std::size_t> step{};  ///< If it has one, it comes under the one before.
};

/// What a replay found out about a run of any kind of replica. The story's frame, the reports and
/// the viewer need no more. Names and explanations may come from a file: escape them.
struct Account {
  /// A property's result and, for a violation, its place in the run.
  struct Outcome : PropertyResult {
    std::size_t step = 0;               ///< The index of the step that breaks it.
    std::vector<std::size_t> blocks{};  ///< Those that the explanation names, by their places.
    std::string summary{};              ///< What the property says.
  };

  /// A part of a replica's state, in words.
  struct Field {
    std::string name;
    std::string value;
  };

  /// A restart that changes its replica's state.
  struct Loss {
    ReplicaId replica;
    std::string sentence;
    std::vector<Field> lost{};  ///< The fields that it changes, as they were.
  };

  /// The first step after which a clause about the code is false.
  struct Breach {
    std::size_t step = 0;
    ReplicaId replica = 0;
    View view = 0;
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

  Heading heading;
  Setup setup;
  /// Whether `setup` says who leads each view.
  bool has_leaders = true;
  /// For a run of which `setup` does not say all: the sentences that open its story, and why it has
  /// too many faults, which is empty if it has not.
  std::optional<std::vector<std::string>> setting;
  std::optional<std::string> excess_of_faults;
  std::vector<Outcome> outcomes;
  /// The last view in which a block was made or a timer fired.
  View views = 0;
  /// In a lasso, the first view of the loop.
  std::optional<View> loop_view;
  /// Whether it ends with the healing of the network.
  bool heals = false;
  /// How the rules die in the last step, as in "step aborts", or empty.
  std::string death;

  /// Whether the run comes from a file that violates something under other rules, and reached its
  /// end or could not go on.
  bool attack_was_tried = false;
  /// Under other rules than the file's: where and why the run first departs from it, or empty.
  std::string departure;
  /// Under other rules than the file's: why the run could not go on to its end, or empty.
  std::string stopped;
  /// The file's rules are no more, so each replica did what the file says.
  bool is_as_recorded = false;

  // These cost more than the replay itself, so they are filled in only for a run that is told.
  std::optional<Conformance> conformance;
  /// By step, its replica's state afterwards. Some steps may have none.
  std::map<std::size_t, std::vector<Field>> fields;
  std::map<std::size_t, Loss> losses;  ///< By step.
  /// If an honest leader fails to propose: what it is given, and what it does with that.
  std::vector<Cause> stall;

  virtual std::size_t step_count() const = 0;
  virtual std::vector<ToldStep> told_steps() const = 0;
  /// The steps, sorted by the view that they belong to. Replicas that act alike share a line, and
  /// routine steps are left out.
  virtual std::vector<Chapter> chapters() const = 0;

  /// The violation that happens first, or null.
  const Outcome* first_violation() const {
    const Outcome* first = nullptr;
    for (const Outcome& outcome : outcomes) {
      if (outcome.verdict != Verdict::violated) continue;
      if (first == nullptr || outcome.step < first->step) first = &outcome;
    }
    return first;
  }

  bool attack_failed() const {
    return attack_was_tried && first_violation() == nullptr && death.empty();
  }

 protected:
  Account() = default;
  Account(const Account&) = default;
  Account(Account&&) = default;
  Account& operator=(const Account&) = default;
  Account& operator=(Account&&) = default;
  ~Account() = default;
};

}  // namespace beegees
