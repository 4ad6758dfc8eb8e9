#include "traces/trace.hpp"

#include <fmt/format.h>

namespace beegees {

std::optional<Message> Trace::Step::message() const {
  return visit([]<class Held>(const Held& held) -> std::optional<Message> {
    if constexpr (std::is_convertible_v<Held, Message>) return held;
    return std::nullopt;
  });
}

std::optional<View> Trace::Step::view_about() const {
  if (is_restart || get<Request>() || get<Crash>() || get<Heal>()) return std::nullopt;
  return get<Start>() ? 1 : view_of(action);
}

void Trace::add(NamedBlock block) {
  places_.emplace(block.block, blocks.size());
  blocks.push_back(std::move(block));
}

std::string Trace::name_of(const Block& block) const {
  return has(block) ? entry_of(block).name
                    : fmt::format("an unsent block of view {}", block.view());
}

std::vector<std::string> Trace::names_of(const SmallVector<Block>& some) const {
  std::vector<std::string> names;
  for (const Block& block : some) names.push_back(name_of(block));
  return names;
}

Run Trace::run() const {
  Run run{setup, {}, loop_start};
  for (const Step& step : steps) {
    run.actions.push_back(step.action);
    if (step.get<Heal>()) break;
  }
  return run;
}

SmallVector<Block> Trace::log_of(ReplicaId replica) const {
  SmallVector<Block> log;
  for (const Step& step : steps) {
    if (step.replica != replica) continue;
    for (const Effect& effect : step.effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) log.push_back(commit->block);
    }
  }
  return log;
}

const Block& block_in(const Message& message) {
  if (const auto* new_view = std::get_if<NewView>(&message)) return new_view->report.block;
  const auto* vote = std::get_if<Vote>(&message);
  return vote != nullptr ? vote->block : std::get<Proposal>(message).block;
}

MessageKey key_of(const Message& message) {
  return {message.index(), sender_of(message), view_of(message), block_in(message).digest()};
}

}  // namespace beegees
