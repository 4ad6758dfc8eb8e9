// A message to an honest replica ends at the step of its arrival. A Byzantine replica has no such
// steps, so one to it ends at the blocks that use it, if any do.

#include "traces/html/chained/drawing.hpp"
#include "traces/story/chained/message_wording.hpp"

namespace beegees {
namespace {

Drawing::Link link_of(const Message& message, ReplicaId replica, std::optional<std::size_t> step,
                      std::string_view use) {
  constexpr std::array lines{"bold", "plain", "dashed"};
  return {std::string(kind_in_words(message)), lines.at(message.index()), replica, step, use};
}

std::vector<Message> messages_in(const Block& block) {
  std::vector<Message> messages;
  for (const ReplicaId voter : block.qc().voters)
    messages.emplace_back(Vote{voter, block.certified()});
  for (const Vote& vote : block.qc().indirect_votes) messages.emplace_back(vote);
  for (const Report& report : block.new_views()) messages.emplace_back(NewView{report});
  return messages;
}

}  // namespace

void draw_messages(const Trace& trace, Drawing& drawing) {
  const Setup& setup = trace.setup;
  std::vector<std::pair<std::size_t, Message>> sent;
  std::map<MessageKey, std::set<std::size_t>> senders;
  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    for (const Effect& effect : trace.steps[at].effects) {
      const auto* send = std::get_if<Send>(&effect);
      // A replica may also pass on the messages of others.
      if (send == nullptr || sender_of(send->message) != trace.steps[at].replica) continue;
      sent.emplace_back(at, send->message);
      senders[key_of(send->message)].insert(at);
    }
  }
  const auto origin_of = [&](const Message& message, std::size_t at) -> std::optional<std::size_t> {
    if (std::holds_alternative<Proposal>(message)) return trace.entry_of(block_in(message)).made_at;
    const std::set<std::size_t>& steps = senders[key_of(message)];
    const auto later = steps.lower_bound(at);
    return later == steps.begin() ? std::nullopt : std::optional(*std::prev(later));
  };

  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    const std::optional<Message> message = trace.steps[at].message();
    if (!message || sender_of(*message) >= setup.config.replicas) continue;
    drawing.steps[at].links.push_back(
        link_of(*message, sender_of(*message), origin_of(*message, at), "arrives"));
  }

  std::map<MessageKey, Block> first_holders;
  std::set<MessageKey> used;
  for (const auto& [block, name, made_at, voters, committers] : trace.blocks) {
    for (const Message& message : messages_in(block)) {
      const Block& first = first_holders.emplace(key_of(message), block).first->second;
      const auto origin = origin_of(message, made_at);
      if (!setup.byzantine.contains(block.proposer()) || !origin) continue;
      const bool is_first = first.view() == block.view() && first.proposer() == block.proposer();
      drawing.steps[made_at].links.push_back(
          link_of(message, sender_of(message), origin, is_first ? "used" : "reused"));
      used.insert(key_of(message));
    }
  }

  for (const auto& [at, message] : sent) {
    if (std::holds_alternative<Proposal>(message) || used.contains(key_of(message))) continue;
    const ReplicaId leader = setup.config.leader_of(view_of(message));
    if (setup.byzantine.contains(leader))
      drawing.steps[at].links.push_back(link_of(message, leader, {}, "unused"));
  }
}

}  // namespace beegees
