#pragma once

#include "checker/support/digest_map.hpp"
#include "traces/nodes/run.hpp"

namespace beegees::nodes {

/// The marked signatures that exist in a run. The adversary sees all mail, so it has each one that
/// has been sent, and it can make any of a Byzantine replica.
class Signatures {
 public:
  explicit Signatures(const Cluster& cluster) : cluster_(cluster) {}

  /// Takes in a message of a replica that follows the rules.
  void add(const Value& message);
  /// Those whose signature on `statement` the adversary has.
  ReplicaSet signers_of(const Value& statement) const;
  /// Whether it has all the signatures of a mark. Those inside the statement do not count.
  bool is_genuine(const Value& mark) const;
  /// Why the adversary cannot make `message`, or nothing.
  std::optional<std::string> forgery_in(const Value& message) const;

  /// Whether those hold over two thirds of the stake.
  bool can_certify(const Value& statement) const {
    return cluster_.can_be_faulty(cluster_.everyone() - signers_of(statement));
  }
  std::size_t replicas() const { return cluster_.replicas(); }

 private:
  /// The first entry of a mark's `by` whose signature the adversary lacks, or null.
  const Value* forged_signer(const Value& mark) const;
  /// The replica that an entry of a mark's `by` names, if any.
  std::optional<ReplicaId> replica_in(const Value& signer) const;

  const Cluster& cluster_;
  DigestMap<ReplicaSet> made_;
};

}  // namespace beegees::nodes
