#include "checker/model/observation.hpp"

namespace beegees {

std::string_view name_of(FactKind kind) {
  constexpr std::array names{
      "Proposed",        "Voted",           "Committed",        "ViewEnded",    "facts::Sent",
      "facts::TimedOut", "facts::Sketched", "facts::Submitted", "facts::Logged"};
  return names.at(static_cast<std::size_t>(kind));
}

FactKinds::FactKinds(std::span<const Property* const> properties) {
  for (const Property* property : properties) {
    unsigned next = 1;  // The observers are in the order of `FactKind`.
    const auto note = [&](auto... observers) {
      ((bits_ |= observers != nullptr ? next : 0, next <<= 1U), ...);
    };
    std::apply(note, property->observers);
    std::apply(note, property->further_observers);
  }
}

bool Observation::operator==(const Observation& other) const {
  return kind == other.kind && replica == other.replica && block == other.block &&
         cause == other.cause && number == other.number && is_honest == other.is_honest &&
         after_gst == other.after_gst && stall == other.stall &&
         (payload == other.payload || *payload == *other.payload);
}

void Observation::hash(Hasher& hasher) const {
  hasher.add(kind, replica, block, cause, number, is_honest, after_gst, stall);
  if (payload) hasher.add(*payload);
}

}  // namespace beegees
