#pragma once

#include "checker/prove/language/contract.hpp"

namespace beegees::proving {

/// A script in SMT-LIB 2 that is unsatisfiable if `lemma` follows from the statements that it uses.
std::string query_for(const Contract& contract, const Statement& lemma);

}  // namespace beegees::proving
