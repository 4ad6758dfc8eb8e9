#pragma once

// What the solvers have found out about a lemma, beyond whether it is proved.

#include <nlohmann/json_fwd.hpp>

#include "checker/prove/prove.hpp"

namespace beegees::report {

/// A paragraph, or nothing if it has none.
std::string counter_model_as_text(const proving::Statement& lemma,
                                  const proving::StatementResult& result);

/// For each proved lemma without `from`, a list to paste.
std::string found_uses_as_text(const proving::Proof& proof);

nlohmann::ordered_json derivation_as_json(const proving::Contract& contract,
                                          const proving::Statement& lemma,
                                          const proving::StatementResult& result);

}  // namespace beegees::report
