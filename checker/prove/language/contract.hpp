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
  /// Its proof may assume it for lower views than that of its first variable.
  bool by_induction = false;
  /// It has no `from`. Until a search has found what it needs, it uses all that it could name.
  bool lacks_from = false;
  /// A later statement has taken its name.
  bool is_hidden = false;

  bool is_clause() const { return kind < Kind::lemma; }
};

struct Contract {
  std::string name{};
  Definitions definitions{};
  std::vector<Statement> statements{};

  /// For each statement, whether the one at `index` rests on it, directly or not, or is it.
  std::vector<bool> basis_of(std::size_t index) const;
  /// Those for which that is so of any target, in their order.
  std::vector<std::size_t> places_in_basis(std::span<const std::size_t> targets) const;
  /// The statements that the one at `index` could name after `from`.
  std::vector<std::size_t> usable_by(std::size_t index) const;
  /// The claims of those names, or without a name all. Throws `InputError` if there is none.
  std::vector<std::size_t> find_claims(std::span<const std::string> names = {}) const;
  /// A lemma or a claim. Throws `InputError`.
  std::size_t find_lemma(std::string_view lemma) const;
  /// Only the statements in their basis.
  Contract limited_to(std::span<const std::size_t> targets) const;
};

/// The built-in contracts that have claims.
std::vector<std::string_view> contract_names();

/// Reads a built-in contract, or a file if `name` has a dot or a slash. Throws `InputError`.
Contract read_contract(const std::string& name);
/// The same, limited to those of its claims, or to all.
Contract load_contract(const std::string& name, std::span<const std::string> claims = {});

}  // namespace beegees::proving
