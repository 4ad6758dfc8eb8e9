#include "checker/report/basis_report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "traces/io/text.hpp"
#include "traces/wording.hpp"

namespace beegees::report {
namespace {

std::string in_file(const std::string& file) {
  return file.empty() ? "" : fmt::format(" ({})", printable(file));
}

}  // namespace

BasisReport::BasisReport(const CheckResult& result, const Model& model, const Output& output)
    : audit_(result.audit), cross_check_(result.cross_check) {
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
  }
  if (cross_check_.missed)
    lines.push_back("Missed: a state that a random run reaches" + in_file(missed_file_));
  lines.push_back(
      fmt::format("Rests on {}, audited in {}",
                  count_in_words(audit_.entries.size() - witness_files_.size(), "assumption"),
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
      if (const std::string& file = witness_files_.at(info->id); !file.empty())
        entry["trace"] = file;
    }
    assumptions.push_back(std::move(entry));
  }
  json["audit_trials"] = audit_.trials;
  json["cross_check"] = {{"runs", cross_check_.runs},
                         {"states", cross_check_.states},
                         {"missed", cross_check_.missed.has_value()}};
  if (!missed_file_.empty()) json["cross_check"]["trace"] = missed_file_;
}

}  // namespace beegees::report
