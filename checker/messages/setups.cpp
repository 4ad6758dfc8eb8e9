#include "checker/messages/setups.hpp"

#include "traces/input_error.hpp"

namespace beegees::messages {
namespace {

Setup& add_copy(std::vector<Setup>& setups, const Setup& setup) {
  constexpr std::size_t max_setups = 100'000;
  if (setups.size() == max_setups) {
    throw InputError("too many schedules for the messages engine; give --leaders a list");
  }
  return setups.emplace_back(setup);
}

std::vector<std::optional<View>> gst_choices(const GstPolicy& policy, View last) {
  if (policy.kind == GstPolicy::Kind::fixed) return {policy.view};
  std::vector<std::optional<View>> choices{std::nullopt};
  for (View view = 1; view <= last && policy.kind == GstPolicy::Kind::any; ++view) {
    choices.emplace_back(view);
  }
  return choices;
}

}  // namespace

std::vector<Setup> all_setups(const Bounds& bounds, View last) {
  std::vector<Setup> setups;
  for (const Setup& placement : fault_placements(bounds)) {
    for (const auto& gst : gst_choices(bounds.gst, last)) add_copy(setups, placement).gst = gst;
  }
  for (View view = 1; view <= last; ++view) {
    std::vector<Setup> longer;
    for (const Setup& setup : setups) {
      const ReplicaId previous = view > 1 ? setup.config.leaders.back() : 0;
      for (const ReplicaId leader : bounds.leaders.candidates(bounds.replicas, view, previous)) {
        add_copy(longer, setup).config.leaders.push_back(leader);
      }
    }
    setups = std::move(longer);
  }
  return setups;
}

}  // namespace beegees::messages
