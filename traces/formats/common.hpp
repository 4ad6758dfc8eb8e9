#pragma once

// What the trace and scenario formats have in common.

#include <unordered_map>

#include "traces/account.hpp"
#include "traces/json/line.hpp"

namespace beegees::formats {

/// Version 2 adds restarts, the healing of the network, and runs that break `synchrony`. Version 3
/// names the release that wrote the file.
inline constexpr unsigned current_version = 3;

/// Refuses another format, or a version that this build does not know.
void require_format(const json::Value& root, std::string_view format,
                    unsigned latest = current_version);
Heading read_heading(const json::Value& root);
/// All but the leaders.
Setup read_setup(const json::Value& root);
/// The keys that those three read.
json::Object write_opening(std::string_view format, const Heading& heading, const Setup& setup,
                           unsigned version = current_version);

/// The items of the list under `key`, or none.
std::vector<json::Value> items_under(const json::Value& object, std::string_view key);
View read_view(const json::Value& value, View least = 1);
ReplicaId read_replica(const json::Value& value, const Setup& setup);
/// Distinct ids, in the file's order.
std::vector<ReplicaId> read_replicas(const json::Value& list, const Setup& setup);
ReplicaSet read_replica_set(const json::Value& list, const Setup& setup);
/// The one of `names` that the value is, in any letter case.
std::string_view read_choice(const json::Value& value, std::string_view kind,
                             std::initializer_list<std::string_view> names);

/// The block names that a file has defined so far. Genesis is the first.
class BlockNames {
 public:
  /// Refuses a name that is empty, too long or taken.
  std::string define(const json::Value& value);
  /// Its place among the names. Refuses one that is not defined yet.
  std::size_t find(const json::Value& value) const;
  const std::string& name_of(std::size_t place) const { return names_[place]; }

 private:
  std::vector<std::string> names_{"genesis"};
  std::unordered_map<std::string, std::size_t> places_;
};

}  // namespace beegees::formats
