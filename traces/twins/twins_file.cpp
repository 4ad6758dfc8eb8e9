#include "traces/twins/twins_file.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "traces/io/names.hpp"
#include "traces/wording.hpp"

namespace beegees::twins {
namespace {

/// Of those that count from `first`.
Instance read_node(const File& file, const json::Value& value, Instance first = 0) {
  const std::uint64_t node = value.number();
  if (node < first || node - first >= file.instances()) {
    value.fail(fmt::format("there is no node {}: with their twins, the nodes are {} to {}", node,
                           first, first + file.instances() - 1));
  }
  return static_cast<Instance>(node);
}

/// The members of an object whose keys are numbers.
std::map<std::uint32_t, json::Value> numbered_members(const json::Value& object,
                                                      std::uint64_t least, std::uint64_t most) {
  std::map<std::uint32_t, json::Value> members;
  for (const json::Value& member : object.members()) {
    if (same_name(member.key(), "comment")) continue;
    const auto number = static_cast<std::uint32_t>(member.key_as_number(least, most));
    if (!members.emplace(number, member).second) {
      member.fail(fmt::format("{} is listed twice", number));
    }
  }
  return members;
}

Instances read_nodes(const File& file, const json::Value& list) {
  Instances nodes;
  for (const json::Value& item : list.items()) nodes.set(read_node(file, item));
  return nodes;
}

Instances read_leaders(const File& file, const json::Value& value) {
  if (!value.is_array()) return Instances{}.set(read_node(file, value));
  std::optional<Instance> first;
  for (const json::Value& item : value.items()) {
    const Instance node = read_node(file, item);
    if (!first) first = node;
    if (file.replica_of(node) != file.replica_of(*first)) {
      item.fail(fmt::format("nodes {} and {} cannot lead one round, since they are not twins",
                            *first, node));
    }
  }
  return read_nodes(file, value);
}

/// twins-simulator: a scenario is a few maps keyed by round, and its ids are our instances.
Scenario read_simulator_scenario(const File& file, const json::Value& value) {
  value.allow_keys({"round_leaders", "round_partitions", "firewall", "comment"});
  Scenario rounds;
  for (const auto& [round, leaders] : numbered_members(value.at("round_leaders"), 1, max_rounds)) {
    rounds[round].leaders = read_leaders(file, leaders);
  }
  for (const auto& [round, groups] :
       numbered_members(value.at("round_partitions"), 1, max_rounds)) {
    std::vector<Instances>& read = rounds[round].groups;
    for (const json::Value& group : groups.items()) read.push_back(read_nodes(file, group));
  }
  const std::optional<json::Value> firewall = value.find("firewall");
  if (!firewall) return rounds;

  for (const auto& [round, rules] : numbered_members(*firewall, 1, max_rounds)) {
    if (!rounds.contains(round)) {
      rules.fail(fmt::format("round {} has a firewall, but no leaders or partitions", round));
    }
    for (const auto& [sender, blocked] : numbered_members(rules, 0, file.instances() - 1)) {
      rounds[round].firewall[sender] = read_nodes(file, blocked);
    }
  }
  return rounds;
}

ReplicaId read_replica(const File& file, const json::Value& value) {
  const std::uint64_t id = value.number();
  if (id < 1 || id > file.replicas) {
    value.fail(fmt::format("there is no replica {}: the replicas are 1 to {}", id, file.replicas));
  }
  return static_cast<ReplicaId>(id - 1);
}

Instance twin_of(const File& file, ReplicaId replica) {
  return static_cast<Instance>(file.replicas) + replica;
}

/// The former scheme: each twinned replica takes two numbers in a row, then each other one takes
/// one.
Instance read_network_id(const File& file, const json::Value& value) {
  const Instance id = read_node(file, value, 1);
  if (id > 2 * file.twins) return static_cast<Instance>(id - 1 - file.twins);
  const ReplicaId replica = (id - 1) / 2;
  return id % 2 == 1 ? replica : twin_of(file, replica);
}

Instance read_node_id(const File& file, const json::Value& value) {
  value.allow_keys({"ReplicaID", "TwinID", "comment"});
  const ReplicaId replica = read_replica(file, value.at("ReplicaID"));
  const std::optional<json::Value> twin_id = value.find("TwinID");
  const std::uint64_t copy = twin_id ? twin_id->number(0, 2) : 0;
  if (replica < file.twins && copy == 0) {
    value.fail(fmt::format("replica {} has a twin, so its TwinID must be 1 or 2", replica + 1));
  }
  if (replica >= file.twins && copy != 0) {
    value.fail(fmt::format("replica {} has no twin, so its TwinID must be 0", replica + 1));
  }
  return copy == 2 ? twin_of(file, replica) : replica;
}

/// The generator pads each view to the same number of groups, and Go writes an empty one as null.
std::vector<json::Value> nodes_of(const json::Value& group) {
  return group.is_null() ? std::vector<json::Value>{} : group.items();
}

std::vector<Instances> read_partitions(const File& file, const json::Value& partitions) {
  // A replica that does not exist explains more than a TwinID that does not fit, so it goes first.
  for (const json::Value& group : partitions.items()) {
    for (const json::Value& node : nodes_of(group)) {
      if (node.is_object() && node.find("ReplicaID")) read_replica(file, node.at("ReplicaID"));
    }
  }
  std::vector<Instances> groups;
  for (const json::Value& group : partitions.items()) {
    Instances& nodes = groups.emplace_back();
    for (const json::Value& node : nodes_of(group)) {
      nodes.set(node.is_object() ? read_node_id(file, node) : read_network_id(file, node));
    }
  }
  return groups;
}

/// relab/hotstuff: a scenario is a list of views, and replicas count from 1.
Scenario read_relab_scenario(const File& file, const json::Value& value) {
  const std::vector<json::Value> views = value.items();
  if (views.size() > max_rounds) {
    value.fail(fmt::format("a scenario may have at most {} views", max_rounds));
  }
  Scenario rounds;
  for (const json::Value& view : views) {
    view.allow_keys({"leader", "partitions", "comment"});
    const ReplicaId leader = read_replica(file, view.at("leader"));
    Round round{.groups = read_partitions(file, view.at("partitions"))};
    round.leaders.set(leader);
    if (leader < file.twins) round.leaders.set(twin_of(file, leader));
    rounds.emplace(static_cast<View>(rounds.size() + 1), std::move(round));
  }
  return rounds;
}

}  // namespace

bool Round::connects(Instance from, Instance to) const {
  const auto rule = firewall.find(from);
  if (rule != firewall.end() && rule->second[to]) return false;
  return std::ranges::any_of(groups,
                             [&](const Instances& group) { return group[from] && group[to]; });
}

std::optional<ReplicaId> File::leader_of(const Round& round) const {
  for (Instance instance = 0; instance < instances(); ++instance) {
    if (round.leaders[instance]) return replica_of(instance);
  }
  return std::nullopt;
}

bool is_twins(const json::Value& root) {
  return root.is_object() && !root.find("format") &&
         (root.find("num_of_nodes") || root.find("num_nodes") || root.find("scenarios"));
}

// Other keys of the header record how the scenarios were generated.
File read(const json::Value& root) {
  const bool is_simulator = root.find("num_of_nodes").has_value();
  if (is_simulator == root.find("num_nodes").has_value()) {
    root.fail(
        "a Twins file needs the number of replicas, in either 'num_of_nodes' (twins-simulator) or "
        "'num_nodes' (relab/hotstuff)");
  }
  File file{.dialect = is_simulator ? Dialect::simulator : Dialect::relab};
  file.replicas =
      root.at(is_simulator ? "num_of_nodes" : "num_nodes").number(min_replicas, max_replicas);
  const json::Value twins = root.at(is_simulator ? "num_of_twins" : "num_twins");
  file.twins = twins.number();
  if (file.twins >= file.replicas) {
    twins.fail(fmt::format("{} for {} replicas leave no honest replica to judge",
                           count_in_words(file.twins, "twin"), file.replicas));
  }

  const json::Value scenarios = root.at("scenarios");
  for (const json::Value& value : scenarios.items()) {
    file.scenarios.push_back(is_simulator ? read_simulator_scenario(file, value)
                                          : read_relab_scenario(file, value));
    if (file.scenarios.back().empty()) value.fail("a scenario needs at least one round");
  }
  if (file.scenarios.empty()) scenarios.fail("there is no scenario to run");
  return file;
}

std::string describe(const File& file, std::size_t index) {
  std::string text = fmt::format("Twins scenario {} of {}.", index + 1, file.scenarios.size());
  if (file.twins > 0) {
    text += fmt::format(" Two honest copies stand in for {}{}.", file.twins > 1 ? "each of " : "",
                        replicas_in_words(ReplicaSet::range(0, file.twins)));
  }
  if (file.dialect == Dialect::relab) text += " The file's replica 1 is replica 0 here, and so on.";
  return text;
}

}  // namespace beegees::twins
