#include "core/nodes/node.hpp"

namespace beegees::nodes::detail {

Send send_of(Value message, const std::optional<ReplicaSet>& to, std::string_view label) {
  const Value* type = (message.is_mark() ? message.statement() : message).type();
  if (label.empty() && type != nullptr) label = type->text();
  return {std::move(message), to, {std::string(label)}};
}

void add_store_first(Effects& effects, Value disk) {
  auto place = effects.begin();
  for (auto effect = place; effect != effects.end(); ++effect) {
    if (std::holds_alternative<Commit>(*effect)) std::rotate(place++, effect, effect + 1);
  }
  effects.emplace(place, Store{std::move(disk)});
}

}  // namespace beegees::nodes::detail
