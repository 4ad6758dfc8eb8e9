#include "checker/report/chained/proof_report.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "checker/model/actor.hpp"
#include "checker/report/chained/basis_report.hpp"
#include "checker/report/chained/disproof_report.hpp"
#include "checker/report/chained/lemma_report.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/junit.hpp"
#include "checker/report/ranges_report.hpp"
#include "checker/report/terminal.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

using proving::Statement;
using proving::StatementResult;

struct ClauseKind {
  std::string_view name;
  std::string_view title;
};

// In the order of `Statement::Kind`.
constexpr std::array clause_kinds{ClauseKind{"code", "What the code must do"},
                                  ClauseKind{"world", "What blocks, signatures and quorums give"},
                                  ClauseKind{"network", "What the network guarantees after GST"}};

std::string sample_in_words(const proving::Sample& sample, std::string_view noun) {
  std::string text = count_in_words(sample.runs, noun);
  if (sample.runs > 0)
    text = fmt::to_string(
        fmt::join(ranges_in_words(text + ", which reached", sample.reached), "\n  "));
  if (sample.tried_in_part == 0) return text;
  return fmt::format("{};\n    in {} some clause was tried only in part", text,
                     count_in_words(sample.tried_in_part, "large run"));
}

std::string deaths_in_words(const proving::Sample& sample) {
  if (sample.deaths.empty()) return "";
  std::string text =
      "The rules die on some hostile input. No run with at most f faults was found to repeat "
      "that,\n"
      "  but none is ruled out, and liveness rests on there being none:\n";
  for (const auto& [how, runs] : sample.deaths)
    text += fmt::format("  in {}, {}\n", count_in_words(runs, "run"), printable(how));
  return text;
}

nlohmann::ordered_json sample_as_json(const proving::Sample& sample) {
  return {{"runs", sample.runs},
          {"replicas", std::set(sample.replicas.begin(), sample.replicas.end())},
          {"views", sample.views},
          {"reached", ranges_as_json(sample.reached)},
          {"tried_in_part", sample.tried_in_part},
          {"deaths", sample.deaths}};
}

class ProofReport {
 public:
  ProofReport(proving::Proof proof, const Model& model, const Invocation& invocation,
              const Output& output)
      : proof_(std::move(proof)), model_(model), invocation_(invocation) {
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const std::optional<proving::Disproof>& disproof = proof_.statements[i].disproof;
      if (!disproof) {
        stories_ += counter_model_as_text(statements_[i], proof_.statements[i]);
        continue;
      }
      tell(statements_[i].is_clause() ? "Broken" : "False", statements_[i].name,
           tell_disproof(model, statements_[i], *disproof), disproof->run, output);
    }
    for (const AuditedAssumption& assumption : proof_.refutations.withdrawn) {
      tell("Broken", std::string(assumption.info->name), tell_refutation(model, assumption),
           assumption.refutation->run, output);
    }
    for (PropertyResult& violation : proof_.refutations.fuzzed.violations) {
      if (!violation.counterexample) continue;
      stories_ += tell_and_save(violation, subject_of(model), invocation, output,
                                std::exchange(is_first_run_, false));
    }
  }

  ExitCode exit_code() const {
    if (proof_.is_refuted()) return ExitCode::violation;
    return proof_.proves_all() ? ExitCode::success : ExitCode::inconclusive;
  }

  std::string as_text() const {
    if (proof_.is_of_one_lemma) return stories_ + one_lemma_as_text() + ending();
    std::string text = fits_as_text() + stories_;
    text += printable(title()) + "\n" + clauses_as_text() + lemmas_as_text() + "Claims\n";
    for (const proving::ClaimResult& claim : proof_.claims) {
      text +=
          row(statements_[claim.statement].name, verdict_of(claim),
              claim.obstacle.empty() ? "for any number of replicas and views, if the clauses hold"
                                     : "because " + claim.obstacle);
    }
    for (const std::string& name : proof_.unclaimed)
      text += row(name, "unproved", "because " + unclaimed_reason());
    if (proof_.no_crash) text += results_as_text({&*proof_.no_crash, 1}, {});
    if (needs_synchronizer()) text += fmt::format("{}\n", synchronizer_note);
    text += deaths_in_words(proof_.played.hostile);
    text += fmt::format(
        "\nThe lemmas have no bound. The clauses were tested, not proved, in\n  {}, and\n  {}\n",
        sample_in_words(proof_.played.hostile, "hostile one-replica run"),
        sample_in_words(proof_.played.whole, "whole fuzzed run"));
    text += fmt::format("The rules were audited in {}, and the claims fuzzed in\n  {}\n",
                        count_in_words(proof_.refutations.audit_trials, "trial"),
                        long_runs_in_words(proof_.refutations.fuzzed));
    return text + ending();
  }

  nlohmann::ordered_json as_json() const {
    nlohmann::ordered_json json{{"protocol", model_.protocol_name},
                                {"mutations", model_.mutations},
                                {"contract", contract_.name},
                                {"seconds", proof_.seconds},
                                {"properties", nlohmann::ordered_json::array()}};
    for (const proving::ClaimResult& claim : proof_.claims) {
      nlohmann::ordered_json& entry = json["properties"].emplace_back();
      entry = {{"name", statements_[claim.statement].name}, {"verdict", verdict_of(claim)}};
      if (!claim.obstacle.empty()) entry["explanation"] = claim.obstacle;
      if (const std::string file = run_against(claim).file; !file.empty()) entry["trace"] = file;
    }
    for (const std::string& name : proof_.unclaimed) {
      json["properties"].push_back(
          {{"name", name}, {"verdict", "unproved"}, {"explanation", unclaimed_reason()}});
    }
    for (nlohmann::ordered_json& entry : results_as_json(other_violations()))
      json["properties"].push_back(std::move(entry));
    if (proof_.no_crash) json["properties"].push_back(results_as_json({&*proof_.no_crash, 1})[0]);
    for (const proving::Fit& fit : proof_.fits)
      json["contracts_tried"].push_back(
          {{"name", fit.contract}, {"claims", fit.claims}, {"broken", fit.broken}});
    for (std::size_t i = proof_.is_of_one_lemma ? statements_.size() - 1 : 0;
         i < statements_.size(); ++i)
      json[statements_[i].is_clause() ? "clauses" : "lemmas"].push_back(statement_as_json(i));
    json["hostile_runs"] = sample_as_json(proof_.played.hostile);
    json["whole_runs"] = sample_as_json(proof_.played.whole);
    json["long_runs"] = long_runs_as_json(proof_.refutations.fuzzed);
    json["audit_trials"] = proof_.refutations.audit_trials;
    for (const AuditedAssumption& assumption : proof_.refutations.withdrawn) {
      nlohmann::ordered_json& entry = json["withdrawn"].emplace_back();
      entry = {{"name", assumption.info->name}, {"advice", assumption.info->advice}};
      add_disproof(assumption.info->name, entry);
    }
    json["needs_synchronizer"] = needs_synchronizer();
    if (!proof_.cut_short.empty()) json["cut_short"] = proof_.cut_short;
    json["reproduce"] = invocation_.line();
    return json;
  }

  TestSuite as_test_suite() const {
    TestSuite suite{title(), invocation_.question(), {}, proof_.seconds};
    const std::string reproduce = "Reproduce: " + printable(invocation_.line()) + "\n";
    const char* problem = proof_.is_refuted() ? "failure" : "error";
    for (const proving::ClaimResult& claim : proof_.claims) {
      const bool is_proved = claim.obstacle.empty();
      suite.tests.push_back({statements_[claim.statement].name, is_proved ? "" : problem,
                             is_proved ? "proved" : "unproved, because " + claim.obstacle,
                             run_against(claim).story + reproduce});
    }
    for (const std::string& name : proof_.unclaimed)
      suite.tests.push_back({name, "error", "unproved, because " + unclaimed_reason(), reproduce});
    if (proof_.is_of_one_lemma) {
      suite.tests.push_back({statements_.back().name, proof_.proves_all() ? "" : problem,
                             std::string(verdict_of(statements_.size() - 1)), as_text()});
    }
    for (const auto& [name, told] : told_) {
      if (is_claim(name) || proof_.is_of_one_lemma) continue;
      suite.tests.push_back(
          {name, problem, told.explanation,
           story_as_text("Broken", told.story, told.file, invocation_) + reproduce});
    }
    for (const PropertyResult& violation : other_violations()) {
      suite.tests.push_back(
          {violation.property, "failure", violation.explanation,
           story_as_text("Violated", violation.story, violation.trace_file, invocation_) +
               reproduce});
    }
    if (const auto& no_crash = proof_.no_crash) {
      suite.tests.push_back({no_crash->property,
                             no_crash->verdict == Verdict::not_found ? "" : "error",
                             result_in_words(*no_crash), reproduce});
    }
    return suite;
  }

 private:
  void tell(const std::string& label, const std::string& name, ToldDisproof told, const Run& run,
            const Output& output) {
    told.file =
        save_witness(model_, run, name, fmt::format("Breaks {}: {}.", name, told.explanation),
                     output, std::exchange(is_first_run_, false));
    stories_ += story_as_text(label + ": " + name, told.story, told.file, invocation_);
    told_.emplace_back(name, std::move(told));
  }

  /// Null unless a run breaks the statement or the assumption of that name.
  const ToldDisproof* told_of(std::string_view name) const {
    const auto found = std::ranges::find(told_, name, &Told::first);
    return found != told_.end() ? &found->second : nullptr;
  }

  void add_disproof(std::string_view name, nlohmann::ordered_json& entry) const {
    const ToldDisproof* told = told_of(name);
    if (told == nullptr) return;
    entry["explanation"] = told->explanation;
    if (!told->part.empty()) entry["part"] = {{"text", told->part}, {"values", told->values}};
    if (!told->file.empty()) entry["trace"] = told->file;
  }

  /// All empty unless a run violates the claim itself.
  ToldDisproof run_against(const proving::ClaimResult& claim) const {
    const std::string& name = statements_[claim.statement].name;
    if (const PropertyResult* violation = proof_.violation_of(name))
      return {violation->story, violation->explanation, violation->trace_file};
    return proof_.statements[claim.statement].disproof ? *told_of(name) : ToldDisproof{};
  }

  bool is_claim(std::string_view name) const {
    return std::ranges::any_of(proof_.claims, [&](const proving::ClaimResult& claim) {
      return statements_[claim.statement].name == name;
    });
  }

  std::vector<PropertyResult> other_violations() const {
    std::vector<PropertyResult> others = proof_.refutations.fuzzed.violations;
    std::erase_if(others, [&](const PropertyResult& one) { return is_claim(one.property); });
    return others;
  }

  bool needs_synchronizer() const {
    const auto is_liveness = [&](const proving::ClaimResult& claim) {
      return claim.obstacle.empty() && needs_gst(contract_, claim.statement);
    };
    return std::ranges::any_of(proof_.claims, is_liveness) &&
           !synchronizes_own_views(*model_.protocol, min_replicas);
  }

  std::string ending() const {
    std::string text = fmt::format("Done in {:.2f} s\n", proof_.seconds);
    if (!proof_.cut_short.empty()) text += fmt::format("Cut short: {}\n", proof_.cut_short);
    if (proof_.is_refuted()) text += fmt::format("Reproduce: {}\n", printable(invocation_.line()));
    return text;
  }

  std::string unclaimed_reason() const {
    return fmt::format("the contract {} does not claim it", contract_.name);
  }

  std::string fits_as_text() const {
    if (proof_.fits.empty()) return "";
    std::string text =
        fmt::format("{} names no contract, so the built-in ones were tried briefly\n",
                    printable(model_.protocol_name));
    for (const auto& [name, claims, broken, size] : proof_.fits) {
      text += fmt::format("  {}, for {}: {}\n", name, list_in_words(claims),
                          broken.empty() ? "it fits" : "the code breaks " + list_in_words(broken));
    }
    if (proof_.fits.front().broken.empty()) return text + "\n";
    return text +
           "None fits, and the first is the nearest. The code may be right, and need a contract of "
           "its own\n\n";
  }

  std::string one_lemma_as_text() const {
    const std::size_t last = statements_.size() - 1;
    const StatementResult& result = proof_.statements[last];
    const std::string& why = result.detail.empty() ? proof_.cut_short : result.detail;
    std::string text = printable(title()) + "\n";
    text += fmt::format("  {}  {} {} {}\n", statements_[last].name, verdict_of(last),
                        result.stands ? "by" : "because", printable(why));
    if (!result.stands) return text;
    return text + found_uses_as_text(proof_) +
           "It follows from the statements that it uses. None of those was tested or proved\n";
  }

  std::string title() const {
    return fmt::format("{}, held to the contract {}",
                       rules_in_words(model_.protocol_name, model_.mutations), contract_.name);
  }

  static std::string_view verdict_of(const proving::ClaimResult& claim) {
    return claim.obstacle.empty() ? "proved" : "unproved";
  }

  std::string_view verdict_of(std::size_t i) const {
    const StatementResult& result = proof_.statements[i];
    if (!statements_[i].is_clause()) return result.stands ? "proved" : "unproved";
    if (result.disproof) return "broken";
    return result.stands ? "holds" : "incomplete";
  }

  std::string row(const std::string& name, std::string_view verdict,
                  const std::string& detail) const {
    std::size_t width = 0;
    for (const Statement& statement : statements_) width = std::max(width, statement.name.size());
    const bool is_good = verdict == "proved" || verdict == "holds";
    const TextColour colour = is_good               ? TextColour::green
                              : verdict == "broken" ? TextColour::red
                                                    : TextColour::yellow;
    return fmt::format("  {:<{}}  {} {}\n", name, width, coloured(verdict, colour),
                       printable(detail));
  }

  std::string clauses_as_text() const {
    std::string text;
    for (std::size_t kind = 0; kind < clause_kinds.size(); ++kind) {
      std::string rows;
      for (std::size_t i = 0; i < statements_.size(); ++i) {
        if (static_cast<std::size_t>(statements_[i].kind) != kind) continue;
        const StatementResult& result = proof_.statements[i];
        const std::string detail = result.stands     ? "in " + count_in_words(result.tests, "test")
                                   : result.disproof ? "as told above"
                                                     : "because " + result.detail;
        rows += row(statements_[i].name, verdict_of(i), detail);
      }
      if (!rows.empty()) text += fmt::format("{}\n{}", clause_kinds[kind].title, rows);
    }
    return text;
  }

  std::string lemmas_as_text() const {
    std::size_t all = 0;
    std::size_t proved = 0;
    std::string open;
    std::vector<std::string> unmet;
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      if (statements_[i].is_clause()) continue;
      const StatementResult& result = proof_.statements[i];
      ++all;
      proved += result.stands ? 1 : 0;
      if (result.stands && !result.unmet.empty()) unmet.push_back(statements_[i].name);
      if (!result.stands && !result.detail.empty())
        open += row(statements_[i].name, verdict_of(i), "because " + result.detail);
    }
    if (!unmet.empty())
      open += fmt::format("  No run has met the premise of {}\n", printable(list_in_words(unmet)));
    const bool skips = proved < all && proof_.is_refuted();
    return fmt::format("Lemmas: {} of {} proved{}\n{}", proved, all,
                       skips ? "; those of a refuted claim are not tried" : "",
                       open + found_uses_as_text(proof_));
  }

  nlohmann::ordered_json statement_as_json(std::size_t i) const {
    const Statement& statement = statements_[i];
    const StatementResult& result = proof_.statements[i];
    nlohmann::ordered_json entry{
        {"name", statement.name}, {"verdict", verdict_of(i)}, {"statement", statement.summary}};
    if (statement.is_clause()) {
      entry["kind"] = clause_kinds.at(static_cast<std::size_t>(statement.kind)).name;
      entry["tests"] = result.tests;
    } else {
      entry.update(derivation_as_json(contract_, statement, result));
    }
    if (!result.detail.empty()) entry[result.stands ? "solver" : "explanation"] = result.detail;
    if (result.disproof) add_disproof(statement.name, entry);
    return entry;
  }

  proving::Proof proof_;
  const proving::Contract& contract_ = proof_.contract;
  const std::vector<Statement>& statements_ = contract_.statements;
  const Model& model_;
  const Invocation& invocation_;
  using Told = std::pair<std::string, ToldDisproof>;
  std::vector<Told> told_;
  std::string stories_;
  bool is_first_run_ = true;
};

}  // namespace

ExitCode publish(proving::Proof proof, const Model& model, const Invocation& invocation,
                 const Output& output) {
  const ProofReport report(std::move(proof), model, invocation, output);
  write_then_print(
      [&] {
        if (output.junit) write_file(*output.junit, junit_xml(std::array{report.as_test_suite()}));
      },
      [&] { output.json ? print_json(report.as_json()) : print(report.as_text()); });
  return report.exit_code();
}

}  // namespace beegees::report
