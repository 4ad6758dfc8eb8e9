#include "checker/adversary/hostile_input.hpp"

namespace beegees {

std::vector<Certificate> with_each_signer_set(const Certificate& qc) {
  std::vector<Certificate> all{qc};
  for (const ReplicaId voter : qc.voters) {
    for (std::size_t i = 0, size = all.size(); i < size; ++i) {
      all.push_back(all[i]);
      all.back().voters.erase(voter);
    }
  }
  return all;
}

Certificate strongest_qc(const World& world, const Block& block, View view) {
  const ReplicaSet& byzantine = world.setup().byzantine;
  return world.model().protocol->traits().counts_descendant_votes
             ? world.signatures().indirect_certificate(block, byzantine, view)
             : world.signatures().direct_certificate(block, byzantine);
}

NewView report_with_qc(const World& world, ReplicaId sender, View view, const Block& block) {
  return {.report = {view, sender, block},
          .qc = world.signatures().direct_certificate(block, world.setup().byzantine)};
}

}  // namespace beegees
