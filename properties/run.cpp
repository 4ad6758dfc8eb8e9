#include "properties/run.hpp"
#include <algorithm>

namespace beegees {

std::optional<ReplicaId> actor_of(const Action& action) {
  return std::visit<std::optional<ReplicaId>>(
      Overloaded{[](const Forge& forge) { return forge.block.proposer(); },
                 [](const Heal&) { return std::nullopt; },
                 [](const auto& other) { return other.replica; }},
      action);
}

View view_of(const Action& action) {
  if (const auto* forge = std::get_if<Forge>(&action)) return forge->block.view();
  const auto* input = std::get_if<Input>(&action);
  if (input == nullptr) return 0;
  return view_of(input->event);
}

bool carries(const NewView& new_view, const Block& block) {
  return new_view.report.block == block || std::ranges::count(new_view.earlier_votes, block) > 0;
}

ReplicaSet signers_of(const Certificate& qc) {
  ReplicaSet signers = qc.voters;
  for (const Vote& vote : qc.indirect_votes) signers.insert(vote.voter);
  return signers;
}

}  // namespace beegees
