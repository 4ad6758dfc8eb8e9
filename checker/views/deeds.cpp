#include "checker/views/deeds.hpp"

#include <algorithm>

namespace beegees {

void note_deeds(ReplicaId replica, const Event& event, const Effects& effects, Deeds& deeds) {
  for (const Effect& effect : effects) {
    const auto* proposal = sent<Proposal>(effect);
    if (proposal == nullptr) continue;
    Deed deed{Deed::Kind::proposed, replica, proposal->block};
    if (std::ranges::find(deeds, deed) == deeds.end()) deeds.push_back(std::move(deed));
  }
  const auto* handled = std::get_if<Proposal>(&event);
  for (const Effect& effect : effects) {
    if (const auto* commit = std::get_if<Commit>(&effect)) {
      const Block& cause = handled != nullptr ? handled->block : commit->block;
      deeds.push_back({Deed::Kind::committed, replica, commit->block, cause});
    } else if (const auto* vote = sent<Vote>(effect)) {
      deeds.push_back({Deed::Kind::voted, replica, vote->block});
    }
  }
}

}  // namespace beegees
