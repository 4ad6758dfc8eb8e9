#include "traces/nodes/step_words.hpp"

#include <fmt/format.h>

#include "traces/io/text.hpp"
#include "traces/nodes/words.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {

StepWords::StepWords(const Trace& trace, std::size_t room) : run_(trace.run), room_(room) {
  std::unordered_set<InstanceId> started;
  for (std::size_t i = 0; i < run_.steps.size(); ++i) {
    if (at(i).get<Start>() && !started.insert(at(i).instance).second) restarts_.insert(i);
    if (const auto* receive = at(i).get<Receive>())
      received_.insert(digest_of(receive->from, receive->message));
  }
}

std::string StepWords::instance(InstanceId id) const {
  const ReplicaId replica = run_.cluster.replica_of(id);
  return fmt::format("{}{}replica {}", id == replica ? "" : "the twin of ",
                     run_.cluster.is_byzantine(id) ? "Byzantine " : "", replica);
}

std::string StepWords::message(std::size_t step) const {
  const auto& [from, message] = *at(step).get<Receive>();
  return message_in_words(message, at(step).caption, from, room_);
}

std::string StepWords::event(std::size_t step) const {
  const Overloaded tell{
      [&](const Start& /*start*/) -> std::string {
        return is_restart(step) ? "restarts" : "starts";
      },
      [&](const Receive& /*mail*/) { return "gets " + message(step) + " from " + sender(step); },
      [&](const Expiry& expiry) { return "times out on " + in_quotes(expiry.timer); },
      [&](const Request& request) { return fmt::format("gets request {}", request.id); }};
  return std::visit(tell, at(step).event);
}

std::string StepWords::effect(std::size_t step, const Effect& effect) const {
  const ReplicaId replica = run_.cluster.replica_of(at(step).instance);
  const Overloaded tell{
      [&](const Send& send) {
        const bool is_to_all = !send.to || *send.to == run_.cluster.everyone();
        return "sends " + message_in_words(send.message, send.caption, replica, room_) +
               (is_to_all ? "" : " to " + replicas_in_words(*send.to));
      },
      [](const SetTimer& timer) {
        return fmt::format("sets the timer {} to {}", in_quotes(timer.name),
                           time_in_words(timer.after));
      },
      [](const CancelTimer& timer) { return "cancels the timer " + in_quotes(timer.name); },
      [](const Store& /*store*/) -> std::string { return "stores its state"; },
      [](const Commit& commit) {
        return fmt::format("commits {} at height {}", block_in_words(commit.block), commit.height);
      },
      [](const Enter& enter) { return fmt::format("enters view {}", enter.view); },
      [](const Propose& proposal) {
        return fmt::format("proposes {} on {}", block_in_words(proposal.block),
                           proposal.parent ? block_in_words(*proposal.parent) : "genesis");
      },
      [](const Fail& fail) { return "fails: " + fail.why; }};
  return std::visit(tell, effect);
}

std::optional<std::string> StepWords::crash(std::size_t step) const {
  if (!at(step).crashes_after) return std::nullopt;
  const auto undone = std::span(at(step).effects).subspan(at(step).done().size());
  const auto first = std::ranges::find_if(undone, [](const Effect& one) {
    return std::holds_alternative<Store>(one) || std::holds_alternative<Send>(one) ||
           std::holds_alternative<Commit>(one);
  });
  return first == undone.end() ? "crashes" : "crashes before it " + effect(step, *first);
}

bool StepWords::is_first_after_gst(std::size_t step) const {
  return run_.is_after_gst(at(step)) && (step == 0 || !run_.is_after_gst(at(step - 1)));
}

bool StepWords::arrives(std::size_t step, const Send& send) const {
  return received_.contains(digest_of(run_.cluster.replica_of(at(step).instance), send.message));
}

}  // namespace beegees::nodes
