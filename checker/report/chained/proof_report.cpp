#include "checker/report/chained/proof_report.hpp"

#include <map>
#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/replay/recorder.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/junit.hpp"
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

std::set<std::size_t> sizes_of(const proving::Sample& sample) {
  return {sample.replicas.begin(), sample.replicas.end()};
}

std::string sample_in_words(const proving::Sample& sample, std::string_view noun) {
  std::vector<std::string> sizes;
  for (const std::size_t size : sizes_of(sample)) sizes.push_back(std::to_string(size));
  return fmt::format("{} (up to {} views; {} replicas)", count_in_words(sample.runs, noun),
                     sample.views, list_in_words(sizes));
}

nlohmann::ordered_json sample_as_json(const proving::Sample& sample) {
  return {{"runs", sample.runs}, {"replicas", sizes_of(sample)}, {"views", sample.views}};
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
  for (const Action& action : run.actions) world.attempt(action);
  return std::move(recorder).finish(world).trace;
}

ToldDisproof tell_disproof(const Model& model, const Statement& clause,
                           const proving::Disproof& disproof) {
  const Trace trace = trace_of_what_fits(model, disproof.run);
  const Setup& setup = disproof.run.setup;
  std::string story = fmt::format(
      "Of {}, only {} {} the rules.\n", count_in_words(setup.config.replicas, "replica"),
      replicas_in_words(setup.honest()), setup.honest().size() == 1 ? "follows" : "follow");
  for (const ToldStep& step : transcript_of(trace, /*with_deliveries=*/false)) {
    story += "  " + printable(step.headline) + "\n";
    for (const Note& note : step.notes) story += "    " + printable(note.text) + "\n";
  }

  const BlockNamer names = std::bind_front(&Trace::name_of, &trace);
  std::vector<std::string> values;
  values.reserve(disproof.bindings.size());
  for (const auto& [name, thing] : disproof.bindings)
    values.push_back(fmt::format("{} = {}", name, proving::thing_in_words(thing, names)));
  const std::string explanation = fmt::format("\"{}\" is false{}{}", clause.summary,
                                              values.empty() ? "" : " for ", list_in_words(values));
  return {story + printable(explanation) + ".\n", explanation};
}

class ProofReport {
 public:
  ProofReport(proving::Proof proof, const proving::Contract& contract, const Model& model,
              const Invocation& invocation, const Output& output)
      : proof_(std::move(proof)), contract_(contract), model_(model), invocation_(invocation) {
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const std::optional<proving::Disproof>& disproof = proof_.statements[i].disproof;
      if (!disproof) continue;
      const std::string& name = statements_[i].name;
      ToldDisproof& told = told_[i] = tell_disproof(model, statements_[i], *disproof);
      told.file = save_witness(model, disproof->run, name,
                               fmt::format("Breaks {}: {}.", name, told.explanation), output,
                               stories_.empty());
      stories_ += story_as_text("Broken: " + name, told.story, told.file, invocation);
    }
    for (proving::ClaimResult& claim : proof_.claims) {
      if (claim.violation)
        stories_ += tell_and_save(*claim.violation, subject_of(model), invocation, output, false);
    }
  }

  ExitCode exit_code() const {
    if (proof_.has_disproof()) return ExitCode::violation;
    return proof_.proves_all() ? ExitCode::success : ExitCode::inconclusive;
  }

  std::string as_text() const {
    std::string text = stories_;
    text += printable(title()) + "\n" + clauses_as_text() + lemmas_as_text() + "Claims\n";
    for (const proving::ClaimResult& claim : proof_.claims) {
      text +=
          row(claim.statement, verdict_of(claim),
              claim.obstacle.empty() ? "for any number of replicas and views, if the clauses hold"
                                     : "because " + obstacle_in_words(claim));
    }
    text += fmt::format(
        "\nThe lemmas have no bound. The clauses were tested, not proved, in\n  {}, and\n  {}\n",
        sample_in_words(proof_.played.hostile, "hostile one-replica run"),
        sample_in_words(proof_.played.whole, "whole fuzzed run"));
    text += fmt::format("Done in {:.2f} s\n", proof_.seconds);
    if (!proof_.cut_short.empty()) text += fmt::format("Cut short: {}\n", proof_.cut_short);
    if (proof_.has_disproof())
      text += fmt::format("Reproduce: {}\n", printable(invocation_.line()));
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
      if (!claim.obstacle.empty()) entry["explanation"] = obstacle_in_words(claim);
      if (claim.violation && !claim.violation->trace_file.empty())
        entry["trace"] = claim.violation->trace_file;
    }
    for (std::size_t i = 0; i < statements_.size(); ++i)
      json[statements_[i].is_clause() ? "clauses" : "lemmas"].push_back(statement_as_json(i));
    json["hostile_runs"] = sample_as_json(proof_.played.hostile);
    json["whole_runs"] = sample_as_json(proof_.played.whole);
    if (!proof_.cut_short.empty()) json["cut_short"] = proof_.cut_short;
    json["reproduce"] = invocation_.line();
    return json;
  }

  TestSuite as_test_suite() const {
    TestSuite suite{title(), invocation_.question(), {}, proof_.seconds};
    const std::string reproduce = "Reproduce: " + printable(invocation_.line()) + "\n";
    for (const proving::ClaimResult& claim : proof_.claims) {
      const char* problem = proof_.has_disproof() ? "failure" : "error";
      const bool is_proved = claim.obstacle.empty();
      suite.tests.push_back({statements_[claim.statement].name, is_proved ? "" : problem,
                             is_proved ? "proved" : "unproved, because " + obstacle_in_words(claim),
                             (claim.violation ? claim.violation->story : "") + reproduce});
    }
    for (const auto& [i, told] : told_) {
      suite.tests.push_back(
          {statements_[i].name, "failure", told.explanation,
           story_as_text("Broken", told.story, told.file, invocation_) + reproduce});
    }
    return suite;
  }

 private:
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

  static std::string obstacle_in_words(const proving::ClaimResult& claim) {
    if (!claim.violation) return claim.obstacle;
    return fmt::format("{}; a run violates it in view {}", claim.obstacle, claim.violation->views);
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
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      if (statements_[i].is_clause()) continue;
      const StatementResult& result = proof_.statements[i];
      ++all;
      proved += result.stands ? 1 : 0;
      if (!result.stands && !result.detail.empty())
        open += row(i, verdict_of(i), "because " + result.detail);
    }
    const bool skips = proved < all && proof_.has_disproof();
    return fmt::format("Lemmas: {} of {} proved{}\n{}", proved, all,
                       skips ? "; those of a claim with a broken clause are not tried" : "", open);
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
    }
    if (!result.detail.empty()) entry[result.stands ? "solver" : "explanation"] = result.detail;
    if (const auto told = told_.find(i); told != told_.end()) {
      entry["explanation"] = told->second.explanation;
      if (!told->second.file.empty()) entry["trace"] = told->second.file;
    }
    return entry;
  }

  proving::Proof proof_;
  const proving::Contract& contract_;
  const std::vector<Statement>& statements_ = contract_.statements;
  const Model& model_;
  const Invocation& invocation_;
  std::map<std::size_t, ToldDisproof> told_;  // by statement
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
