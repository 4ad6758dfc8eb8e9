#pragma once

// Telling why a statement or an assumption is false.

#include "checker/prove/prove.hpp"

namespace beegees::report {

struct ToldDisproof {
  std::string story{};        ///< A step or a fact to a line, and then the explanation.
  std::string explanation{};  ///< What is false, and for which values.
  std::string file{};
  std::string part{};                 ///< The one that fails.
  std::vector<std::string> values{};  ///< Of its terms.
};

ToldDisproof tell_disproof(const Model& model, const proving::Statement& statement,
                           const proving::Disproof& disproof);
ToldDisproof tell_refutation(const Model& model, const AuditedAssumption& assumption);
ToldDisproof tell_counter_model(const proving::Statement& lemma,
                                const proving::CounterModel& counter_model);

}  // namespace beegees::report
