// The four protocols of the family, each as a choice of rules.

#include <algorithm>

#include "core/qc_chain/replica.hpp"

namespace beegees::qc_chain {

// Chained HotStuff. The lock trails the highest QC by a block, so any quorum of New-views reaches
// every honest lock, and the leader neither waits nor proves anything. The price is a third phase.
// The rules are Algorithms 4 and 5 of its paper, with the timeouts of Algorithm 3.
ProtocolDefinition hotstuff_protocol() {
  Rules rules;
  rules.traits.phases = 3;
  rules.locked_by = [](const Block& accepted) -> const Block& {
    return accepted.certified().certified();
  };
  rules.locks_without_vote = true;
  // The paper's safeNode.
  rules.respects_lock = [](const Block& block, const Block& lock) {
    return block.extends(lock) || block.certified().view() > lock.view();
  };
  rules.traits.promises.parent_floor = Promises::Floor::lock;
  return define("hotstuff", "Chained HotStuff: three phases and a linear view change",
                "hotstuff-live", rules);
}

// Jolteon, also known as DiemBFTv4. After a timeout, a block holds a quorum of New-views, its
// timeout certificate, to prove that its QC is high enough. Replicas synchronize their own views.
// The rules follow consensus/src/core.rs of asonnino/hotstuff; docs/reference/protocols.md has the
// rest.
ProtocolDefinition jolteon_protocol() {
  Rules rules;
  rules.justifies = [](const Reports& new_views, const Block& certified) {
    return std::ranges::all_of(
        new_views, [&](const Report& report) { return report.block.view() <= certified.view(); });
  };
  rules.justifies_at_vote = true;
  rules.waits_for_timeouts = true;
  rules.traits.promises.parent_floor = Promises::Floor::reports;
  return define("jolteon", "Jolteon (DiemBFTv4): two phases and timeout certificates",
                "jolteon-live", rules);
}

// Fast-HotStuff. After a timeout, a block holds a quorum of New-views, its aggregate, and extends
// the very QC that is the highest among them.
ProtocolDefinition fast_hotstuff_protocol() {
  Rules rules;
  rules.justifies = [](const Reports& new_views, const Block& certified) {
    const auto is_it = [&](const Report& report) { return report.block == certified; };
    const auto is_higher = [&](const Report& report) {
      return report.block.view() > certified.view();
    };
    return std::ranges::any_of(new_views, is_it) && std::ranges::none_of(new_views, is_higher);
  };
  rules.leader_adds_own_qc = false;
  rules.traits.promises.parent_floor = Promises::Floor::reports;
  return define("fast-hotstuff", "Fast-HotStuff: two phases and aggregated New-views",
                "jolteon-live", rules);
}

// Casper FFG, read as a chained protocol. The lock is the highest QC itself, and a quorum of
// New-views may miss it, so after a timeout the leader waits to hear from every honest replica.
// The reading is that of the HotStuff paper, section 7.3.
ProtocolDefinition casper_ffg_protocol() {
  Rules rules;
  rules.locked_by = [](const Block& accepted) -> const Block& { return accepted.certified(); };
  rules.leader_waits = true;
  rules.traits.promises.parent_floor = Promises::Floor::lock;
  return define("casper-ffg", "Casper FFG as a chain: two phases, and a wait after each timeout",
                "casper-ffg", rules);
}

}  // namespace beegees::qc_chain
