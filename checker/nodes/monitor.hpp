#pragma once

#include <array>
#include <map>
#include <unordered_map>

#include "checker/nodes/own_property.hpp"

namespace beegees::nodes {

/// Judges one run by all the built-in properties, and those of the program that are `judged`.
class Monitor {
 public:
  Monitor(const Cluster& cluster, std::span<const Property> judged);

  /// `view` is that of the step's instance, after it.
  void observe(const Step& step, View view);
  void observe_gst(Time time);
  /// The clock has come to `time`, and any step at that instant is still to come.
  void observe_time(Time time);

  const Ruling& ruling(Property property) const;
  /// Whether there has been a fork or a death. Nothing after one is worth judging.
  bool is_decisive() const {
    return ruling(Property::safety).violated || ruling(Property::no_crash).violated;
  }
  /// The last instant at which the commits that `progress` waits for are in time.
  std::optional<Time> deadline() const;
  /// The highest that an honest replica has committed.
  std::uint64_t height() const { return height_; }
  /// The highest that one has been in, or has proposed for.
  View view() const { return view_; }

 private:
  struct Committed {
    std::string block;
    ReplicaId replica;
  };

  /// From GST on, and again each time that all have committed a new block.
  struct Wait {
    Time since;
    std::uint64_t height;  ///< A new block is above this.
    ReplicaSet waiting;
    std::map<ReplicaId, unsigned> expiries{};
  };

  void on_commit(ReplicaId replica, const Commit& commit, Time time);
  void on_proposal(const Propose& proposal, bool is_honest);
  void on_timer_set(ReplicaId replica, Time after);
  void expect_to_extend(const Propose& later, const Propose& earlier);
  void test(Property property) { ++rulings_[static_cast<std::size_t>(property)].tests; }
  void violate(Property property, std::string explanation, std::vector<std::string> blocks = {});

  const Cluster& cluster_;
  std::array<Ruling, static_cast<std::size_t>(Property::no_crash) + 1> rulings_{};
  std::vector<OwnProperty> own_;
  bool is_after_gst_ = false;
  std::size_t steps_ = 0;
  View view_ = 1;
  std::uint64_t height_ = 0;
  std::unordered_map<std::uint64_t, Committed> log_;

  std::optional<Wait> wait_;
  Time longest_timer_ = 0;

  /// Empty for a name that was proposed on two parents.
  std::unordered_map<std::string, std::optional<Propose>> blocks_;
  /// The replicas are back in step after this view.
  std::optional<View> last_view_out_of_step_;
  std::multimap<View, Propose> timely_;
};

}  // namespace beegees::nodes
