#pragma once

#include "core/simplex/replica.hpp"

namespace beegees::nodes::simplex {

inline constexpr const char* leader_timer = "leader";    ///< The specification's t_l.
inline constexpr const char* advance_timer = "advance";  ///< Its t_a, and then t_r.

/// One call of `step`, while it is under way.
struct Step {
  const Rules& rules;
  const Self& self;
  State& state;
  Replica::Effects& effects;
  bool& must_store;

  /// For a change to the journal, which is stored before anything is sent.
  Record& edit(View view) const {
    must_store = true;
    return state.journal.views[view];
  }
  const Record& record(View view) const {
    static const Record empty;
    const auto found = state.journal.views.find(view);
    return found == state.journal.views.end() ? empty : found->second;
  }
};

// views.cpp
void enter(const Step& step, View view);
void time_out(const Step& step);

// proposals.cpp
void on_proposal(const Step& step, const Signed<Block>& proposal);
void try_to_propose(const Step& step);
void try_to_notarize(const Step& step);
void fetch_missing_certificates(const Step& step);

// certificates.cpp
void on_notarize(const Step& step, const Signed<Notarize>& votes);
void on_nullify(const Step& step, const Signed<Nullify>& votes);
void on_finalize(const Step& step, const Signed<Finalize>& votes);
void send_certificates(const Step& step, ReplicaId to, const GetCertificates& request);

}  // namespace beegees::nodes::simplex
