#include "checker/report/replay_report.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/report/terminal.hpp"
#include "traces/io/text.hpp"
#include "traces/story/narration.hpp"
#include "traces/story/summary.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

using Json = nlohmann::ordered_json;
using Results = std::vector<PropertyResult>;

/// A property is violated if any run breaks it, and holds if none does and any tests it.
Results merge_results(Results merged, const Results& results) {
  for (const PropertyResult& result : results) {
    const auto known = std::ranges::find(merged, result.property, &PropertyResult::property);
    if (known == merged.end()) {
      merged.push_back(result);
      continue;
    }
    const std::uint64_t tests = known->tests + result.tests;
    if (known->verdict != Verdict::violated) {
      const View views = std::max(known->views, result.views);
      if (result.verdict != Verdict::vacuous) *known = result;
      if (result.verdict != Verdict::violated) known->views = views;
    }
    known->tests = tests;
  }
  return merged;
}

bool is_untold(const PropertyResult& result) {
  return result.verdict == Verdict::violated && result.story.empty();
}

Json breaches_as_json(const Account& account) {
  Json breaches = Json::array();
  if (!account.conformance) return breaches;
  for (const Account::Breach& breach : account.conformance->breaches) {
    breaches.push_back({{"name", breach.clause},
                        {"statement", breach.statement},
                        {"event", breach.step + 1},
                        {"instance", breach.instance},
                        {"cause", breach.is_cause}});
  }
  return breaches;
}

std::string outcome_in_brief(const Account& account) {
  std::vector<std::string> violations;
  for (const Account::Outcome& outcome : account.outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    violations.push_back(fmt::format("{} in view {}", outcome.property, outcome.views));
  }
  if (!violations.empty())
    return coloured("violates", TextColour::red) + " " + list_in_words(violations);
  std::string fine = coloured("no violation", TextColour::green);
  if (!account.attack_failed()) return fine;
  return fine + "; the attack no longer works" +
         (account.stopped.empty() ? "" : ": " + printable(account.stopped));
}

}  // namespace

void ReplayReport::add(Suite& suite, const ReplayedRun& run) {
  const Account& account = run.account;
  const bool violates = account.first_violation() != nullptr;
  const bool is_shown = entries_.empty() || (violates && !entries_[shown_].violates);
  const bool is_verbose = form_ == Form::verbose_text;
  const Results results(account.outcomes.begin(), account.outcomes.end());
  Results merged = merge_results(suite.results, results);
  const bool is_news = std::ranges::any_of(merged, is_untold);
  if (run.explain && (is_shown || is_verbose || is_news)) run.explain(is_verbose);

  const std::string story = is_news || (is_shown && form_ == Form::text) ? narrate(account) : "";
  for (PropertyResult& result : merged) {
    if (is_untold(result)) result.story = story;
  }
  suite.results = std::move(merged);
  states_ += account.step_count() + 1;

  Json details;
  if (form_ == Form::json) {
    details = {{"file", suite.name},
               {"protocol", account.heading.protocol},
               {"mutations", account.heading.mutations},
               {"properties", results_as_json(results)}};
    if (run.scenario) details["scenario"] = *run.scenario;
    if (run.add_json) run.add_json(details);
    if (!account.departure.empty()) details["departure"] = account.departure;
    if (!account.stopped.empty()) details["stopped"] = account.stopped;
    if (account.attack_failed()) details["note"] = "the attack no longer works";
    if (account.is_as_recorded) details["note"] = correction_in_words(account.heading);
  }
  if (is_shown) {
    shown_ = entries_.size();
    broken_clauses_ = breaches_as_json(account);
  }
  const std::string label =
      printable(suite.name) + (run.scenario ? fmt::format(", scenario {}", *run.scenario) : "");
  entries_.push_back(
      {label,
       outcome_in_brief(account) + (account.is_as_recorded
                                        ? ", as recorded under rules that have been corrected since"
                                        : ""),
       std::move(details), violates, is_verbose ? narrate_in_full(account) : story});
}

Json ReplayReport::json(std::span<const Suite> suites) const {
  Results results;
  double seconds = 0;
  Json errors = Json::array();
  for (const Suite& suite : suites) {
    results = merge_results(std::move(results), suite.results);
    seconds += suite.seconds;
    if (!suite.error.empty()) errors.push_back(suite.error);
  }
  Json report = entries_[shown_].details;
  report["properties"] = results_as_json(results);
  report["broken_clauses"] = broken_clauses_;
  report["states"] = states_;
  report["seconds"] = seconds;
  if (!errors.empty()) report["errors"] = errors;
  if (entries_.size() > 1 || suites.size() > 1) {
    Json& replays = report["replays"] = Json::array();
    for (const Entry& entry : entries_) replays.push_back(entry.details);
  }
  return report;
}

/// One run is told in full. Several get a line each, and then the first violation is told. A
/// verbose report tells them all.
std::string ReplayReport::text(std::span<const Suite> suites, const Expectation& expected) const {
  std::string text;
  if (entries_.size() == 1 && suites.size() == 1) {
    text = entries_.front().story;
  } else if (form_ == Form::verbose_text) {
    for (const Entry& entry : entries_)
      text += fmt::format("{}{}\n{}", text.empty() ? "" : "\n", entry.label, entry.story);
  } else {
    for (const Entry& entry : entries_) text += fmt::format("{}: {}\n", entry.label, entry.brief);
    if (entries_[shown_].violates && suites.size() == 1) {
      text += fmt::format("\n{}\n{}", entries_[shown_].label, entries_[shown_].story);
    }
  }
  Results results;
  for (const Suite& suite : suites) results = merge_results(std::move(results), suite.results);
  text += "\n" + results_as_text(results, suites.size() == 1 ? expected : Expectation{});
  for (const Suite& suite : suites) {
    const ExitCode code = exit_code_of({&suite, 1}, expected);
    if (code == ExitCode::success || code == ExitCode::bad_input) continue;
    text += fmt::format("Reproduce: {}\n", printable(suite.reproduce));
  }
  return text;
}

void ReplayReport::print(std::span<const Suite> suites, const Expectation& expected) const {
  if (!entries_.empty())
    form_ == Form::json ? print_json(json(suites)) : report::print(text(suites, expected));
}

}  // namespace beegees::report
