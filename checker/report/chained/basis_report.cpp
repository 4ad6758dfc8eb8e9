#include "checker/report/chained/basis_report.hpp"

#include <fmt/format.h>

#include "checker/fuzz/fuzz.hpp"
#include "checker/model/actor.hpp"
#include "checker/report/chained/telling.hpp"
#include "checker/report/ranges_report.hpp"
#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

std::string in_file(const std::string& file) {
  return file.empty() ? "" : fmt::format(" ({})", printable(file));
}

/// What makes the search longer than it could be, or narrower than it seems.
std::vector<std::string> notes_on_depth(const CheckResult& result, const Protocol& protocol) {
  std::vector<std::string> notes;
  const Audit& audit = result.audit;
  const auto uses = [&](Assumption assumption) {
    return std::ranges::any_of(audit.entries,
                               [&](const auto& entry) { return entry.info->id == assumption; });
  };
  if (uses(Assumption::restarts_add_nothing) && !protocol.defines_restart())
    notes.emplace_back(
        "Note: the protocol has no restart function, so all its state survives a restart");
  if (!uses(Assumption::current_leader_only)) return notes;  // The engine is not `views`.
  if (audit.assumptions.has_open_views) {
    notes.emplace_back(
        "Note: replicas act on mail of other views, so the search leaves some runs to the fuzzer, "
        "such as those in which a later view's block or QC moves a replica on");
  }
  if (!protocol.summarizes()) {
    notes.emplace_back(
        "Note: without sketch and outlook, states differ in every bit. To get depth back, add "
        "both");
  } else if (audit.assumptions.promises.parent_floor == Promises::Floor::none) {
    notes.emplace_back(
        "Note: a block on any old parent may get votes, so no block is forgotten. To get depth "
        "back, hold the parent to a quorum's reports, or to the sketch's lock");
  }
  return notes;
}

std::string place_in_words(const Place& place) {
  if (place.kind == Place::Kind::later_view) return "in view " + number_in_words(place.amount);
  if (place.kind == Place::Kind::more_replicas)
    return "with " + count_in_words(place.amount, "replica");
  if (place.kind == Place::Kind::more_restarts)
    return "after " + count_in_words(place.amount, "restart");
  return fmt::format("with {} in a view", count_in_words(place.amount, "block"));
}

nlohmann::ordered_json tell_beyond_bounds(const AuditedAssumption& assumption, const Model& model,
                                          const Output& output, Basis& basis) {
  const std::string name(assumption.info->name);
  const Refutation& found = *assumption.beyond_bounds;
  const std::string place = place_in_words(found.place);
  const std::string file = save_witness(
      model, found.run, name, fmt::format("Refutes {}: {}.", name, found.explanation), output);
  basis.lines.push_back(fmt::format("Beyond the bounds: {} fails {}: {}{}", name, place,
                                    printable(found.explanation), in_file(file)));
  nlohmann::ordered_json json{{"where", place}, {"explanation", found.explanation}};
  if (!file.empty()) json["trace"] = file;
  return json;
}

void add_assumptions(const Audit& audit, const Model& model, const Output& output, Basis& basis) {
  constexpr std::array kinds{"premise", "shortcut", "promise"};
  auto& assumptions = basis.json["assumptions"] = nlohmann::ordered_json::array();
  for (const AuditedAssumption& assumption : audit.entries) {
    const auto& [info, tests, refutation, beyond_bounds] = assumption;
    auto& entry = assumptions.emplace_back();
    entry = {{"name", info->name},
             {"status", refutation ? "withdrawn" : "confirmed"},
             {"kind", kinds.at(static_cast<std::size_t>(info->kind))},
             {"statement", info->statement},
             {"tests", tests}};
    if (beyond_bounds)
      entry["beyond_bounds"] = tell_beyond_bounds(assumption, model, output, basis);
    if (!refutation) continue;
    const std::string file =
        save_witness(model, refutation->run, std::string(info->name),
                     fmt::format("Refutes {}: {}.", info->name, refutation->explanation), output);
    entry["explanation"] = refutation->explanation;
    entry["advice"] = info->advice;
    if (!file.empty()) entry["trace"] = file;
    basis.lines.push_back(fmt::format("Withdrawn: {}: {}{}", info->name,
                                      printable(refutation->explanation), in_file(file)));
    basis.lines.push_back(fmt::format("  To get it back, {}", info->advice));
  }
}

void add_assumptions(const PropertyAudit& audit, Basis& basis) {
  const std::string name = printable(audit.property);
  for (const PropertyAssumption& assumption : audit.assumptions) {
    auto& entry = basis.json["assumptions"].emplace_back();
    entry = {{"name", fmt::format("{}:{}", audit.property, assumption.name)},
             {"status", assumption.refutation ? "withdrawn" : "confirmed"},
             {"kind", assumption.is_premise ? "premise" : "shortcut"},
             {"statement", assumption.statement},
             {"tests", audit.runs},
             {"property", audit.property}};
    if (!assumption.refutation) continue;
    entry["explanation"] = *assumption.refutation;
    basis.lines.push_back(
        fmt::format("Withdrawn: {}:{}: {}", name, assumption.name, *assumption.refutation));
  }
  if (audit.relies_on_filter) {
    basis.lines.push_back(
        fmt::format("Note: {} declares outcomes, so it is told only of honest leaders' proposals "
                    "after GST. Told of all, it is violated; leave out observes to get them",
                    name));
  }
  if (audit.differs_in_late_views) {
    basis.lines.push_back(fmt::format(
        "Beyond the bounds: {} depends on more in late views, such as on their numbers", name));
    basis.json["differs_in_late_views"].push_back(audit.property);
  }
  auto& reads = basis.json["reads"][std::string(audit.property)] = nlohmann::ordered_json::array();
  for (const Read read : audit.reads.list()) reads.push_back(name_of(read));
}

}  // namespace

Basis basis_of(const CheckResult& result, const Model& model, const Output& output) {
  const Audit& audit = result.audit;
  const CrossCheck& cross_check = result.cross_check;
  Basis basis;
  auto& [lines, json] = basis;
  add_assumptions(audit, model, output, basis);
  std::ranges::move(notes_on_depth(result, *model.protocol), std::back_inserter(lines));
  for (const PropertyAudit& of_property : result.property_audits)
    add_assumptions(of_property, basis);

  json["open_views"] = audit.assumptions.has_open_views;
  json["audit_trials"] = audit.trials;
  json["audit_reached"] = ranges_as_json(audit.reached);
  const Ranges told = result.property_audits.empty() ? Ranges{} : result.property_audits[0].reached;
  json["property_audit_reached"] = ranges_as_json(told);
  json["cross_check"] = {{"runs", cross_check.runs},
                         {"states", cross_check.states},
                         {"missed", cross_check.missed.has_value()}};
  if (cross_check.missed) {
    const std::string file = save_witness(model, *cross_check.missed, "missed-state",
                                          "Ends in a state that the search did not reach.", output);
    lines.push_back("Missed: a state that a random run reaches" + in_file(file));
    if (!file.empty()) json["cross_check"]["trace"] = file;
  }

  std::size_t confirmed = 0;
  for (const auto& entry : json["assumptions"])
    confirmed += entry["status"] == "confirmed" ? 1U : 0U;
  lines.push_back(fmt::format("Rests on {}, audited in {}", count_in_words(confirmed, "assumption"),
                              count_in_words(audit.trials, "trial")));
  if (cross_check.runs > 0)
    lines.back() += ", and on " + count_in_words(cross_check.runs, "random run");
  std::ranges::move(ranges_in_words("The audit reached", audit.reached), std::back_inserter(lines));
  if (!told.empty())
    std::ranges::move(ranges_in_words("That of the properties reached", told),
                      std::back_inserter(lines));
  if (audit.entries.empty()) lines.clear();
  json["long_runs"] = long_runs_as_json(result.long_runs);
  if (result.long_runs.untimed.runs > 0)
    lines.push_back("Looked beyond the bounds in " + long_runs_in_words(result.long_runs));
  return basis;
}

std::string long_runs_in_words(const LongRuns& played) {
  const auto in_words = [](const LongRuns::Played& kind, std::string_view noun) {
    std::string count = count_in_words(kind.runs, noun);
    if (kind.runs == 0) return count;
    return fmt::format("{} (up to {} views; {}{} replicas)", count, kind.views,
                       kind.replicas > min_replicas ? "up to " : "", kind.replicas);
  };
  return in_words(played.untimed, "run") + ", and " + in_words(played.timed, "timed run");
}

nlohmann::ordered_json long_runs_as_json(const LongRuns& played) {
  const auto as_json = [](const LongRuns::Played& kind) -> nlohmann::ordered_json {
    return {{"runs", kind.runs}, {"views", kind.views}, {"replicas", kind.replicas}};
  };
  return {{"untimed", as_json(played.untimed)}, {"timed", as_json(played.timed)}};
}

void note_need_for_synchronizer(SearchReport& report, const Model& model, std::size_t replicas) {
  const auto is_passed_liveness = [&](const Property* property) {
    const auto own = std::ranges::find(report.results, property->name, &PropertyResult::property);
    return may_need_gst(*property) && own != report.results.end() &&
           (own->verdict == Verdict::holds || own->verdict == Verdict::not_found);
  };
  const bool is_needed = std::ranges::any_of(model.properties, is_passed_liveness) &&
                         !synchronizes_own_views(*model.protocol, replicas);
  if (is_needed) report.summary.emplace(report.summary.begin(), synchronizer_note);
  report.add_json = [is_needed, others = std::move(report.add_json)](nlohmann::ordered_json& json) {
    others(json);
    json["needs_synchronizer"] = is_needed;
  };
}

}  // namespace beegees::report
