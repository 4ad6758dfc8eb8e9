#include "checker/prove/language/contract.hpp"

#include <set>

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {
namespace {

std::size_t find_among(const Contract& contract, std::span<const std::size_t> indices,
                       std::string_view kind, std::string_view name) {
  std::vector<std::string_view> names;
  for (const std::size_t i : indices) names.emplace_back(contract.statements[i].name);
  return indices[find_name(kind, name, names)];
}

}  // namespace

std::vector<std::size_t> Contract::places_in_basis(std::span<const std::size_t> targets) const {
  std::set<std::size_t> needed(targets.begin(), targets.end());
  for (std::size_t i = statements.size(); i-- > 0;) {
    if (needed.contains(i)) needed.insert(statements[i].uses.begin(), statements[i].uses.end());
  }
  return {needed.begin(), needed.end()};
}

std::vector<bool> Contract::basis_of(std::size_t index) const {
  std::vector<bool> is_needed(statements.size());
  for (const std::size_t i : places_in_basis({&index, 1})) is_needed[i] = true;
  return is_needed;
}

std::vector<std::size_t> Contract::usable_by(std::size_t index) const {
  std::vector<std::size_t> usable;
  for (std::size_t i = 0; i < index; ++i) {
    if (!statements[i].is_hidden) usable.push_back(i);
  }
  return usable;
}

std::vector<std::size_t> Contract::find_claims(std::span<const std::string> names) const {
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < statements.size(); ++i) {
    if (statements[i].kind == Statement::Kind::claim) all.push_back(i);
  }
  if (all.empty()) throw InputError(fmt::format("the contract {} has no claim", in_quotes(name)));
  std::vector<std::size_t> named;
  for (const std::string& claim : names) named.push_back(find_among(*this, all, "claim", claim));
  return names.empty() ? all : named;
}

std::size_t Contract::find_lemma(std::string_view lemma) const {
  std::vector<std::size_t> lemmas = usable_by(statements.size());
  std::erase_if(lemmas, [&](std::size_t i) {
    if (statements[i].is_clause() && statements[i].name == lemma)
      throw InputError(in_quotes(lemma) + " is a clause, which is tested and not proved");
    return statements[i].is_clause();
  });
  return find_among(*this, lemmas, "lemma", lemma);
}

Contract Contract::limited_to(std::span<const std::size_t> targets) const {
  Contract limited{name, definitions};
  std::vector<std::size_t> new_index(statements.size());
  for (const std::size_t i : places_in_basis(targets)) {
    new_index[i] = limited.statements.size();
    for (std::size_t& used : limited.statements.emplace_back(statements[i]).uses)
      used = new_index[used];
  }
  return limited;
}

Contract load_contract(const std::string& name, std::span<const std::string> claims) {
  const Contract whole = read_contract(name);
  return whole.limited_to(whole.find_claims(claims));
}

}  // namespace beegees::proving
