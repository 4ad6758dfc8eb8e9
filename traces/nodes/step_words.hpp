#pragma once

#include <map>
#include <unordered_set>

#include "traces/nodes/trace.hpp"

namespace beegees::nodes {

/// The parts of a trace's steps, in words.
class StepWords {
 public:
  /// A value is cut short after about `room` bytes.
  StepWords(const Trace& trace, std::size_t room);

  /// "replica 1", "Byzantine replica 3", "the twin of Byzantine replica 3".
  std::string instance(InstanceId id) const;
  /// What the step receives.
  std::string message(std::size_t step) const;
  /// "replica 1", "Byzantine replica 3".
  std::string sender(std::size_t step) const { return instance(at(step).get<Receive>()->from); }
  /// "gets vote {view: 1} from replica 2", "times out ('view')".
  std::string event(std::size_t step) const;
  /// "sends vote {view: 1} to replica 2", "enters view 2".
  std::string effect(std::size_t step, const Effect& effect) const;
  /// "crashes before it stores", if it crashes.
  std::optional<std::string> crash(std::size_t step) const;

  bool is_restart(std::size_t step) const { return restarts_.contains(step); }
  bool is_first_after_gst(std::size_t step) const;
  /// Whether any step of the run receives it.
  bool arrives(std::size_t step, const Send& send) const;

 private:
  const Step& at(std::size_t step) const { return run_.steps[step]; }

  const Run& run_;
  const std::size_t room_;
  std::unordered_set<std::size_t> restarts_;
  std::unordered_set<Digest> received_;
};

inline constexpr std::string_view gst_in_words =
    "GST comes: from here on, honest replicas get each other's mail within Δ.";

}  // namespace beegees::nodes
