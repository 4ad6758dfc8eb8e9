#pragma once

#include <algorithm>
#include <deque>
#include <memory_resource>
#include <utility>

#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/engines/views/view_start.hpp"

namespace beegees {

/// Runs the properties over all the ways in which one view can go. Most of those ways look the same
/// to a property, so each sequence of facts is observed once and the result is shared.
class MonitorCache {
 public:
  /// Names the facts that properties are told for some observations.
  using Label = std::uint32_t;
  static constexpr Label nothing = 0;

  /// The properties after some labels.
  struct TrieNode {
    Monitor monitor;
    std::uint64_t reached = 0;
    SmallVector<std::pair<Label, TrieNode*>> next{};

    /// Only at the end of the view, and only once a key has needed it.
    std::optional<block_summaries::AbstractMemory> memory{};
  };

  /// Tests are counted on `card`.
  MonitorCache(const ViewStart& start, Scorecard& card)
      : context_(start.context), turn_(start.turn), card_(card) {
    nodes_.push_back({context_.snapshot.monitor});
  }

  MonitorCache(const MonitorCache&) = delete;
  MonitorCache& operator=(const MonitorCache&) = delete;

  Label label_of(const Observations& observations) {
    Observations projection;
    for (const Observation& observation : observations) {
      if (is_visible(observation)) projection.push_back(projection_of(observation));
    }
    const auto label = static_cast<Label>(
        std::ranges::find(labels_, projection, &Seen::projection) - labels_.begin());
    if (label == labels_.size()) labels_.push_back({std::move(projection), observations});
    return label;
  }

  /// All that the properties can tell of it.
  const Observations& observations_of(Label label) const { return labels_[label].projection; }

  TrieNode& start() { return nodes_.front(); }

  TrieNode& after(TrieNode& node, Label label) {
    if (label == nothing) return node;
    return follow(node, label, [&](Monitor& monitor) {
      for (const Observation& observation : labels_[label].example) {
        if (is_visible(observation)) observe(monitor, observation);
      }
    });
  }

  TrieNode& at_end_of_view(TrieNode& node, Stall stall) {
    if (context_.merges_reactions && !context_.scope.facts.has(FactKind::view_ended)) return node;
    // These labels count down from the top, where no other label gets to.
    return follow(node, ~static_cast<Label>(stall), [&](Monitor& monitor) {
      const ReplicaSet honest = turn_.faults->honest();
      monitor.observe(ViewEnded{turn_.view, turn_.guaranteed, stall, honest}, turn_.view, card_);
    });
  }

 private:
  struct Seen {
    Observations projection;
    Observations example;
  };

  bool is_visible(const Observation& observation) const {
    const Scope& scope = context_.scope;
    if (!scope.facts.has(observation.kind)) return false;
    if (!is_proposal(observation)) return turn_.faults->is_honest(observation.replica);
    return turn_.guaranteed || scope.reads.has(Read::forged_proposals, Read::honest_leaders);
  }

  Observation projection_of(const Observation& observation) const {
    const Reads& reads = context_.scope.reads;
    Observation projection = observation;
    if (!reads.has(Read::chains)) projection.cause = {};
    if (observation.kind != FactKind::voted) return projection;
    if (!reads.has(Read::voted_blocks)) projection.block = observation.block.certified();
    if (context_.merges_reactions && !reads.has(Read::voters)) projection.replica = 0;
    return projection;
  }

  template <class Observe>
  TrieNode& follow(TrieNode& node, Label label, Observe observe) {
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

  void observe(Monitor& monitor, const Observation& observation) {
    const auto tell = [&](const auto& fact) { monitor.observe(fact, turn_.view, card_); };
    if (!is_proposal(observation)) return observation.visit({}, tell);
    tell(Proposed{observation.block, turn_.faults->is_honest(observation.replica),
                  turn_.gst.has_value()});
  }

  const ExpansionContext& context_;
  const ScheduledView& turn_;
  Scorecard& card_;
  std::vector<Seen> labels_ = std::vector<Seen>(1);
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::deque<TrieNode> nodes_{&arena_};
};

}  // namespace beegees
