// What a replica keeps on disk. The paper does not say; docs/reference/protocols.md shows why each
// part stays.

#include <algorithm>

#include "handlers.hpp"

namespace beegees::bg {

// The earlier votes go. They serve only to certify blocks of the views after GST, and a replica has
// voted for none of those when it restarts.
void on_restart(const Step& step) {
  const auto& [rules, config, state, effects] = step;
  const Persisted& persisted = rules.persisted;
  State kept{.id = state.id};
  if (persisted.timeout) kept.given_up = state.given_up;
  if (persisted.proposal) kept.proposed = state.proposed;
  if (persisted.log) kept.ledger = std::move(state.ledger);
  if (persisted.vote == Persisted::Vote::block) kept.latest = state.latest;
  if (persisted.vote == Persisted::Vote::view)
    kept.given_up = std::max(kept.given_up, state.latest.view());
  kept.view = std::max(kept.latest.view(), kept.given_up + 1);
  state = std::move(kept);
  effects.emplace_back(SetTimer{{Timer::Kind::view, state.view}});
}

}  // namespace beegees::bg
