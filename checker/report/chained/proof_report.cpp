#include "checker/report/chained/proof_report.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "checker/model/actor.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/report/chained/basis_report.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/junit.hpp"
#include "checker/report/ranges_report.hpp"
#include "checker/report/terminal.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/story/chained/step_story.hpp"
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

struct ToldDisproof {
  std::string story;        ///< The run, a step to a line, and then the explanation.
  std::string explanation;  ///< The clause, and the values for which it is false.
  std::string file{};
};

/// Of the actions that can be played. Rules that are not deterministic may not allow them all.
Trace trace_of_what_fits(const Model& model, const Run& run) {
  const Model rules = model.with({});
  Recorder recorder(rules, run.setup);
  World world(rules, run.setup, &recorder);
  try {
    for (const Action& action : run.actions) world.attempt(action);
  } catch (const detail::ProtocolError&) {  // NOLINT(*-empty-catch)
    // The run is there to show that the rules throw.
  }
  return std::move(recorder).finish(world).trace;
}

std::string steps_in_words(const Trace& trace) {
  const Setup& setup = trace.setup;
  std::string story = fmt::format(
      "Of {}, only {} {} the rules.\n", count_in_words(setup.config.replicas, "replica"),
      replicas_in_words(setup.honest()), setup.honest().size() == 1 ? "follows" : "follow");
  for (const ToldStep& step : transcript_of(trace, /*with_deliveries=*/false)) {
    story += "  " + printable(step.headline) + "\n";
    for (const Note& note : step.notes) story += "    " + printable(note.text) + "\n";
  }
  return story;
}

ToldDisproof tell_refutation(const Model& model, const AuditedAssumption& assumption) {
  const std::string explanation = fmt::format("\"{}\" is false: {}", assumption.info->statement,
                                              assumption.refutation->explanation);
  return {fmt::format("{}{}.\nTo get it back, {}.\n",
                      steps_in_words(trace_of_what_fits(model, assumption.refutation->run)),
                      printable(explanation), assumption.info->advice),
          explanation};
}

ToldDisproof tell_disproof(const Model& model, const Statement& clause,
                           const proving::Disproof& disproof) {
  const Trace trace = trace_of_what_fits(model, disproof.run);
  const BlockNamer names = std::bind_front(&Trace::name_of, &trace);
  std::vector<std::string> values;
  values.reserve(disproof.bindings.size());
  for (const auto& [name, thing] : disproof.bindings)
    values.push_back(fmt::format("{} = {}", name, proving::thing_in_words(thing, names)));
  const std::string explanation = fmt::format("\"{}\" is false{}{}", clause.summary,
                                              values.empty() ? "" : " for ", list_in_words(values));
  return {steps_in_words(trace) + printable(explanation) + ".\n", explanation};
}

class ProofReport {
 public:
  ProofReport(proving::Proof proof, const proving::Contract& contract, const Model& model,
              const Invocation& invocation, const Output& output)
      : proof_(std::move(proof)), contract_(contract), model_(model), invocation_(invocation) {
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const std::optional<proving::Disproof>& disproof = proof_.statements[i].disproof;
      if (!disproof) continue;
      tell(statements_[i].name, tell_disproof(model, statements_[i], *disproof), disproof->run,
           output);
    }
    for (const AuditedAssumption& assumption : proof_.refutations.withdrawn) {
      tell(std::string(assumption.info->name), tell_refutation(model, assumption),
           assumption.refutation->run, output);
    }
    for (PropertyResult& violation : proof_.refutations.fuzzed.violations) {
      if (!violation.counterexample) continue;
      stories_ += tell_and_save(violation, subject_of(model), invocation, output, stories_.empty());
    }
  }

  ExitCode exit_code() const {
    if (proof_.is_refuted()) return ExitCode::violation;
    return proof_.proves_all() ? ExitCode::success : ExitCode::inconclusive;
  }

  std::string as_text() const {
    std::string text = stories_;
    text += printable(title()) + "\n" + clauses_as_text() + lemmas_as_text() + "Claims\n";
    for (const proving::ClaimResult& claim : proof_.claims) {
      text +=
          row(claim.statement, verdict_of(claim),
              claim.obstacle.empty() ? "for any number of replicas and views, if the clauses hold"
                                     : "because " + claim.obstacle);
    }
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
    text += fmt::format("Done in {:.2f} s\n", proof_.seconds);
    if (!proof_.cut_short.empty()) text += fmt::format("Cut short: {}\n", proof_.cut_short);
    if (proof_.is_refuted()) text += fmt::format("Reproduce: {}\n", printable(invocation_.line()));
    return text;
  }

  nlohmann::ordered_json as_json() const {
    nlohmann::ordered_json json{{"protocol", model_.protocol_name},
                                {"mutations", model_.mutations},
                                {"contract", contract_.name},
                                {"seconds", proof_.seconds}};
    for (const proving::ClaimResult& claim : proof_.claims) {
      nlohmann::ordered_json& entry = json["properties"].emplace_back();
      entry = {{"name", statements_[claim.statement].name}, {"verdict", verdict_of(claim)}};
      if (!claim.obstacle.empty()) entry["explanation"] = claim.obstacle;
      if (const std::string file = run_against(claim).file; !file.empty()) entry["trace"] = file;
    }
    for (nlohmann::ordered_json& entry : results_as_json(other_violations()))
      json["properties"].push_back(std::move(entry));
    if (proof_.no_crash) json["properties"].push_back(results_as_json({&*proof_.no_crash, 1})[0]);
    for (std::size_t i = 0; i < statements_.size(); ++i)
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
    for (const proving::ClaimResult& claim : proof_.claims) {
      const char* problem = proof_.is_refuted() ? "failure" : "error";
      const bool is_proved = claim.obstacle.empty();
      suite.tests.push_back({statements_[claim.statement].name, is_proved ? "" : problem,
                             is_proved ? "proved" : "unproved, because " + claim.obstacle,
                             run_against(claim).story + reproduce});
    }
    for (const auto& [name, told] : told_) {
      if (is_claim(name)) continue;
      suite.tests.push_back(
          {name, "failure", told.explanation,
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
  void tell(const std::string& name, ToldDisproof told, const Run& run, const Output& output) {
    told.file =
        save_witness(model_, run, name, fmt::format("Breaks {}: {}.", name, told.explanation),
                     output, stories_.empty());
    stories_ += story_as_text("Broken: " + name, told.story, told.file, invocation_);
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

  std::string row(std::size_t i, std::string_view verdict, const std::string& detail) const {
    std::size_t width = 0;
    for (const Statement& statement : statements_) width = std::max(width, statement.name.size());
    const bool is_good = verdict == "proved" || verdict == "holds";
    const TextColour colour = is_good               ? TextColour::green
                              : verdict == "broken" ? TextColour::red
                                                    : TextColour::yellow;
    return fmt::format("  {:<{}}  {} {}\n", statements_[i].name, width, coloured(verdict, colour),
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
        rows += row(i, verdict_of(i), detail);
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
        open += row(i, verdict_of(i), "because " + result.detail);
    }
    if (!unmet.empty())
      open += fmt::format("  No run has met the premise of {}\n", printable(list_in_words(unmet)));
    const bool skips = proved < all && proof_.is_refuted();
    return fmt::format("Lemmas: {} of {} proved{}\n{}", proved, all,
                       skips ? "; those of a refuted claim are not tried" : "", open);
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
      entry["seconds"] = result.seconds;
      entry["premise_met"] = result.unmet.empty();
    }
    if (!result.detail.empty()) entry[result.stands ? "solver" : "explanation"] = result.detail;
    if (result.disproof) add_disproof(statement.name, entry);
    return entry;
  }

  proving::Proof proof_;
  const proving::Contract& contract_;
  const std::vector<Statement>& statements_ = contract_.statements;
  const Model& model_;
  const Invocation& invocation_;
  using Told = std::pair<std::string, ToldDisproof>;
  std::vector<Told> told_;
  std::string stories_;
};

}  // namespace

ExitCode publish(proving::Proof proof, const proving::Contract& contract, const Model& model,
                 const Invocation& invocation, const Output& output) {
  const ProofReport report(std::move(proof), contract, model, invocation, output);
  write_then_print(
      [&] {
        if (output.junit) write_file(*output.junit, junit_xml(std::array{report.as_test_suite()}));
      },
      [&] { output.json ? print_json(report.as_json()) : print(report.as_text()); });
  return report.exit_code();
}

}  // namespace beegees::report
