#include "checker/audit/properties/property_audit.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "checker/audit/properties/batch.hpp"
#include "checker/support/thread_pool.hpp"

namespace beegees {
namespace property_audit {
namespace {

constexpr std::size_t batch_count = 4;

/// Turns the tests that a property has failed into what a search needs to know.
class Conclusion {
 public:
  Conclusion(const Property& property, const FailedTests& failed, bool by_views)
      : property_(property), failed_(failed), by_views_(by_views) {}

  PropertyAudit draw() && {
    if (failed_[legal_run]) throw PropertyError(property_, "it crashes or hangs in a legal run");
    find_reads();
    hold_to_declaration();
    hold_to_memory();
    add_premises();
    // What it says that it reads beyond the findings costs little up to here, and is kept.
    if (property_.declared >= Observes::history) audit_.reads.add(Read::chains);
    if (property_.declared == Observes::certificates) audit_.reads.add(Read::view_order);
    return std::move(audit_);
  }

 private:
  void find_reads() {
    if (facts_.has(FactKind::voted)) note(Read::view_order, "the fact Voted");
    // GST rules out some timeouts, and makes a cycle owe progress.
    if (facts_.has(FactKind::sent, FactKind::timed_out) ||
        property_.kind == PropertyKind::recurrence) {
      audit_.reads.add(Read::guarantees);
    }
    for (const FactKind kind : {FactKind::sent, FactKind::timed_out, FactKind::sketched}) {
      if (facts_.has(kind)) note(Read::sketches, fmt::format("the fact {}", name_of(kind)));
    }
    for (std::size_t index = 0; index < variation_count; ++index) {
      const Variation& variation = all_variations()[index];
      if (failed_[index] && variation.read) note(*variation.read, std::string(variation.subject));
    }
    // The audit has then seen too little of it to rule anything out that is cheap to keep.
    if (failed_[faulty_run]) audit_.reads.add(Reads::up_to(Observes::history));
  }

  void note(Read read, std::string subject) {
    if (read >= Read::counts && !audit_.reads.has(read)) audit_.costly_read = subject;
    audit_.reads.add(read);
    if (level_of(read) <= level_) return;
    level_ = level_of(read);
    subject_of_level_ = std::move(subject);
  }

  void hold_to_declaration() {
    if (!property_.declared) return;
    PropertyAssumption& assumption = audit_.assumptions.emplace_back(
        PropertyAssumption{"observes", "It depends on no more than its observes says", false});
    audit_.relies_on_filter = failed_[proposal_filter];
    if (level_ <= *property_.declared) return;
    assumption.refutation =
        fmt::format("it declares {}, but depends on {}; declare {} or nothing",
                    name_of(*property_.declared), subject_of_level_, name_of(level_));
  }

  void hold_to_memory() {
    PropertyAssumption& assumption = audit_.assumptions.emplace_back(
        PropertyAssumption{"remember", "Its remember writes all that later rulings need", false});
    for (std::size_t test = forgetting; test < test_count && !audit_.needs_history; ++test) {
      if (!failed_[test]) continue;
      assumption.refutation = fmt::format(
          "two runs that differ in the fact {} leave the same memory, and are then judged "
          "differently; remember lacks a member that this fact changes",
          name_of(static_cast<FactKind>(test - forgetting)));
      audit_.needs_history = true;
      audit_.costly_read = "a member that its remember leaves out";
      audit_.reads.add(Reads::up_to(Observes::history));
    }
  }

  void add_premises() {
    const auto add = [&](std::string_view name, std::string_view statement, bool fails,
                         std::string refutation) {
      audit_.assumptions.push_back(
          {name, statement, true, fails ? std::optional(std::move(refutation)) : std::nullopt});
    };
    add("deterministic", "Its rulings follow from the facts that it is told", failed_[determinism],
        "the same facts get different rulings; it keeps state outside its members, or its copies "
        "share some");
    if (property_.handler_fault > detail::HandlerFault::maybe_helper) {
      add("handlers", "Each of its handlers is called", true,
          "an `on` is never called; make it a public on(const Fact&, Judge&), or if it is a "
          "helper, rename it");
    }
    // It would count as tested, and could not fail.
    add("kind", "It does not only call reach, unless it is a witness or a recurrence",
        property_.kind == PropertyKind::invariant && failed_[calls_reach] && !failed_[calls_expect],
        "it calls reach and never expect; declare its kind as witness or recurrence");
    const std::string_view subject = subject_beyond_search();
    add("within-search", "It depends on nothing that the search does not vary", !subject.empty(),
        fmt::format("it depends on {}", subject));
    if (!by_views_) return;
    add("fact-order", "What breaks it also does when the facts come view by view",
        failed_[fact_order],
        "it depends on how the steps of different replicas and views interleave, which only "
        "--engine messages and fuzz vary; ViewEnded is no barrier, since some replicas may be "
        "ahead");
  }

  std::string_view subject_beyond_search() const {
    if (facts_.has(FactKind::submitted, FactKind::logged))
      return "requests, which only fuzz submits";
    for (std::size_t index = 0; index < variation_count; ++index) {
      if (failed_[index] && !all_variations()[index].read) return all_variations()[index].subject;
    }
    if (!failed_[invalid_blocks]) return {};
    return "Proposed blocks that are not Block::valid, which only fuzz makes";
  }

  const Property& property_;
  const FactKinds facts_{property_};
  const FailedTests& failed_;
  bool by_views_;
  PropertyAudit audit_{property_.name};
  Observes level_ = Observes::outcomes;
  std::string subject_of_level_;
};

}  // namespace
}  // namespace property_audit

const PropertyAssumption* PropertyAudit::withdrawn_premise() const {
  const auto found = std::ranges::find_if(assumptions, [](const PropertyAssumption& assumption) {
    return assumption.is_premise && assumption.refutation;
  });
  return found != assumptions.end() ? &*found : nullptr;
}

std::vector<PropertyAudit> audit_properties(const Model& model, const Bounds& bounds,
                                            const PropertyAuditOptions& options) {
  using namespace property_audit;
  // A constructor that throws would otherwise end a child, and go unnamed.
  const Monitor trial_of_constructors(model);
  const Deadline deadline(options.limits);
  const std::size_t runs =
      std::max(options.runs * min_replicas / bounds.replicas, options.runs / 4);
  std::array<BatchResult, batch_count> batches;
  ThreadPool(options.limits.threads).for_each(batch_count, [&](std::size_t batch) {
    batches[batch] =
        run_batch(model, bounds, batch, runs / batch_count, options.by_views, deadline);
  });

  std::vector<PropertyAudit> audits;
  for (std::size_t i = 0; i < model.properties.size(); ++i) {
    FailedTests early;
    FailedTests all;
    Ranges reached;
    for (const BatchResult& batch : batches) {
      early |= batch.failed[i];
      all |= batch.failed[i] | batch.failed_late[i];
      reached.merge(batch.reached);
    }
    const auto conclude = [&](const FailedTests& failed) {
      return Conclusion(*model.properties[i], failed, options.by_views).draw();
    };
    const PropertyAudit in_any_view = conclude(all);
    PropertyAudit& audit =
        audits.emplace_back(bounds.views > last_early_view ? in_any_view : conclude(early));
    audit.differs_in_late_views =
        audit.reads != in_any_view.reads || audit.needs_history != in_any_view.needs_history ||
        (audit.withdrawn_premise() == nullptr && in_any_view.withdrawn_premise() != nullptr);
    audit.runs = runs / batch_count * batch_count;
    audit.reached = reached;
  }
  return audits;
}

}  // namespace beegees
