#include "checker/engines/views/monitor_cache.hpp"

#include <algorithm>
#include <utility>

namespace beegees {

MonitorCache::MonitorCache(const ViewStart& start, Scorecard& card)
    : context_(start.context), turn_(start.turn), card_(card) {
  nodes_.push_back({context_.snapshot.monitor});
}

bool MonitorCache::is_visible(const Observation& observation) const {
  const Scope& scope = context_.scope;
  if (!scope.facts.has(observation.kind)) return false;
  if (!is_proposal(observation)) return turn_.faults->is_honest(observation.replica);
  return turn_.guaranteed || scope.reads.has(Read::forged_proposals, Read::honest_leaders);
}

Observation MonitorCache::projection_of(const Observation& observation) const {
  const Reads& reads = context_.scope.reads;
  Observation projection = observation;
  if (!reads.has(Read::chains)) projection.cause = {};
  if (observation.kind != FactKind::voted) return projection;
  if (!reads.has(Read::voted_blocks)) projection.block = observation.block.certified();
  if (context_.merges_reactions && !reads.has(Read::voters)) projection.replica = 0;
  return projection;
}

MonitorCache::Label MonitorCache::label_of(const Observations& observations) {
  Observations projection;
  for (const Observation& observation : observations) {
    if (is_visible(observation)) projection.push_back(projection_of(observation));
  }
  const auto label = static_cast<Label>(std::ranges::find(labels_, projection, &Seen::projection) -
                                        labels_.begin());
  if (label == labels_.size()) labels_.push_back({std::move(projection), observations});
  return label;
}

template <class Observe>
MonitorCache::TrieNode& MonitorCache::follow(TrieNode& node, Label label, Observe observe) {
  for (const auto& [known, next] : node.next) {
    if (known == label) return *next;
  }
  TrieNode& next = nodes_.emplace_back(TrieNode{node.monitor, node.reached});
  node.next.emplace_back(label, &next);
  observe(next.monitor);
  for (std::size_t i = 0; i < card_.scores.size(); ++i) {
    if (std::exchange(card_.scores[i].reached, false)) next.reached |= std::uint64_t{1} << i;
  }
  return next;
}

MonitorCache::TrieNode& MonitorCache::after(TrieNode& node, Label label) {
  if (label == nothing) return node;
  return follow(node, label, [&](Monitor& monitor) {
    for (const Observation& observation : labels_[label].example) {
      if (is_visible(observation)) observe(monitor, observation);
    }
  });
}

MonitorCache::TrieNode& MonitorCache::at_end_of_view(TrieNode& node, Stall stall) {
  if (context_.merges_reactions && !context_.scope.facts.has(FactKind::view_ended)) return node;
  // These labels count down from the top, where no other label gets to.
  return follow(node, ~static_cast<Label>(stall), [&](Monitor& monitor) {
    const ReplicaSet honest = turn_.faults->honest();
    monitor.observe(ViewEnded{turn_.view, turn_.guaranteed, stall, honest}, turn_.view, card_);
  });
}

void MonitorCache::observe(Monitor& monitor, const Observation& observation) {
  const auto tell = [&](const auto& fact) { monitor.observe(fact, turn_.view, card_); };
  if (!is_proposal(observation)) return observation.visit({}, tell);
  tell(Proposed{observation.block, turn_.faults->is_honest(observation.replica),
                turn_.gst.has_value()});
}

}  // namespace beegees
