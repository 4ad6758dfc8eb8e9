#pragma once

#include "checker/prove/language/formula.hpp"

namespace beegees::proving {

struct Statement {
  enum class Kind {
    // Clauses, which are tested on runs.
    code,
    world,
    network,
    // What a solver proves.
    lemma,
    claim,
  };

  Kind kind;
  std::string name;
  std::string summary;
  /// It has no free variables: a code clause is about every honest `self`.
  Formula formula;
  /// The earlier statements that it follows from.
  std::vector<std::size_t> uses{};
  /// Its proof may assume it for blocks of lower views than its first variable.
  bool by_induction = false;

  bool is_clause() const { return kind < Kind::lemma; }
};

struct Contract {
  std::string name;
  Definitions definitions{};
  std::vector<Statement> statements{};

  /// For each statement, whether the one at `index` rests on it, directly or not, or is it.
  std::vector<bool> basis_of(std::size_t index) const;
  /// Only those claims, and what they rest on. Throws `InputError` for an unknown one.
  Contract limited_to(std::span<const std::string> claims) const;
};

/// The built-in contracts that have claims.
std::vector<std::string_view> contract_names();

/// Reads a built-in contract, or a file if `name` has a dot or a slash. The result holds only what
/// its claims rest on. Throws `InputError`.
Contract load_contract(const std::string& name);

}  // namespace beegees::proving
