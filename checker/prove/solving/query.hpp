#pragma once

#include "checker/prove/language/contract.hpp"

namespace beegees::proving {

/// A script in SMT-LIB 2 that is unsatisfiable if `lemma` follows from the statements that it uses.
std::string query_for(const Contract& contract, const Statement& lemma);
/// The same, and it then asks which of them the proof has used: its *unsat core*.
std::string core_query_for(const Contract& contract, const Statement& lemma);
/// Those of `uses` that a solver has named in its reply to that.
std::vector<std::size_t> statements_in_core(std::string_view reply, std::vector<std::size_t> uses);

}  // namespace beegees::proving
