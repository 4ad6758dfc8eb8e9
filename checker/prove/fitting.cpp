#include "checker/prove/fitting.hpp"

#include "traces/io/names.hpp"

namespace beegees::proving {
namespace {

std::vector<std::string> claims_of(const Contract& contract) {
  std::vector<std::string> names;
  for (const std::size_t i : contract.find_claims()) names.push_back(contract.statements[i].name);
  return names;
}

/// Of the claims that a built-in contract has, those that were named, or else the protocol's own.
std::vector<std::string> wanted_claims(const Model& model, std::span<const Contract> contracts,
                                       std::span<const std::string> named) {
  std::set<std::string> all;
  for (const Contract& contract : contracts) {
    for (std::string& claim : claims_of(contract)) all.insert(std::move(claim));
  }
  const std::vector<std::string_view> known(all.begin(), all.end());
  std::vector<std::string> wanted;
  for (const std::string& name : named) wanted.emplace_back(known[find_name("claim", name, known)]);
  for (const Property* property : model.properties) {
    if (named.empty() && std::ranges::count(known, property->name) > 0)
      wanted.emplace_back(property->name);
  }
  if (wanted.empty()) wanted.emplace_back("safety");
  return wanted;
}

bool is_better(const Fit& one, const Fit& other) {
  if (one.broken.size() != other.broken.size()) return one.broken.size() < other.broken.size();
  // Of two that it breaks alike, it has kept more of the larger.
  return std::pair(one.claims.size(), one.statements) >
         std::pair(other.claims.size(), other.statements);
}

}  // namespace

Proof prove_with_best_fit(const Model& model, ProveOptions options) {
  const Deadline deadline(options.limits);
  std::vector<Contract> contracts;
  for (const std::string_view name : contract_names())
    contracts.push_back(read_contract(std::string(name)));
  std::vector<std::string> wanted = wanted_claims(model, contracts, options.claims);
  const auto is_among = [](const std::vector<std::string>& names) {
    return [&names](const std::string& name) { return std::ranges::count(names, name) > 0; };
  };

  std::vector<Fit> fits;
  ThreadPool pool(options.limits.threads);
  for (const Contract& contract : contracts) {
    Fit fit{contract.name};
    std::ranges::copy_if(claims_of(contract), std::back_inserter(fit.claims), is_among(wanted));
    // One that only adds other claims to an earlier one would be the same again.
    const auto is_its_base = [&](const Fit& other) {
      return fit.contract.starts_with(other.contract) && fit.claims == other.claims;
    };
    if (fit.claims.empty() || std::ranges::any_of(fits, is_its_base)) continue;
    const Contract needed = contract.limited_to(contract.find_claims(fit.claims));
    for (const std::size_t i : broken_in_brief(model, needed, pool, deadline))
      fit.broken.push_back(needed.statements[i].name);
    fit.statements = needed.statements.size();
    fits.push_back(std::move(fit));
  }
  std::ranges::stable_sort(fits, is_better);

  options.claims = fits.front().claims;
  options.limits = deadline.rest(options.limits);
  Proof proof = prove(model, read_contract(fits.front().contract), options);
  std::erase_if(wanted, is_among(options.claims));
  proof.unclaimed = std::move(wanted);
  proof.fits = std::move(fits);
  proof.seconds = deadline.elapsed().count();
  return proof;
}

}  // namespace beegees::proving
