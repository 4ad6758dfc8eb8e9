// Runs of a node in C++ that are written step by step. The world refuses any that is not legal.
#pragma once

#include <gtest/gtest.h>

#include "checker/nodes/catalog.hpp"
#include "checker/nodes/world.hpp"

namespace beegees::nodes {

/// Replica 3 is Byzantine, and leads every view.
class Script {
 public:
  static constexpr ReplicaId byzantine = 3;

  Script(const Definition& node, const std::vector<std::string>& mutations)
      : host_(host_for(Variant(node, mutations))) {
    for (const ReplicaId id : {0U, 1U, 2U}) play(world_.start_of(id));
  }

  template <class T>
  static Signed<T> by(const ReplicaSet& signers, const T& statement) {
    Signed<T> all;
    for (const ReplicaId id : signers) all.add(Self{{}, id}.sign(statement));
    return all;
  }

  /// The Byzantine replica sends it.
  void show(const ReplicaSet& to, const auto& message) {
    for (const ReplicaId id : to) play({world_.now(), id, Receive{byzantine, encode(message)}});
  }
  void time_out(const ReplicaSet& replicas) {
    for (const ReplicaId id : replicas) play(world_.next_expiry(id).value());
  }
  void restart(ReplicaId id) { play(world_.start_of(id)); }

  /// What the last step has sent of that type.
  template <class T>
  std::optional<T> sent() const {
    std::optional<T> found;
    for_each_effect<Send>(world_.run().steps.back().done(), [&](const Send& send) {
      if (!found) found = decode<T>(send.message);
    });
    return found;
  }
  bool forks() const { return world_.monitor().ruling(Property::safety).violated; }
  /// Why the first step that was left out could not happen, or empty.
  const std::string& objection() const { return objection_; }

 private:
  void play(Step step) {
    if (const auto why = world_.objection(step)) {
      if (objection_.empty()) objection_ = *why;
      return;
    }
    world_.play(std::move(step));
  }

  std::unique_ptr<Host> host_;
  World world_{{{{4, {byzantine}}, {byzantine}}, {1, 1, 1, 1}}, *host_};
  std::string objection_;
};

}  // namespace beegees::nodes
