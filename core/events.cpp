#include "core/events.hpp"

namespace beegees {

View view_of(const Message& message) { return detail::view_of_message_in(message); }

Event arrival_of(const Message& message) {
  return std::visit([](const auto& held) { return Event{held}; }, message);
}

}  // namespace beegees
