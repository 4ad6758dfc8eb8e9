#include "core/nodes/node.hpp"

namespace beegees::nodes::detail {

void add_send(Effects& effects, Value message, const ReplicaSet* to, std::string_view label) {
  const Value* type = (message.is_mark() ? message.statement() : message).type();
  Caption caption{label.empty() && type != nullptr ? type->text() : std::string(label)};
  effects.emplace_back(Send{std::move(message), to != nullptr ? std::optional(*to) : std::nullopt,
                            std::move(caption)});
}

void add_store_first(Effects& effects, Value disk) {
  auto place = effects.begin();
  for (auto effect = place; effect != effects.end(); ++effect) {
    if (std::holds_alternative<Commit>(*effect)) std::rotate(place++, effect, effect + 1);
  }
  effects.emplace(place, Store{std::move(disk)});
}

}  // namespace beegees::nodes::detail
