#pragma once

#include <algorithm>

#include "checker/model/node.hpp"

namespace beegees {

/// A fact for the properties, kept until it is known which runs it belongs to.
struct Observation {
  enum class Kind { proposed, voted, committed };

  Kind kind = Kind::proposed;
  ReplicaId replica = 0;
  Block block{};
  Block cause{};  ///< Of a commit.

  bool operator==(const Observation&) const = default;
  void hash(Hasher& hasher) const { hasher.add(kind, replica, block, cause); }
};

using Observations = SmallVector<Observation, 3>;

/// Appends what `replica` did in one step, in the order in which a `World` reports it. A block that
/// was proposed before is not proposed again.
inline void note_observations(ReplicaId replica, const Event& event, const Effects& effects,
                              Observations& observations) {
  for (const Effect& effect : effects) {
    const auto* proposal = sent<Proposal>(effect);
    if (proposal == nullptr) continue;
    Observation observation{Observation::Kind::proposed, replica, proposal->block};
    if (std::ranges::find(observations, observation) == observations.end())
      observations.push_back(std::move(observation));
  }
  const auto* handled = std::get_if<Proposal>(&event);
  for (const Effect& effect : effects) {
    if (const auto* commit = std::get_if<Commit>(&effect)) {
      const Block& cause = handled != nullptr ? handled->block : commit->block;
      observations.push_back({Observation::Kind::committed, replica, commit->block, cause});
    } else if (const auto* vote = sent<Vote>(effect)) {
      observations.push_back({Observation::Kind::voted, replica, vote->block});
    }
  }
}

inline bool is_proposal(const Observation& observation) {
  return observation.kind == Observation::Kind::proposed;
}

}  // namespace beegees
