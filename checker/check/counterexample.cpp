#include "checker/check/job.hpp"
#include "checker/model/world.hpp"

namespace beegees {
namespace {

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

bool add_counterexample(PropertyResult& result, const Model& model, std::size_t property,
                        const StateSpace& space, const search::Violation& violation) try {
  const std::unique_ptr<Explorer> explorer = space.explorer();
  Run run = explorer->run_along(violation.path, violation.last);
  if (violation.loop_start) {
    const Path stem = Path(violation.path).first(*violation.loop_start);
    run.loop_start = explorer->run_along(stem, Purpose::store).actions.size();
  }
  const World world = play(model, run);
  const Score& score = world.scores()[property];
  if (run.loop_start ? !is_idle_loop(model, property, run, world) : !score.violated) return false;
  result.views = run.loop_start ? static_cast<View>(violation.path.size()) : score.view;
  result.counterexample.hold(std::move(run));
  return true;
} catch (const IllegalRun&) {
  return false;
}

}  // namespace beegees
