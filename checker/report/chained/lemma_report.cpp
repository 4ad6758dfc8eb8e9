#include "checker/report/chained/lemma_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "checker/report/chained/disproof_report.hpp"

namespace beegees::report {
namespace {

std::vector<std::string> names_used_by(const proving::Contract& contract,
                                       const proving::Statement& lemma) {
  std::vector<std::string> names;
  names.reserve(lemma.uses.size());
  for (const std::size_t used : lemma.uses) names.push_back(contract.statements[used].name);
  return names;
}

/// Empty if it was proved or not tried.
std::string_view cause_of_failure(const proving::StatementResult& result) {
  // In the order of `Derivation::Outcome`.
  constexpr auto causes = std::to_array<std::string_view>(
      {"", "", "false", "does-not-follow", "timed-out", "solver-failed"});
  if (result.disproof) return "false";
  return result.is_vacuous ? "vacuous"
                           : causes.at(static_cast<std::size_t>(result.derivation.outcome));
}

}  // namespace

std::string counter_model_as_text(const proving::Statement& lemma,
                                  const proving::StatementResult& result) {
  const auto& found = result.derivation.counter_model;
  if (!found) return "";
  return fmt::format("Counter-model to {}\n{}\n", lemma.name,
                     tell_counter_model(lemma, *found).story);
}

std::string found_uses_as_text(const proving::Proof& proof) {
  std::string text;
  for (std::size_t i = 0; const proving::Statement& lemma : proof.contract.statements) {
    if (!proof.statements[i++].stands || !lemma.lacks_from) continue;
    text +=
        fmt::format("    {}: {} {}\n", lemma.name, lemma.uses.empty() ? "needs nothing" : "from",
                    fmt::join(names_used_by(proof.contract, lemma), ", "));
  }
  return text.empty()
             ? ""
             : "  These lists were found. Paste them in, and the search is saved:\n" + text;
}

nlohmann::ordered_json derivation_as_json(const proving::Contract& contract,
                                          const proving::Statement& lemma,
                                          const proving::StatementResult& result) {
  const proving::Derivation& derivation = result.derivation;
  nlohmann::ordered_json json{{"seconds", derivation.seconds},
                              {"premise_met", result.unmet.empty()},
                              {"from", names_used_by(contract, lemma)}};
  if (const std::string_view cause = cause_of_failure(result); !cause.empty())
    json["cause"] = cause;
  if (!derivation.missing.empty()) json["missing"] = derivation.missing;
  if (const auto& found = derivation.counter_model)
    json["counter_model"] = {{"facts", found->facts}, {"values", found->instance}};
  return json;
}

}  // namespace beegees::report
