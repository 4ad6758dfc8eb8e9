#include "checker/nodes/own_property.hpp"

#include <fmt/format.h>

#include "checker/support/guard.hpp"
#include "traces/nodes/words.hpp"

namespace beegees::nodes {
namespace {

template <class Call>
auto blaming_property(Property property, const char* culprit, const Call& call) try {
  return guarded(call);
} catch (...) {
  throw Death(
      fmt::format("the property {}: {} {}", entry_of(property).name, culprit, manner_of_death()));
}

}  // namespace

OwnProperty::OwnProperty(Property property, const Cluster& cluster)
    : property_(property),
      cluster_(cluster),
      observer_(blaming_property(property, "its constructor", entry_of(property).make)) {}

void OwnProperty::observe(const Step& step, const facts::Step& where, std::size_t index,
                          View highest) {
  if (ruling_.violated) return;
  ruling_.step = index;
  highest_ = highest;
  const bool is_honest = cluster_.is_honest(step.instance);
  if (is_honest && step.get<Start>()) {
    if (started_.contains(where.replica)) tell(facts::Restarted{where});
    started_.insert(where.replica);
  }
  if (const auto* receive = step.get<Receive>(); is_honest && receive != nullptr)
    tell(facts::Received{where, receive->message, receive->from});
  for (const Effect& effect : step.done()) {
    if (const auto* block = std::get_if<Propose>(&effect))
      tell(facts::Proposed{where, block->block, block->parent, block->view, is_honest});
    if (!is_honest) continue;
    if (const auto* commit = std::get_if<Commit>(&effect))
      tell(facts::Committed{where, commit->block, commit->height});
    if (const auto* send = std::get_if<Send>(&effect)) {
      const ReplicaSet to = send->to.value_or(cluster_.everyone());
      tell(facts::Sent{where, send->message, send->caption.label, to});
    }
  }
}

void OwnProperty::tell(const detail::Fact& fact) {
  Judge& judge = *this;
  if (!ruling_.violated) blaming_property(property_, "a handler", [&] { observer_(fact, judge); });
}

void OwnProperty::reach() {
  ++ruling_.tests;
  if (!std::exchange(ruling_.reached, true) && !ruling_.violated) ruling_.view = highest_;
}

void OwnProperty::rule(bool condition, std::string_view message, std::span<const Value> details) {
  ++ruling_.tests;
  if (condition || std::exchange(ruling_.violated, true)) return;
  ruling_.view = highest_;
  constexpr std::size_t room = 200;
  for (const Value& detail : details) {
    const std::size_t at = message.find("{}");
    if (at == std::string_view::npos) break;
    ruling_.explanation.append(message.substr(0, at)).append(value_in_words(detail, room));
    if (detail.is(Value::Kind::text)) ruling_.blocks.push_back(detail.text());
    message.remove_prefix(at + 2);
  }
  ruling_.explanation += message;
}

}  // namespace beegees::nodes
