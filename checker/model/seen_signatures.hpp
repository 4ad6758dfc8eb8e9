#pragma once

#include <unordered_set>

#include "core/events.hpp"
#include "core/traits.hpp"

namespace beegees {

/// The signatures that one replica has seen, at any depth of any message. Signatures are symbolic,
/// so nothing else would stop faulty rules from making one up.
class SeenSignatures {
 public:
  void receive(const Traits& traits, const Event& event);

  /// Returns the signer and block of each signature that the replica has not seen, other than its
  /// own on the message itself.
  SmallVector<Vote> send(const Traits& traits, ReplicaId replica, const Message& message);

 private:
  std::unordered_set<Digest> known_;
};

}  // namespace beegees
