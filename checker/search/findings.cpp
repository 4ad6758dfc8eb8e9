#include "checker/search/findings.hpp"

#include <fmt/core.h>

#include "checker/world/world.hpp"

namespace beegees::search {
namespace {

Verdict verdict_on(const Property& property, const Standing& standing, bool finished) {
  if (standing.violation) return Verdict::violated;
  if (property.kind == PropertyKind::witness) {
    if (standing.reached) return Verdict::holds;
    return finished ? Verdict::violated : Verdict::incomplete;
  }
  if (!finished) return Verdict::incomplete;
  return standing.tests > 0 ? Verdict::holds : Verdict::vacuous;
}

// That the loop can repeat rests on the keys. All else about it is checked here.
bool is_idle_loop(const Model& model, std::size_t property, const Run& run, const World& after) {
  Run stem = run;
  stem.actions.resize(*run.loop_start);
  const World before = play(model, stem);
  bool has_guaranteed_view = false;
  for (View view = before.ended_view() + 1; view <= after.ended_view(); ++view) {
    has_guaranteed_view = has_guaranteed_view || run.setup.honest_after_gst(view);
  }
  return has_guaranteed_view && after.scores()[property].tests == before.scores()[property].tests;
}

}  // namespace

Finding finding_of(const Property& property, const Standing& standing, View views, bool finished) {
  return {std::string(property.name), verdict_on(property, standing, finished), views,
          standing.tests};
}

void confirm(const Model& model, std::size_t property, const StateSpace& space,
             const Violation& violation, Finding& finding) {
  const std::unique_ptr<Explorer> explorer = space.explorer();
  Run run = explorer->run_along(violation.path, violation.last);
  if (violation.loop_start) {
    const Path stem = Path(violation.path).first(*violation.loop_start);
    run.loop_start = explorer->run_along(stem, Purpose::store).actions.size();
  }
  const World world = play(model, run);
  const Score& score = world.scores()[property];
  if (run.loop_start ? !is_idle_loop(model, property, run, world) : !score.violated) {
    throw std::logic_error(fmt::format(
        "the run that was found to violate {} does not when replayed", finding.property));
  }
  finding.views = run.loop_start ? static_cast<View>(violation.path.size()) : score.view;
  finding.counterexample = std::move(run);
}

}  // namespace beegees::search
