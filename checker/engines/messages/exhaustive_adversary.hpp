#pragma once

#include "checker/audit/assumptions.hpp"
#include "checker/model/world.hpp"

namespace beegees::messages {

/// Lists what the network can deliver and what Byzantine replicas can make, in a fixed order.
/// Either list throws `UnsupportedState` if it gets out of hand.
class ExhaustiveAdversary {
 public:
  ExhaustiveAdversary(const Assumptions& assumptions, View last, std::size_t equivocations);

  /// Every proposal, vote and New-view up to the last view that was sent or can be made up.
  std::vector<Event> mail(const World& world) const;
  /// The blocks that can be forged now.
  std::vector<Block> forgeries(const World& world) const;

 private:
  std::vector<Certificate> certificates(const World& world, View view) const;
  std::vector<Reports> report_sets(const World& world) const;
  void forge_all(const World& world, View view, ReplicaId proposer, std::vector<Block>& out) const;
  /// Whether a block is of no use, whatever its parts after `part` are.
  bool is_futile(const World& world, const BlockContent& content, Flaw::Part part) const;

  View last_;
  std::size_t equivocations_;
  bool signers_matter_;
  Assumptions assumptions_;
};

}  // namespace beegees::messages
