#include <algorithm>

#include <fmt/format.h>

#include "checker/check/job.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/support/machine.hpp"
#include "traces/io/names.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

// How long a search goes on once it cannot change the exit code.
constexpr Seconds patience_for_shorter_runs{10};
constexpr Seconds patience_for_other_verdicts{30};

/// Puts the audit, the search and the random runs together into verdicts.
class Checker {
 public:
  /// `model` is the job's.
  Checker(const CheckJob& job, Model& model) : job_(job), model_(model) {
    for (const Property* property : properties_)
      result_.results.push_back(result_of(*property, {}, Extent::cut_short, 0));
    sampled_ = result_.results;
  }

  CheckResult run() && {
    std::optional<PropertyResult> no_crash;  // if a replica dies
    try {
      run_audit();
      run_property_audit();
      if (job_.options.plays_random_runs && is_widened()) take(try_first(job_, !doubt_.empty()));
      const std::shared_ptr<const search::KeyStore> keys = run_search();
      if (job_.options.plays_random_runs && !is_settled()) {
        job_.require_time();
        take(cross_check(job_, result_.states, cross_check_.runs,
                         can_compare_states() ? keys.get() : nullptr));
      }
      if (job_.options.long_runs > 0) run_long_runs();
    } catch (const CutShort& reason) {
      // How far the search got is still worth knowing, but nothing may hold by it.
      is_cross_checked_ = false;
      if (result_.cut_short.empty()) result_.cut_short = reason.what();
    } catch (const FatalRun& fatal) {
      no_crash = *fatal.no_crash;
    } catch (const RulesDied& death) {
      no_crash = unexplained_death(death);
    }
    if (no_crash && !no_crash->counterexample) look_again_for(*no_crash);
    if (has_death_on_any_rank(no_crash.has_value())) is_cross_checked_ = false;
    conclude();
    add_violations_beyond_bounds();
    conclude_no_crash(no_crash);
    result_.audit = std::move(audit_);
    result_.property_audits = std::move(job_.property_audits);
    result_.cross_check = std::move(cross_check_);
    result_.seconds = job_.budget.elapsed().count();
    result_.peak_memory_bytes = peak_resident_memory();
    return std::move(result_);
  }

 private:
  /// Random runs have found so much that a smaller search will do.
  struct Replan {};

  bool bears_on_job(const AssumptionInfo& info) const {
    return (info.has(AssumptionInfo::binds_messages) || job_.options.engine == Engine::views) &&
           (!info.has(AssumptionInfo::needs_adversary) || job_.bounds.byzantine > 0);
  }

  void run_audit() {
    const Audit* given = job_.options.audit;
    Bounds audited = job_.bounds;
    audited.views = audited.views.value_or(longest_audit_trial);
    Audit found = given != nullptr ? *given : audit(job_.model, audited, job_.limits());
    job_.require_time();
    audit_ = std::move(found);
    job_.assumptions = audit_.assumptions;
    if (!audit_.leads.empty() && job_.options.plays_random_runs) {
      follow_up_deaths(model_, job_.bounds, audit_.leads, job_.limits());
      job_.require_time();
    }
    std::erase_if(audit_.entries, [&](const auto& entry) { return !bears_on_job(*entry.info); });
    std::vector<std::string> premises;
    for (const auto& [info, tests, refutation, beyond_bounds] : audit_.entries) {
      if (!refutation) continue;
      job_.focus.push_back(refutation->departure);
      if (info->kind == AssumptionInfo::Kind::premise) premises.emplace_back(info->name);
    }
    if (!premises.empty()) {
      doubt_ = fmt::format("without the assumption{} {}, the search leaves runs out",
                           premises.size() > 1 ? "s" : "", list_in_words(premises));
    }
    if (!job_.assumptions.hold(Assumption::deterministic))
      throw CutShort("no run of these rules can be replayed");
  }

  void run_property_audit() {
    const auto& given = job_.options.property_audits;
    auto found = given.valid()
                     ? given.get()
                     : property_audits_for(model_, job_.bounds, job_.options.engine, job_.limits());
    job_.require_time();
    job_.property_audits = std::move(found);
    job_.assumptions.reads = {};
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      const PropertyAudit& audit = job_.property_audits[i];
      job_.assumptions.reads.add(audit.reads);
      if (audit.needs_history) model_.keeps_history_for |= std::uint64_t{1} << i;
      if (!audit.costly_read.empty()) {
        job_.warn(fmt::format("{} depends on {}, which makes the search far longer", audit.property,
                              audit.costly_read));
      }
    }
    fit_to_checkpoint(job_);
  }

  /// Why the search cannot show that the property holds, or empty.
  std::string doubt_about(std::size_t property) const {
    if (!doubt_.empty() || job_.property_audits.empty()) return doubt_;
    const PropertyAssumption* premise = job_.property_audits[property].withdrawn_premise();
    if (premise == nullptr) return "";
    return fmt::format("without the assumption {}:{}, the search leaves runs out",
                       properties_[property]->name, premise->name);
  }

  /// How many of the properties are in doubt, or violated by a random run.
  std::size_t unprovable() const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      if (has_counterexample(sampled_[i]) || !doubt_about(i).empty()) ++count;
    }
    return count;
  }

  /// Whether the search lacks reductions that make it short.
  bool is_widened() const {
    return !job_.focus.empty() || job_.assumptions.promises.parent_floor == Promises::Floor::none ||
           !job_.are_properties_as_declared() ||
           job_.assumptions.reads.has(Read::names, Read::details);
  }

  std::shared_ptr<const search::KeyStore> run_search() {
    Bounds bounds = job_.bounds;
    SearchControl control;

    // What is saved or drawn has to be the whole search.
    if (!job_.options.checkpoint && job_.options.graph == nullptr) {
      if (are_all_violated()) {
        bounds.views = std::ranges::max(sampled_, {}, &PropertyResult::views).views - 1;
        if (bounds.views == 0) return {};
      }
      if (const auto more = patience()) control.patience = job_.budget.elapsed() + *more;
      if (job_.options.plays_random_runs && unprovable() == 0) {
        control.on_forecast = [&](double states) {
          take(try_early(job_, states, cross_check_.runs));
          if (are_all_violated() || patience()) throw Replan();
        };
      }
    }
    SearchOutcome outcome;
    try {
      outcome = search_deepening(job_, bounds, control);
    } catch (const Replan&) {
      return run_search();
    }
    result_ = std::move(outcome.result);
    return std::move(outcome.keys);
  }

  std::optional<Seconds> patience() const {
    if (job_.options.limits.max_time || !is_exit_settled()) return std::nullopt;
    if (unprovable() == properties_.size()) return patience_for_shorter_runs;
    return is_widened() ? std::optional(patience_for_other_verdicts) : std::nullopt;
  }

  bool are_all_violated() const {
    return !sampled_.empty() && std::ranges::all_of(sampled_, has_counterexample);
  }

  /// Whether the check fails, or finds what was expected, whatever the search may add.
  bool is_exit_settled() const {
    const auto& expected = job_.options.expected_violation;
    if (!expected) return unprovable() > 0;
    return std::ranges::any_of(sampled_, [&](const PropertyResult& result) {
      return has_counterexample(result) && same_name(*expected, result.property);
    });
  }

  bool is_settled() const {
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      if (!is_shown_by_run(result_.results[i], *properties_[i]) &&
          !is_shown_by_run(sampled_[i], *properties_[i]))
        return false;
    }
    return true;
  }

  bool can_compare_states() const {
    // What any other property remembers of a random run need not be in a state of the search.
    return job_.options.engine == Engine::views && doubt_.empty() &&
           job_.properties_keep_their_premises() &&
           (result_.closed || result_.views == job_.bounds.views);
  }

  void take(Sampling sampling) {
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      if (!is_shown_by_run(sampled_[i], *properties_[i]))
        sampled_[i] = std::move(sampling.results[i]);
    }
    sampling.summary.runs += cross_check_.runs;
    cross_check_ = std::move(sampling.summary);
    if (cross_check_.missed) doubt_ = "a random run reaches a state that the search did not";
    if (!sampling.cut_short.empty()) throw CutShort(sampling.cut_short);
  }

  void run_long_runs() {
    std::vector<const Property*> standing;
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      if (!has_counterexample(result_.results[i]) && !has_counterexample(sampled_[i]))
        standing.push_back(properties_[i]);
    }
    result_.long_runs = look_beyond_bounds(job_, std::move(standing));
    if (const std::string& why = result_.long_runs.cut_short; !why.empty())
      job_.warn("the runs beyond the bounds were cut short: " + why);
    // A long run may shrink to one that the search should have found.
    std::erase_if(result_.long_runs.violations, [&](const PropertyResult& violation) {
      const auto own = std::ranges::find(sampled_, violation.property, &PropertyResult::property);
      if (own == sampled_.end() || !is_within_bounds(violation)) return false;
      *own = violation;
      return true;
    });
  }

  bool is_within_bounds(const PropertyResult& violation) const {
    return has_counterexample(violation) && !violation.is_timing_failure &&
           violation.views <= job_.bounds.views.value_or(violation.views);
  }

  void add_violations_beyond_bounds() {
    std::vector<PropertyResult>& results = result_.results;
    for (PropertyResult& violation : std::exchange(result_.long_runs.violations, {})) {
      if (has_counterexample(violation) && !violation.is_timing_failure &&
          violation.property != synchrony_property().name) {
        // If the search has closed, it was wrong to take later views to be like those it saw.
        result_.closed = false;
        for (PropertyResult& result : results) result.for_any_views = false;
      }
      auto own = std::ranges::find(results, violation.property, &PropertyResult::property);
      // The search has not put it to the test.
      if (own == results.end())
        own = results.insert(own, {violation.property, Verdict::vacuous, result_.views});
      own->beyond_bounds = std::make_shared<PropertyResult>(std::move(violation));
    }
  }

  /// Gives the property the sample's result, if that shows more than the search's.
  void weigh_sample(std::size_t i) {
    PropertyResult& searched = result_.results[i];
    PropertyResult& sampled = sampled_[i];
    if (!is_shown_by_run(sampled, *properties_[i])) return;
    const bool agrees = is_shown_by_run(searched, *properties_[i]);
    if (agrees && (!sampled.counterexample || searched.views <= sampled.views)) return;
    if (doubt_about(i).empty() && (result_.closed || sampled.views <= result_.views)) {
      doubt_ =
          fmt::format("a random run decides {} in a way that the search missed", sampled.property);
    }
    sampled.tests += searched.tests;
    searched = std::move(sampled);
  }

  /// Why late views may not be like early ones for that property, or empty.
  std::string difference_in_late_views(std::size_t property) const {
    if (const AuditedAssumption* failing = audit_.failing_in_later_views()) {
      return fmt::format("{} fails in view {}", failing->info->name,
                         failing->beyond_bounds->place.amount);
    }
    if (!job_.property_audits[property].differs_in_late_views) return "";
    return fmt::format("{} depends on more in late views", properties_[property]->name);
  }

  // A search closes by taking late views to be like early ones.
  void claim_only_what_was_audited() {
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      PropertyResult& result = result_.results[i];
      const std::string difference = difference_in_late_views(i);
      if (difference.empty() || is_shown_by_run(result, *properties_[i])) continue;
      result.for_any_views = false;
      if (job_.bounds.views && properties_[i]->kind != PropertyKind::recurrence) continue;
      result = result_of(*properties_[i], {.tests = result.tests}, Extent::cut_short,
                         std::min(result_.views, longest_audit_trial));
      result_.cut_short = difference + ", so the views that were searched do not stand for all";
    }
  }

  void conclude() {
    if (result_.closed) claim_only_what_was_audited();
    for (std::size_t i = 0; i < properties_.size(); ++i) weigh_sample(i);
    if (!doubt_.empty()) {
      result_.views = 0;
      result_.closed = false;
      result_.cut_short.clear();
    }
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      PropertyResult& result = result_.results[i];
      const std::string doubt = doubt_about(i);
      result.is_shortest = result.counterexample && doubt.empty() &&
                           (result_.closed || result.views <= result_.views + 1);
      if (is_shown_by_run(result, *properties_[i]) || (doubt.empty() && is_cross_checked_))
        continue;
      result = result_of(*properties_[i], {.tests = result.tests}, Extent::cut_short,
                         doubt.empty() ? result_.views : 0);
      if (!doubt.empty()) result_.cut_short = doubt;
    }
  }

  /// For a death that no run has been found to show.
  void look_again_for(PropertyResult& no_crash) const try {
    follow_up_deaths(model_, job_.bounds, {}, job_.limits());
  } catch (const FatalRun& fatal) {
    no_crash = *fatal.no_crash;
  }

  /// Ranks play the same random runs, but the time may be up for one before it meets a death. It
  /// then takes this for a failure in its next `require_time`, and comes here too.
  bool has_death_on_any_rank(bool has_death) {
    const Bytes farewell = "a replica dies on another rank";
    while (std::ranges::count(job_.cluster.gather(farewell), farewell) !=
           static_cast<std::ptrdiff_t>(job_.cluster.size()))
      continue;
    if (!job_.cluster.on_any_rank(has_death)) return false;
    result_.cut_short = farewell;
    return true;
  }

  void conclude_no_crash(const std::optional<PropertyResult>& no_crash) {
    if (no_crash) {
      add_death(result_.results, *no_crash);
      result_.cut_short = cut_short_by(*no_crash);
    }
    // The search leaves out input that has no effect, and only the audit shows that none is fatal.
    for (PropertyResult& result : result_.results) {
      if (result.property != no_crash_name || result.verdict != Verdict::holds) continue;
      if (!audit_.leads.empty()) result.verdict = Verdict::not_found;
    }
  }

  CheckJob job_;
  Model& model_;
  const std::vector<const Property*>& properties_ = job_.model.properties;
  Audit audit_;
  std::vector<PropertyResult> sampled_;
  CrossCheck cross_check_;
  std::string doubt_;  // why the search may have left runs out
  bool is_cross_checked_ = true;
  CheckResult result_;
};

}  // namespace

CheckResult reach_verdicts(const CheckJob& job, Model& model) { return Checker(job, model).run(); }

}  // namespace beegees
