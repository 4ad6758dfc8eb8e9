#pragma once

// Premise selection: finding a few of the earlier statements from which a lemma follows. Given all
// of them, a solver often loses its way.

#include "checker/prove/solving/counter_model.hpp"

namespace beegees::proving {

struct Selection {
  Places uses;
  Answer answer;  ///< To the query with just those.
};

/// At most one of the two.
struct Finding {
  std::optional<Selection> selection{};
  std::optional<CounterModel> counter_model{};  ///< To all earlier statements.
};

/// What it finds includes whatever the lemma has after `from`.
class Selector {
 public:
  Selector(const Contract& contract, std::size_t lemma, const Solvers& solvers);

  /// Gives the solvers everything, and takes what their proof has used.
  std::optional<Selection> from_all(Seconds patience) const {
    return from_among(usable_, patience);
  }
  /// The same, given their answer to `core_query_for` those candidates.
  std::optional<Selection> from_core(const Answer& answer, const Places& candidates,
                                     Seconds patience) const;
  /// Adds statements until they rule out every model in that universe, and tries a proof from
  /// those. Each call builds on the last.
  Finding by_models(const Universe& universe, Seconds patience);

  /// Without the statements that a quick proof can do without.
  Selection trimmed(Selection selection) const;
  /// Whether a small model shows that the list after `from` is too short.
  bool is_list_too_short() const;

 private:
  Statement using_only(const Places& uses) const;
  std::optional<Selection> from_among(const Places& candidates, Seconds patience) const;
  std::optional<Selection> confirmed(const Places& uses, Seconds patience) const;

  const Contract& contract_;
  const Statement& lemma_;
  const Solvers& solvers_;
  Places given_;
  Places usable_;
  Places chosen_;
};

}  // namespace beegees::proving
