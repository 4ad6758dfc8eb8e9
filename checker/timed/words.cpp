#include "checker/timed/words.hpp"

#include <unordered_set>

namespace beegees::timed {
namespace {

Words words_in(const Certificate& qc) {
  if (qc.block.is_genesis()) return Words::all(1);
  // Votes for different blocks sign different messages, so they do not combine.
  std::unordered_set<Block> others;
  for (const Vote& vote : qc.indirect_votes) others.insert(vote.block);
  return {qc.voters.size() + qc.indirect_votes.size(), others.size() + (qc.voters.empty() ? 0 : 1),
          1};
}

// The sender's signature, and what shows that it stood where it says.
Words words_in(const Protocol& protocol, const Config& config, const Report& report) {
  if (protocol.traits().reported == Traits::Reported::latest_vote) {
    constexpr std::uint64_t signature_vote_and_header = 3;
    return Words::all(signature_vote_and_header) + words_in(report.block.qc());
  }
  return Words::all(1) + Words{report.block.is_genesis() ? 1 : protocol.quorum(config), 1, 1};
}

Words words_in(const Protocol& protocol, const Config& config, const Block& block) {
  Words new_views;
  for (const Report& report : block.new_views()) new_views += words_in(protocol, config, report);
  new_views.snark = block.new_views().empty() ? 0 : 1;
  return Words::all(1) + words_in(block.qc()) + new_views;
}

Words signatures_in(const nodes::Value& part) {
  Words words;
  if (!part.has_marks()) return words;
  for (const nodes::Value& inner : part.parts()) words += signatures_in(inner);
  if (part.is(nodes::Value::Kind::list)) words.snark = 1;
  if (part.is_mark()) words += {std::max<std::size_t>(part.signers().parts().size(), 1), 1, 1};
  return words;
}

}  // namespace

Words words_in(const nodes::Value& message) {
  return message.has_marks() ? signatures_in(message) : Words::all(1);
}

Words words_in(const Protocol& protocol, const Config& config, const Message& message) {
  if (const auto* proposal = std::get_if<Proposal>(&message))
    return words_in(protocol, config, proposal->block);
  if (const auto* new_view = std::get_if<NewView>(&message))
    return words_in(protocol, config, new_view->report) +
           Words::all(new_view->earlier_votes.size());
  return Words::all(1);
}

}  // namespace beegees::timed
