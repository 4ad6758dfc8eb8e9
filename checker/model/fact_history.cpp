#include "checker/model/fact_history.hpp"

namespace beegees {
namespace {

/// Calls `visit` with each block of a fact, and a number that says in which field it is.
void for_each_block(const Observation& fact, const auto& visit) {
  const auto visit_all = [&](const auto& blocks, unsigned field) {
    for (const Block& block : blocks) visit(block, field);
  };
  const auto visit_message = Overloaded{[&](const Proposal& proposal) { visit(proposal.block, 0); },
                                        [&](const Vote& vote) { visit(vote.block, 1); },
                                        [&](const NewView& new_view) {
                                          visit(new_view.report.block, 2);
                                          visit_all(new_view.earlier_votes, 3);
                                        }};
  if (!fact.payload) {
    visit(fact.block, 0);
    if (fact.kind == FactKind::committed) visit(fact.cause, 1);
  } else if (const auto* sketch = std::get_if<Sketch>(fact.payload.get())) {
    visit(sketch->reported, 0);
    visit(sketch->lock, 1);
    visit(sketch->committed, 2);
    visit_all(sketch->earlier_votes, 3);
  } else {
    std::visit(visit_message, std::get<Message>(*fact.payload));
  }
}

}  // namespace

void FactHistory::remember(Memory& memory) const {
  for (const Entry& entry : entries_) {
    const Observation& fact = entry.fact;
    const bool has_replica = fact.kind != FactKind::proposed && fact.kind != FactKind::view_ended;
    const std::uint32_t flags = (fact.is_honest ? 8U : 0U) | (fact.after_gst ? 4U : 0U) |
                                static_cast<std::uint32_t>(fact.stall);
    const std::uint32_t tag =
        entry.view << 10U | static_cast<unsigned>(fact.kind) << 6U | flags << 2U;
    for_each_block(fact, [&](const Block& block, unsigned field) {
      has_replica ? memory.mark_for(fact.replica, block, tag | field)
                  : memory.mark(block, tag | field);
    });
  }
}

}  // namespace beegees
