#pragma once

#include "checker/world/node.hpp"

namespace beegees {

/// A fact for the properties, kept until it is known which runs it belongs to.
struct Deed {
  enum class Kind { proposed, voted, committed };

  Kind kind = Kind::proposed;
  ReplicaId replica = 0;
  Block block{};
  Block cause{};  ///< Of a commit.

  bool operator==(const Deed&) const = default;
  void hash(Hasher& hasher) const { hasher.add(kind, replica, block, cause); }
};

using Deeds = SmallVector<Deed, 3>;

/// Appends what `replica` did in one step, in the order in which a `World` reports it. A block that
/// was proposed before is not proposed again.
void note_deeds(ReplicaId replica, const Event& event, const Effects& effects, Deeds& deeds);

inline bool is_proposal(const Deed& deed) { return deed.kind == Deed::Kind::proposed; }

}  // namespace beegees
