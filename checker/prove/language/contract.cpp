#include "checker/prove/language/contract.hpp"

#include "traces/io/names.hpp"

namespace beegees::proving {

std::vector<bool> Contract::basis_of(std::size_t index) const {
  std::vector<bool> is_needed(statements.size());
  is_needed[index] = true;
  for (std::size_t i = index + 1; i-- > 0;) {
    if (!is_needed[i]) continue;
    for (const std::size_t used : statements[i].uses) is_needed[used] = true;
  }
  return is_needed;
}

Contract Contract::limited_to(std::span<const std::string> claims) const {
  std::vector<std::string_view> names;
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < statements.size(); ++i) {
    if (statements[i].kind != Statement::Kind::claim) continue;
    names.emplace_back(statements[i].name);
    indices.push_back(i);
  }
  std::vector<bool> is_kept(statements.size());
  for (const std::string& claim : claims) {
    const std::vector<bool> basis = basis_of(indices[find_name("claim", claim, names)]);
    for (std::size_t i = 0; i < basis.size(); ++i) is_kept[i] = is_kept[i] || basis[i];
  }

  Contract limited{name, definitions};
  std::vector<std::size_t> new_index(statements.size());
  for (std::size_t i = 0; i < statements.size(); ++i) {
    if (!is_kept[i]) continue;
    new_index[i] = limited.statements.size();
    for (std::size_t& used : limited.statements.emplace_back(statements[i]).uses)
      used = new_index[used];
  }
  return limited;
}

}  // namespace beegees::proving
