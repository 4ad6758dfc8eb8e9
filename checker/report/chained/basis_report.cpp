#include "checker/report/chained/basis_report.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/report/chained/telling.hpp"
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
  if (!protocol.summarizes()) {
    notes.emplace_back(
        "Note: without sketch and outlook, states differ in every bit. To get depth back, add "
        "both");
  } else if (audit.assumptions.promises.parent_floor == Promises::Floor::none) {
    notes.emplace_back(
        "Note: a block on any old parent may get votes, so no block is forgotten. To get depth "
        "back, "
        "hold the parent to a quorum's reports, or to the sketch's lock");
  }
  return notes;
}

/// Returns how many of its assumptions stand.
std::size_t add_lines(const PropertyAudit& audit, std::vector<std::string>& lines) {
  const std::string name = printable(audit.property);
  std::size_t confirmed = 0;
  for (const PropertyAssumption& assumption : audit.assumptions) {
    if (assumption.refutation) {
      lines.push_back(
          fmt::format("Withdrawn: {}:{}: {}", name, assumption.name, *assumption.refutation));
    } else {
      ++confirmed;
    }
  }
  if (audit.relies_on_filter) {
    lines.push_back(
        fmt::format("Note: {} declares outcomes, so it is told only of honest leaders' proposals "
                    "after GST. Told "
                    "of all, it is violated; leave out observes to get them",
                    name));
  }
  return confirmed;
}

void add_json(const PropertyAudit& audit, nlohmann::ordered_json& json) {
  for (const PropertyAssumption& assumption : audit.assumptions) {
    nlohmann::ordered_json entry{{"name", fmt::format("{}:{}", audit.property, assumption.name)},
                                 {"status", assumption.refutation ? "withdrawn" : "confirmed"},
                                 {"kind", assumption.is_premise ? "premise" : "shortcut"},
                                 {"statement", assumption.statement},
                                 {"tests", audit.runs},
                                 {"property", audit.property}};
    if (assumption.refutation) entry["explanation"] = *assumption.refutation;
    json["assumptions"].push_back(std::move(entry));
  }
  auto& reads = json["reads"][std::string(audit.property)] = nlohmann::ordered_json::array();
  for (const Read read : audit.reads.list()) reads.push_back(name_of(read));
}

}  // namespace

BasisReport::BasisReport(const CheckResult& result, const Model& model, const Output& output)
    : audit_(result.audit),
      property_audits_(result.property_audits),
      cross_check_(result.cross_check),
      notes_(notes_on_depth(result, *model.protocol)) {
  for (const auto& [info, tests, refutation] : audit_.entries) {
    if (!refutation) continue;
    witness_files_[info->id] =
        save_witness(model, refutation->run, std::string(info->name),
                     fmt::format("Refutes {}: {}.", info->name, refutation->explanation), output);
  }
  if (!cross_check_.missed) return;
  missed_file_ = save_witness(model, *cross_check_.missed, "missed-state",
                              "Ends in a state that the search did not reach.", output);
}

std::vector<std::string> BasisReport::lines() const {
  std::vector<std::string> lines;
  if (audit_.entries.empty()) return lines;
  for (const auto& [info, tests, refutation] : audit_.entries) {
    if (!refutation) continue;
    lines.push_back(fmt::format("Withdrawn: {}: {}{}", info->name,
                                printable(refutation->explanation),
                                in_file(witness_files_.at(info->id))));
    lines.push_back(fmt::format("  To get it back, {}", info->advice));
  }
  lines.insert(lines.end(), notes_.begin(), notes_.end());
  std::size_t confirmed = audit_.entries.size() - witness_files_.size();
  for (const PropertyAudit& audit : property_audits_) confirmed += add_lines(audit, lines);
  if (cross_check_.missed)
    lines.push_back("Missed: a state that a random run reaches" + in_file(missed_file_));
  lines.push_back(fmt::format("Rests on {}, audited in {}", count_in_words(confirmed, "assumption"),
                              count_in_words(audit_.trials, "trial")));
  if (cross_check_.runs > 0)
    lines.back() += ", and on " + count_in_words(cross_check_.runs, "random run");
  return lines;
}

void BasisReport::add_to(nlohmann::ordered_json& json) const {
  constexpr std::array kinds{"premise", "shortcut", "promise"};
  auto& assumptions = json["assumptions"] = nlohmann::ordered_json::array();
  for (const auto& [info, tests, refutation] : audit_.entries) {
    nlohmann::ordered_json entry{{"name", info->name},
                                 {"status", refutation ? "withdrawn" : "confirmed"},
                                 {"kind", kinds.at(static_cast<std::size_t>(info->kind))},
                                 {"statement", info->statement},
                                 {"tests", tests}};
    if (refutation) {
      entry["explanation"] = refutation->explanation;
      entry["advice"] = info->advice;
      if (const std::string& file = witness_files_.at(info->id); !file.empty())
        entry["trace"] = file;
    }
    assumptions.push_back(std::move(entry));
  }
  for (const PropertyAudit& audit : property_audits_) add_json(audit, json);
  json["open_views"] = audit_.assumptions.has_open_views;
  json["audit_trials"] = audit_.trials;
  json["cross_check"] = {{"runs", cross_check_.runs},
                         {"states", cross_check_.states},
                         {"missed", cross_check_.missed.has_value()}};
  if (!missed_file_.empty()) json["cross_check"]["trace"] = missed_file_;
}

}  // namespace beegees::report
