#include "checker/model/proposal_filter.hpp"

#include <map>
#include <mutex>

#include "checker/model/monitor.hpp"

namespace beegees {
namespace {

struct ProposalFlags {
  bool by_honest_leader;
  bool after_gst;
};

/// What a property makes of a chain that is committed in step. The proposal of `odd_view` comes
/// with `flags`, or not at all.
Digest reaction_to(const Model& alone, View odd_view, const std::optional<ProposalFlags>& flags) {
  constexpr View last_view = 6;
  const ReplicaSet honest{0, 1, 2};
  Monitor monitor(alone);
  Scorecard card(alone, min_replicas);
  Hasher reaction;
  Block tip;
  try {
    for (View view = 1; view <= last_view; ++view) {
      tip = Block({view, 0, tip, {tip, honest}}, std::nullopt);
      if (const auto told = view == odd_view ? flags : ProposalFlags{true, true}) {
        monitor.observe(Proposed{tip, told->by_honest_leader, told->after_gst}, view, card);
      }
      for (const ReplicaId replica : honest) {
        if (view > 2) monitor.observe(Committed{replica, tip.parent().parent(), tip}, view, card);
        monitor.observe(Voted{replica, tip}, view, card);
      }
      monitor.observe(ViewEnded{view, view != odd_view, Stall::none, honest}, view, card);
      reaction.add(monitor, card.scores[0].tests);
    }
  } catch (const PropertyError&) {
    reaction.add(true);
  }
  return reaction.finish();
}

bool has_case_for_other_proposals(const Model& alone) {
  for (const View odd_view : {1U, 2U, 4U}) {
    const Digest ignoring = reaction_to(alone, odd_view, std::nullopt);
    const Digest not_asking = reaction_to(alone, odd_view, ProposalFlags{true, true});
    for (const ProposalFlags flags : {ProposalFlags{false, false}, {false, true}, {true, false}}) {
      const Digest reaction = reaction_to(alone, odd_view, flags);
      if (reaction != ignoring && reaction != not_asking) return true;
    }
  }
  return false;
}

}  // namespace

const Property* with_proposals_it_handles(const Property* property, const Model& model) {
  if (property->observes != Observes::outcomes || property->observer<Proposed>() == nullptr) {
    return property;
  }
  Property unfiltered = *property;
  unfiltered.observes = Observes::everything;
  if (!has_case_for_other_proposals(model.with({&unfiltered}))) return property;
  static std::mutex mutex;
  static std::map<const Property*, Property> copies;
  const std::scoped_lock lock(mutex);
  return &copies.try_emplace(property, unfiltered).first->second;
}

}  // namespace beegees
