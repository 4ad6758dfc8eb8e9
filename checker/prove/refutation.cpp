#include "checker/prove/refutation.hpp"

#include <algorithm>

namespace beegees::proving {
namespace {

// With these, a test of a clause says something about the code: it would go the same way again, and
// `valid` is what a receiver finds. The other assumptions are there for the search. A sound
// protocol may lack one, and where a proof needs one, a clause says so.
constexpr std::array assumptions_of_tests{Assumption::deterministic,
                                          Assumption::own_blocks_validated};

Bounds with_all_faults(std::size_t replicas, View views, std::size_t restarts = 0) {
  return {.replicas = replicas,
          .byzantine = Config{replicas}.tolerated_faults(),
          .views = views,
          .restarts = restarts};
}

std::vector<Leg> legs_of_a_proof() {
  return {{with_all_faults(4, 12), 0.35},      {with_all_faults(4, 12, 2), 0.1, true},
          {with_all_faults(4, 12, 4), 0.3},    {with_all_faults(4, 32, 1), 0.1},
          {with_all_faults(5, 12, 1), 0.06},   {with_all_faults(7, 12, 2), 0.06},
          {with_all_faults(7, 12), 0.03, true}};
}

}  // namespace

bool needs_gst(const Contract& contract, std::size_t index) {
  const std::vector<bool> basis = contract.basis_of(index);
  for (std::size_t i = 0; i < basis.size(); ++i) {
    if (basis[i] && contract.statements[i].kind == Statement::Kind::network) return true;
  }
  return false;
}

void follow_up_deaths(const Model& model, std::span<const Lead> leads, const Limits& limits) {
  beegees::follow_up_deaths(model, with_all_faults(min_replicas, 1, 2), leads, limits);
}

void give_up_on_deaths(std::string_view example) {
  throw FatalRun({.property = std::string(no_crash_name),
                  .explanation = "the rules die on nearly all hostile input, and so go untested: " +
                                 std::string(example)});
}

Refutations try_to_refute(const Model& model, const Contract& contract, std::size_t audit_trials,
                          LongRunOptions options) {
  const Deadline deadline(options.limits);
  Audit audited = audit(model, min_replicas, options.limits, audit_trials, true);
  if (!audited.leads.empty()) follow_up_deaths(model, audited.leads, deadline.rest(options.limits));
  Refutations found{audited.trials};
  for (AuditedAssumption& entry : audited.entries) {
    if (!entry.refutation) continue;
    if (entry.info->id == Assumption::answers) give_up_on_deaths(entry.refutation->explanation);
    options.focus.push_back(entry.refutation->departure);
    if (std::ranges::count(assumptions_of_tests, entry.info->id) > 0)
      found.withdrawn.push_back(std::move(entry));
  }
  // No run of such rules can be shrunk or replayed.
  if (!audited.assumptions.hold(Assumption::deterministic)) return found;

  std::vector<const Property*> properties;
  for (std::size_t i = 0; i < contract.statements.size(); ++i) {
    if (contract.statements[i].kind != Statement::Kind::claim) continue;
    options.judges_synchrony |= needs_gst(contract, i);
    const auto& known = registered_properties();
    const auto named = std::ranges::find(known, contract.statements[i].name, &Property::name);
    if (named != known.end()) properties.push_back(*named);
  }
  // A campaign with nothing to decide would play no run.
  if (properties.empty()) properties.push_back(&no_crash_property());
  options.limits = deadline.rest(options.limits);
  found.fuzzed = play_long_runs(model.with(std::move(properties)), legs_of_a_proof(), options);
  return found;
}

}  // namespace beegees::proving
