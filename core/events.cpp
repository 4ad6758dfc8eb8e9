#include "core/events.hpp"

namespace beegees {

View view_of(const Message& message) {
  return std::visit(Overloaded{[](const Proposal& proposal) { return proposal.block.view(); },
                               [](const Vote& vote) { return vote.block.view() + 1; },
                               [](const NewView& new_view) { return new_view.report.view; }},
                    message);
}

Event arrival_of(const Message& message) {
  return std::visit([](const auto& held) { return Event{held}; }, message);
}

}  // namespace beegees
