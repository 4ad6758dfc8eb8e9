#pragma once

// The properties of nodes.

#include <array>
#include <map>
#include <unordered_map>

#include "properties/result.hpp"
#include "traces/nodes/run.hpp"

namespace beegees::nodes {

enum class Property : std::uint8_t { safety, progress, sequentiality, no_crash };

struct PropertyEntry {
  Property id;
  std::string_view name;
  std::string_view summary;
};

inline constexpr auto all_properties = std::to_array<PropertyEntry>({
    {Property::safety, "safety", "Honest replicas never commit different blocks at one height"},
    {Property::progress, "progress", "After GST, every honest replica commits a new block in time"},
    {Property::sequentiality, "sequentiality",
     "Once the replicas are back in step, each honest leader's block extends those before it"},
    {Property::no_crash, no_crash_name, "No honest replica dies or hangs on legal input"},
});

inline const PropertyEntry& entry_of(Property property) {
  return all_properties.at(static_cast<std::size_t>(property));
}

/// Throws `InputError` if there is none of that name.
Property property_named(std::string_view name);

/// Those that are `named`, or by default `safety`, `progress` and what the node claims. `safety`
/// comes first.
std::vector<Property> properties_for(const Hello& hello, std::span<const std::string> named);

/// A property's score in one run and, for a violation, where that is.
struct Ruling : Score {
  std::size_t step = 0;
  std::vector<std::string> blocks{};
};

/// Judges one run by all the properties.
class Monitor {
 public:
  explicit Monitor(const Cluster& cluster) : cluster_(cluster) {}

  /// `view` is that of the step's instance, after it.
  void observe(const Step& step, View view);
  void observe_gst(Time time);
  /// The clock has come to `time`, and any step at that instant is still to come.
  void observe_time(Time time);

  const Ruling& ruling(Property property) const {
    return rulings_[static_cast<std::size_t>(property)];
  }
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
  std::array<Ruling, all_properties.size()> rulings_{};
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
