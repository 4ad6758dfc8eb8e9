// Chained HotStuff. The lock trails the highest QC by a block, so any quorum of New-views reaches
// every honest lock, and the leader neither waits nor proves anything. The price is a third phase.

#include "core/hotstuff/hotstuff.hpp"

#include "core/qc_chain/replica.hpp"

namespace beegees {

ProtocolDefinition hotstuff_protocol() {
  qc_chain::Rules rules;
  rules.traits.phases = 3;
  rules.locked_by = [](const Block& accepted) -> const Block& {
    return accepted.certified().certified();
  };
  rules.traits.promises.parent_floor = Promises::Floor::lock;
  return qc_chain::define("hotstuff", "Chained HotStuff: three phases and a linear view change",
                          rules);
}

}  // namespace beegees
