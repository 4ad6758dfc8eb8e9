#pragma once

#include <deque>
#include <memory_resource>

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
  MonitorCache(const ViewStart& start, Scorecard& card);
  MonitorCache(const MonitorCache&) = delete;
  MonitorCache& operator=(const MonitorCache&) = delete;

  Label label_of(const Observations& observations);
  /// All that the properties can tell of it.
  const Observations& observations_of(Label label) const { return labels_[label].projection; }

  TrieNode& start() { return nodes_.front(); }
  TrieNode& after(TrieNode& node, Label label);
  TrieNode& at_end_of_view(TrieNode& node, Stall stall);

 private:
  struct Seen {
    Observations projection;
    Observations example;
  };

  bool is_visible(const Observation& observation) const;
  Observation projection_of(const Observation& observation) const;
  template <class Observe>
  TrieNode& follow(TrieNode& node, Label label, Observe observe);
  void observe(Monitor& monitor, const Observation& observation);

  const ExpansionContext& context_;
  const ScheduledView& turn_;
  Scorecard& card_;
  std::vector<Seen> labels_ = std::vector<Seen>(1);
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::deque<TrieNode> nodes_{&arena_};
};

}  // namespace beegees
