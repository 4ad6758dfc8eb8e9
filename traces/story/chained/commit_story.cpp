#include "traces/story/chained/commit_story.hpp"

#include <unordered_set>

#include <fmt/format.h>

namespace beegees {
namespace {

/// A reported block that has the view of its holder's parent, and is not that parent.
struct Rival {
  Block holder;
  Block block;
};

/// Those of the blocks from `top` down to just above `bottom`, each once.
std::vector<Rival> rivals_between(const Block& top, const Block& bottom) {
  std::vector<Rival> rivals;
  std::unordered_set<Block> known;
  for (Block block = top; !bottom.extends(block); block = Block(block.parent())) {
    for (const Report& report : block.new_views()) {
      if (reports_rival(report, block.parent()) && known.insert(report.block).second)
        rivals.push_back({block, report.block});
    }
  }
  return rivals;
}

std::string rival_in_words(const Trace& trace, const Rival& rival, const Block& bottom) {
  const Block& fork = common_ancestor(rival.block, bottom);
  const std::string relation =
      fork == bottom
          ? "extends " + trace.name_of(bottom)
          : fmt::format("conflicts with {}, and the highest block that both extend is {}",
                        trace.name_of(bottom), trace.name_of(fork));
  return fmt::format("{0} holds a report of {1}, a rival of its parent {2}. {1} {3}.",
                     trace.name_of(rival.holder), trace.name_of(rival.block),
                     trace.name_of(rival.holder.parent()), relation);
}

}  // namespace

QcChain qc_chain_from(const Block& certified, std::size_t length) {
  QcChain chain;
  for (Block block = certified; !block.is_genesis() && chain.size() < length;
       block = Block(block.certified())) {
    chain.push_back(block);
  }
  return chain;
}

Block highest_undisputed(const QcChain& chain) {
  Block undisputed = chain.back();
  for (const Rival& rival : rivals_between(chain.front(), chain.back()))
    undisputed = Block(common_ancestor(undisputed, rival.block));
  return undisputed;
}

std::vector<std::string> qc_chain_in_words(const Trace& trace, std::string_view holder,
                                           const QcChain& chain) {
  std::string links = fmt::format("{} certifies {}", holder, trace.name_of(chain.front()));
  bool has_gap = false;
  for (std::size_t i = 1; i < chain.size(); ++i) {
    const View upper = chain[i - 1].view();
    const View lower = chain[i].view();
    links += ", which certifies " + trace.name_of(chain[i]);
    if (lower + 1 == upper) continue;
    links += fmt::format(" across a gap (views {} and {})", upper, lower);
    has_gap = true;
  }
  std::vector<std::string> sentences{links + "."};
  if (!has_gap) return sentences;
  for (const Rival& rival : rivals_between(chain.front(), chain.back()))
    sentences.push_back(rival_in_words(trace, rival, chain.back()));
  // Only a reported vote can show an equivocation that has no QC.
  if (sentences.size() == 1 && trace.traits.reported == Traits::Reported::latest_vote)
    sentences.front() +=
        " No block in the gap reports a rival (another block of its parent's view).";
  return sentences;
}

}  // namespace beegees
