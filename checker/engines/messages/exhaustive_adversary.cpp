#include "checker/engines/messages/exhaustive_adversary.hpp"

#include <algorithm>

#include "checker/adversary/hostile_input.hpp"
#include "checker/support/cut_short.hpp"

namespace beegees::messages {
namespace {

template <class T>
void add_bounded(std::vector<T>& list, T value) {
  constexpr std::size_t longest = 100'000;
  if (list.size() == longest) {
    throw UnsupportedState("the adversary has too many options for the messages engine");
  }
  list.push_back(std::move(value));
}

/// Doubles `list`: each entry stays, and also gets a copy that `change` is applied to.
template <class T, class Change>
void with_and_without(std::vector<T>& list, const Change& change) {
  for (std::size_t i = 0, size = list.size(); i < size; ++i) {
    add_bounded(list, list[i]);
    change(list.back());
  }
}

std::vector<Block> all_blocks(const Signatures& signatures) {
  std::vector<Block> blocks;
  for (View view = 0; view <= signatures.last_view(); ++view) {
    for (const auto& made : signatures.blocks_of(view)) blocks.push_back(made.block);
  }
  return blocks;
}

/// Any report, with no QC or the fullest one, and with votes for any set of other blocks.
void make_up_new_views(const World& world, std::span<const Block> blocks, const Report& report,
                       std::vector<Event>& mail) {
  std::vector<NewView> new_views{{.report = report}};
  const Traits& traits = world.model().protocol->traits();
  if (traits.reported == Traits::Reported::highest_qc && !report.block.is_genesis()) {
    with_and_without(new_views, [&](NewView& new_view) {
      new_view.qc = world.signatures().direct_certificate(report.block, world.setup().byzantine);
    });
  }
  for (const Block& block : blocks) {
    if (!traits.carries_earlier_votes || block.is_genesis() || block == report.block) continue;
    with_and_without(new_views,
                     [&](NewView& new_view) { new_view.earlier_votes.push_back(block); });
  }
  for (NewView& new_view : new_views) add_bounded<Event>(mail, std::move(new_view));
}

/// A block that repeats an earlier one gets another batch, so that it is a second block.
Block seal_as_new(const World& world, BlockContent content) {
  for (RequestId label = 1;; ++label) {
    Block block = world.seal(content);
    if (world.signatures().find(block) == nullptr) return block;
    content.batch = {label};
  }
}

std::vector<Certificate> certificates(const Terms& terms, const World& world, View view) {
  const Signatures& signatures = world.signatures();
  const ReplicaSet& byzantine = world.setup().byzantine;
  const bool signers_matter = !terms.assumptions.hold(Assumption::more_signers_do_no_harm) ||
                              terms.assumptions.reads.has(Read::counts, Read::details);
  std::vector<Certificate> all;
  for (const Block& block : all_blocks(signatures)) {
    const Certificate direct = signatures.direct_certificate(block, byzantine);
    const Certificate indirect = signatures.indirect_certificate(block, byzantine, view);
    for (const Certificate& fullest : {direct, indirect}) {
      for (Certificate& qc :
           signers_matter ? with_each_signer_set(fullest) : std::vector{fullest}) {
        add_bounded(all, std::move(qc));
      }
      if (indirect == direct) break;
    }
  }
  return all;
}

/// Every set of reports for one view, whichever that is, with at most one from each replica.
std::vector<Reports> report_sets(const Terms& terms, const World& world) {
  const std::vector<Block> blocks = all_blocks(world.signatures());
  std::vector<Reports> all{{}};
  for (View view = 2; view <= terms.last; ++view) {
    std::vector<Reports> sets{{}};
    for (ReplicaId sender = 0; sender < world.setup().config.replicas; ++sender) {
      const std::size_t without_sender = sets.size();
      for (const Block& block : blocks) {
        const Report report{view, sender, block};
        if (!world.signatures().can_obtain(report, world.setup().byzantine)) continue;
        for (std::size_t i = 0; i < without_sender; ++i) {
          add_bounded(sets, sets[i]);
          sets.back().push_back(report);
        }
      }
    }
    std::move(sets.begin() + 1, sets.end(), std::back_inserter(all));
  }
  return all;
}

/// Whether a block is of no use, whatever its parts after `part` are. It may sort the New-views.
bool is_futile(const Terms& terms, const World& world, BlockContent& content, Flaw::Part part) {
  const Protocol& protocol = *world.model().protocol;
  const std::optional<Flaw> flaw =
      terms.assumptions.order_matters
          ? validate_in_best_order(protocol, world.setup().config, content)
          : protocol.validate(world.setup().config, content);
  if (part != Flaw::Part::qc && !terms.assumptions.hold(Assumption::flaws_are_staged)) return false;
  return flaw && flaw->part <= part && !terms.assumptions.heeds(flaw->part);
}

void forge_all(const Terms& terms, const World& world, View view, ReplicaId proposer,
               std::vector<Block>& out) {
  BlockContent content{.view = view, .proposer = proposer};
  if (is_futile(terms, world, content, Flaw::Part::header)) return;
  const std::vector<Block> parents = all_blocks(world.signatures());
  const std::vector<Certificate> qcs = certificates(terms, world, view);
  for (Reports& reports : report_sets(terms, world)) {
    content.new_views = std::move(reports);
    if (is_futile(terms, world, content, Flaw::Part::new_views)) continue;
    for (const Block& parent : parents) {
      content.parent = parent;
      for (const Certificate& qc : qcs) {
        content.qc = qc;
        if (!is_futile(terms, world, content, Flaw::Part::qc))
          add_bounded(out, seal_as_new(world, content));
      }
    }
  }
}

}  // namespace

std::vector<Event> possible_mail(const Terms& terms, const World& world) {
  const Signatures& signatures = world.signatures();
  const ReplicaSet& byzantine = world.setup().byzantine;
  const std::vector<Block> blocks = all_blocks(signatures);
  std::vector<Event> mail;
  mail.reserve(64);
  for (const Block& block : blocks) {
    if (block.is_genesis()) continue;
    mail.emplace_back(Proposal{block});
    if (block.view() == terms.last) continue;
    for (const ReplicaId voter : signatures.find(block)->voters | byzantine) {
      mail.emplace_back(Vote{voter, block});
    }
  }
  for (View view = 2; view <= terms.last; ++view) {
    for (const NewView& new_view : signatures.new_views_for(view)) mail.emplace_back(new_view);
    // Where views are closed, only a leader that runs `step` has a use for a New-view as a message.
    if (!terms.assumptions.has_open_views &&
        byzantine.contains(world.setup().config.leader_of(view)))
      continue;
    for (const ReplicaId sender : byzantine) {
      for (const Block& block : blocks)
        make_up_new_views(world, blocks, {view, sender, block}, mail);
    }
  }
  return mail;
}

std::vector<Block> possible_forgeries(const Terms& terms, const World& world) {
  const ReplicaSet& byzantine = world.setup().byzantine;
  const auto is_forged = [&](const auto& made) {
    return byzantine.contains(made.block.proposer());
  };
  std::vector<Block> blocks;
  for (View view = 1; view <= terms.last; ++view) {
    const auto forged = std::ranges::count_if(world.signatures().blocks_of(view), is_forged);
    if (static_cast<std::size_t>(forged) == terms.bounds.equivocations) continue;
    for (const ReplicaId proposer : byzantine) forge_all(terms, world, view, proposer, blocks);
  }
  return blocks;
}

}  // namespace beegees::messages
