#include "checker/replay/block_table.hpp"

#include <utility>

namespace beegees {
namespace {

/// A to Z, then AA, AB and so on.
std::string fork_letters(std::size_t fork) {
  constexpr std::size_t letters = 26;
  const char last = static_cast<char>('A' + fork % letters);
  return (fork < letters ? "" : fork_letters(fork / letters - 1)) + last;
}

}  // namespace

BlockId BlockTable::id_of(const Block& block) {
  if (const auto known = ids_.find(block); known != ids_.end()) return known->second;
  trace::Block entry{.view = block.view(),
                     .proposer = block.proposer(),
                     .parent = id_of(block.parent()),
                     .qc = symbolic(block.qc()),
                     .batch = block.batch()};
  for (const Report& report : block.new_views()) entry.new_views.push_back(symbolic(report));

  Lineage& parent = lineages_[entry.parent];
  const std::size_t fork = std::exchange(parent.has_child, true) ? ++last_fork_ : parent.fork;
  entry.name = name_for(block, fork);

  const auto id = static_cast<BlockId>(blocks_.size());
  ids_.emplace(block, id);
  blocks_.push_back(block);
  entries_.push_back(std::move(entry));
  lineages_.push_back({fork});
  return id;
}

std::string BlockTable::name_for(const Block& block, std::size_t fork) {
  std::string name = naming_.given ? naming_.given(block) : "";
  if (!name.empty()) return name;
  do {
    name = fork_letters(fork++) + std::to_string(block.view());
  } while (!naming_.reserved.insert(name).second);
  return name;
}

std::vector<BlockId> BlockTable::ids_of(const SmallVector<Block>& blocks) {
  std::vector<BlockId> ids;
  ids.reserve(blocks.size());
  for (const Block& block : blocks) ids.push_back(id_of(block));
  return ids;
}

trace::Proposal BlockTable::symbolic(const Proposal& proposal) { return {id_of(proposal.block)}; }

trace::Vote BlockTable::symbolic(const Vote& vote) { return {vote.voter, id_of(vote.block)}; }

trace::Report BlockTable::symbolic(const Report& report) {
  return {report.view, report.sender, id_of(report.block)};
}

trace::NewView BlockTable::symbolic(const NewView& new_view) {
  return {symbolic(new_view.report), ids_of(new_view.earlier_votes), symbolic(new_view.qc)};
}

trace::Certificate BlockTable::symbolic(const Certificate& qc) {
  trace::Certificate result{id_of(qc.block), qc.voters};
  for (const Vote& vote : qc.indirect_votes) result.indirect_votes.push_back(symbolic(vote));
  return result;
}

trace::Event BlockTable::symbolic(const Event& event) {
  return std::visit(
      [this]<class Held>(const Held& held) -> trace::Event {
        if constexpr (std::is_constructible_v<Message, Held>) {
          return symbolic(held);
        } else {
          return held;
        }
      },
      event);
}

trace::Effect BlockTable::symbolic(const Effect& effect) {
  return std::visit<trace::Effect>(
      Overloaded{[this](const Send& send) {
                   const auto convert = [this](const auto& message) { return symbolic(message); };
                   return trace::Send{send.to, std::visit<trace::Message>(convert, send.message)};
                 },
                 [this](const Commit& commit) {
                   return trace::Commit{id_of(commit.block), commit.requests};
                 },
                 [](const Remark& remark) { return trace::Remark{std::string(remark.text)}; },
                 [](const auto& timer_effect) { return timer_effect; }},
      effect);
}

}  // namespace beegees
