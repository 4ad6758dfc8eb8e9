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

Observation Observation::of(const Proposed& fact) {
  return {.is_honest = fact.by_honest_leader,
          .after_gst = fact.after_gst,
          .replica = fact.block.proposer(),
          .block = fact.block};
}

Observation Observation::of(const ViewEnded& fact) {
  return {.kind = FactKind::view_ended,
          .is_honest = fact.honest_after_gst,
          .stall = fact.stall,
          .number = fact.view};
}

Observation Observation::of(const facts::Sent& fact) {
  return {.kind = FactKind::sent,
          .replica = fact.replica,
          .payload = std::make_shared<Payload>(fact.message)};
}

Observation Observation::of(const facts::TimedOut& fact) {
  return {.kind = FactKind::timed_out, .replica = fact.replica, .number = fact.view};
}

Observation Observation::of(const facts::Sketched& fact) {
  return {.kind = FactKind::sketched,
          .replica = fact.replica,
          .payload = std::make_shared<Payload>(fact.sketch)};
}

Observation Observation::of(const facts::Submitted& fact) {
  return {.kind = FactKind::submitted, .replica = fact.replica, .number = fact.request};
}

Observation Observation::of(const facts::Logged& fact) {
  return {.kind = FactKind::logged,
          .replica = fact.replica,
          .number = fact.request,
          .block = fact.block};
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
