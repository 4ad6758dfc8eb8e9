#include "checker/adversary/hostile_input.hpp"

#include <algorithm>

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

std::optional<Flaw> validate_in_best_order(const Protocol& protocol, const Config& config,
                                           BlockContent& content) {
  std::optional<Flaw> latest;
  Reports best;
  // The weights of the reported view and of the sender.
  for (const auto& weights : {std::pair(0, 1), {0, -1}, {1, 1}, {-1, 1}, {-1, -1}}) {
    std::ranges::sort(content.new_views, {}, [&](const Report& report) {
      return std::pair(weights.first * std::int64_t{report.block.view()},
                       weights.second * std::int64_t{report.sender});
    });
    const std::optional<Flaw> flaw = protocol.validate(config, content);
    if (!flaw) return flaw;
    if (latest && latest->part >= flaw->part) continue;
    latest = flaw;
    best = content.new_views;
  }
  content.new_views = std::move(best);
  return latest;
}

bool checks_signer_ids(const Protocol& protocol) {
  const Config config;
  const Block first = protocol.seal(config, {1, config.leader_of(1)});
  const auto takes = [&](ReplicaId last, bool in_qc) {
    BlockContent content{2, config.leader_of(2)};
    const ReplicaSet signers = ReplicaSet::range(1, protocol.quorum(config)) | ReplicaSet{last};
    if (in_qc) {
      content.parent = first;
      content.qc = {first, signers};
    } else {
      for (const ReplicaId sender : signers) content.new_views.push_back({2, sender});
    }
    return !validate_in_best_order(protocol, config, content);
  };
  constexpr ReplicaId stranger = max_replicas - 1;
  return (takes(0, true) && !takes(stranger, true)) || (takes(0, false) && !takes(stranger, false));
}

NewView report_with_qc(const World& world, ReplicaId sender, View view, const Block& block) {
  return {.report = {view, sender, block},
          .qc = world.signatures().direct_certificate(block, world.setup().byzantine)};
}

}  // namespace beegees
