#include "checker/audit/properties/variations.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "checker/model/walk.hpp"
#include "checker/support/ranges.hpp"

namespace beegees::property_audit {
namespace {

using enum Chance;
using Entry = FactLog::Entry;

FactLog with_each_block(const FactLog& log, const auto& change) {
  return edited(log, {[&](BlockContent& content, const Edit::Context&) { change(content); }});
}

Digest fresh_digest(Random& random) { return {random.next(), random.next()}; }

ReplicaId anyone(const FactLog& log, Random& random) { return random.below(log.replicas); }

/// Puts `replica` in the place of the one that acts in the fact.
void set_replica(Observation& fact, ReplicaId replica) {
  fact.replica = replica;
  if (const auto* vote = fact.sends<Vote>()) {
    fact = Observation::of(facts::Sent{replica, Vote{replica, vote->block}});
  }
}

VariedLog other_digests(const FactLog& log, Random& random) {
  // Edits keep digests, so these are set afterwards, on copies that nobody else holds.
  VariedLog varied{edited(log, {}), {.digest_mask = random.next()}};
  for (const Block& block : varied.log.blocks()) {
    const_cast<Digest&>(block.digest()).high ^= varied.renaming.digest_mask;
    const_cast<Digest&>(block.digest()).low ^= varied.renaming.digest_mask;
  }
  return varied;
}

VariedLog other_causes(const FactLog& log, Random& random) {
  VariedLog varied{log};
  for (Entry& entry : varied.log.entries) {
    if (!entry.is(FactKind::committed)) continue;
    Block below = entry.fact.block;
    const View view = std::max(below.view() + 1, entry.view + 1 - random.below(3));
    while (random.flip(half) && below.view() + 1 < view) {
      below = block_named(fresh_digest(random), {below.view() + 1, 0, below, {below}});
    }
    const Block certified = some_ancestor(below, random);
    entry.fact.cause = block_named(fresh_digest(random), {view, 0, below, {certified}});
  }
  return varied;
}

VariedLog other_voted_blocks(const FactLog& log, Random& random) {
  VariedLog varied{log};
  for (Entry& entry : varied.log.entries) {
    if (!entry.is(FactKind::voted)) continue;
    const Block certified = entry.fact.block.certified();
    Block parent = certified;
    if (random.flip(half)) {
      parent = block_named(fresh_digest(random), {entry.view - 1, 0, certified, {certified}});
    }
    const ReplicaId proposer = anyone(log, random);
    entry.fact.block =
        block_named(fresh_digest(random), {entry.view, proposer, parent, {certified}});
  }
  return varied;
}

VariedLog other_voters(const FactLog& log, Random& random) {
  VariedLog varied{log};
  for (Entry& entry : varied.log.entries) {
    if (entry.is(FactKind::voted)) entry.fact.replica = random.pick(log.honest);
  }
  return varied;
}

VariedLog renumbered(const FactLog& log, const auto& renumber) {
  VariedLog varied{edited(
      log, {.block = [&](BlockContent& content, auto&) { content.view = renumber(content.view); },
            .report = [&](Report& report) { report.view = renumber(report.view); }})};
  for (Entry& entry : varied.log.entries) {
    if (entry.is(FactKind::view_ended)) entry.fact.number = renumber(entry.view);
  }
  return varied;
}

VariedLog other_view_numbers(const FactLog& log, Random& random) {
  const Chance gap = random.pick(std::array{seldom, sometimes, half, often});
  SmallVector<View, 32> numbers{0};
  return renumbered(log, [&](View view) {
    while (numbers.size() <= view) {
      numbers.push_back(numbers.back() + 1);
      while (numbers.back() < numbers.size() + last_early_view && random.flip(gap))
        ++numbers.back();
    }
    return numbers[view];
  });
}

VariedLog shifted_views(const FactLog& log, Random& random) {
  const View shift = 1 + random.below(last_early_view);
  return renumbered(log, [&](View view) { return view == 0 ? 0 : view + shift; });
}

// One view gets any number, or comes after a gap of any length. Those after it follow on.
VariedLog later_views(const FactLog& log, Random& random) {
  if (log.entries.empty()) return {log};
  const View aimed = std::max<View>(random.pick(log.entries).view, 1);
  const View first = 1 + random.below(aimed);
  const View amount = heavy_tailed(random, Quantity::view);
  const View shift = random.flip(often) ? std::max(amount, aimed) - aimed : amount - 1;
  return renumbered(log, [&](View view) { return view < first ? view : view + shift; });
}

// Siblings may share the block that is put in, which moves the point where they fork.
VariedLog other_parents(const FactLog& log, Random& random) {
  std::vector<Block> inserted;
  return {with_each_block(log, [&](BlockContent& content) {
    const auto shared = std::ranges::find(inserted, content.parent, &Block::parent);
    if (shared != inserted.end() && random.flip(often)) {
      content.parent = *shared;
    } else if (random.flip(half)) {
      const Block parent = content.parent;
      content.parent = inserted.emplace_back(
          block_named(fresh_digest(random), {parent.view(), 0, parent, {parent}}));
    }
  })};
}

VariedLog other_certified_blocks(const FactLog& log, Random& random) {
  VariedLog varied{with_each_block(log, [&](BlockContent& content) {
    content.qc.block = some_ancestor(content.parent, random);
  })};
  // A vote still shows the QC that it did.
  for (std::size_t i = 0; i < log.entries.size(); ++i) {
    Block& voted = varied.log.entries[i].fact.block;
    if (!log.entries[i].is(FactKind::voted)) continue;
    BlockContent content = voted.content();
    content.qc.block = common_ancestor(voted, log.entries[i].fact.block.certified());
    voted = block_named(voted.digest(), std::move(content));
  }
  return varied;
}

VariedLog repeated_commits(const FactLog& log, Random& random) {
  VariedLog varied{log.without_entries()};
  std::map<ReplicaId, std::vector<Entry>> commits;
  for (const Entry& entry : log.entries) {
    const bool starts_step =
        entry.phase == FactLog::Phase::delivery &&
        (varied.log.entries.empty() || varied.log.entries.back().step != entry.step);
    std::vector<Entry>& own = commits[entry.fact.replica];
    if (starts_step && !own.empty() && random.flip(half)) {
      varied.log.entries.insert(varied.log.entries.end(), own.begin() + random.below(own.size()),
                                own.end());
    }
    if (entry.is(FactKind::committed)) own.push_back(entry);
    varied.log.entries.push_back(entry);
  }
  return varied;
}

void with_fewer_commits(const FactLog& log, Listener& listener, Random& random) {
  for (auto entry = log.entries.begin(); entry != log.entries.end(); ++entry) {
    if (entry->is(FactKind::committed) && random.flip(often)) {
      const Block& block = entry->fact.block;
      const Memory memory = listener.memory();
      const auto is_it = [&](const Memory::Mark& mark) { return *mark.block == block; };
      const auto is_above = [&](const Memory::Mark& mark) { return mark.block->extends(block); };
      const bool is_on_the_way = entry + 1 != log.entries.end() && entry[1].step == entry->step &&
                                 entry[1].is(FactKind::committed);
      if (std::ranges::none_of(memory.marks(), is_it) &&
          (is_on_the_way || std::ranges::all_of(memory.marks(), is_above))) {
        continue;
      }
    }
    listener.tell(entry->fact);
  }
}

// The property holds these blocks by now, so they have to change where they are.
void with_the_past_reordered(const FactLog& log, Listener& listener, Random& random) {
  const FactLog own = edited(log, {});
  std::vector<std::pair<Block, View>> past;
  for (const Entry& entry : own.entries) {
    listener.tell(entry.fact);
    if (entry.is(FactKind::proposed)) past.emplace_back(entry.fact.block, entry.view);
    if (!entry.is(FactKind::view_ended)) continue;
    for (const auto& [block, view] : past) {
      const View lowest = std::min(block.parent().view() + 1, view);
      const_cast<BlockContent&>(block.content()).view = lowest + random.below(view - lowest + 1);
    }
  }
}

/// For a variation that lies in the telling.
template <auto tell>
VariedLog told(const FactLog& log, Random& /*random*/) {
  return {.log = log, .tell = tell};
}

VariedLog no_forgeries(const FactLog& log, Random& /*random*/) {
  VariedLog varied{log};
  std::erase_if(varied.log.entries, std::mem_fn(&Entry::is_forgery));
  return varied;
}

VariedLog byzantine_leaders(const FactLog& log, Random& /*random*/) {
  VariedLog varied{log};
  ReplicaId last_leader = 0;
  bool is_replaced = false;
  std::erase_if(varied.log.entries, [&](Entry& entry) {
    if (entry.is(FactKind::proposed)) {
      last_leader = entry.fact.replica;
      is_replaced = !entry.fact.after_gst;
      entry.fact.is_honest &= !is_replaced;
    }
    return is_replaced && entry.fact.sends<Proposal>() != nullptr &&
           entry.fact.replica == last_leader;
  });
  return varied;
}

VariedLog no_gst(const FactLog& log, Random& /*random*/) {
  VariedLog varied{log};
  for (Entry& entry : varied.log.entries) {
    entry.fact.after_gst = false;
    entry.fact.stall = Stall::none;
    entry.fact.is_honest &= !entry.is(FactKind::view_ended);
  }
  return varied;
}

VariedLog later_gst(const FactLog& log, Random& /*random*/) {
  VariedLog varied{log};
  for (Entry& entry : varied.log.entries) {
    if (entry.fact.is_honest && (entry.fact.after_gst || entry.is(FactKind::view_ended))) break;
    entry.fact.after_gst = false;
  }
  return varied;
}

VariedLog other_rivals(const FactLog& log, Random& random) {
  return {edited(log, {[&](BlockContent& content, const Edit::Context& context) {
                   for (Report& report : content.new_views) {
                     if (random.flip(half)) continue;
                     if (reports_rival(report, content.parent)) {
                       report.block = content.parent;
                       continue;
                     }
                     for (const Block& other : context.earlier) {
                       if (other.view() == content.parent.view() && other != content.parent)
                         report.block = other;
                     }
                   }
                 }})};
}

VariedLog other_counts(const FactLog& log, Random& random) {
  const auto resize_reports = [&](BlockContent& content, const Edit::Context&) {
    Reports& reports = content.new_views;
    const auto is_dropped = [&](const Report& report) {
      return !reports_rival(report, content.parent) && random.flip(half);
    };
    reports.erase(std::remove_if(reports.begin(), reports.end(), is_dropped), reports.end());
    while (random.flip(half))
      reports.push_back({content.view, anyone(log, random), content.parent});
  };
  const auto resize_qc = [&](Certificate& qc) {
    if (qc.block.is_genesis()) return;
    qc.voters = random.subset(ReplicaSet::range(0, log.replicas), often);
  };
  return {edited(log, {resize_reports, resize_qc})};
}

VariedLog other_ids(const FactLog& log, Random& random) {
  std::vector<ReplicaId> ids(log.replicas);
  std::iota(ids.begin(), ids.end(), 0);
  random.shuffle(ids);
  const auto rename = [&](ReplicaId id) { return id < ids.size() ? ids[id] : id; };
  const auto renamer = replica_renamer(rename);
  const auto rename_parts = [&](auto& whole) { for_each_part(whole, renamer); };
  VariedLog varied{edited(
      log, {[&](BlockContent& content, auto&) { renamer(content); }, rename_parts, rename_parts})};
  varied.log.honest = renamed(log.honest, rename);
  for (Entry& entry : varied.log.entries) set_replica(entry.fact, rename(entry.fact.replica));
  varied.renaming.original_ids.resize(ids.size());
  for (ReplicaId id = 0; id < ids.size(); ++id) varied.renaming.original_ids[ids[id]] = id;
  return varied;
}

VariedLog other_proposers(const FactLog& log, Random& random) {
  VariedLog varied{with_each_block(log, [&](BlockContent& content) {
    content.proposer = random.flip(often) ? random.pick(log.honest) : anyone(log, random);
  })};
  for (Entry& entry : varied.log.entries) {
    if (const auto* sent = entry.fact.sends<Proposal>())
      entry.fact.replica = sent->block.proposer();
  }
  return varied;
}

VariedLog other_signers(const FactLog& log, Random& random) {
  const auto change = [&](Certificate& qc) {
    const std::size_t count = qc.block.is_genesis() ? random.below(log.replicas)
                                                    : std::min(qc.voters.size(), log.replicas);
    for (qc.voters = {}; qc.voters.size() < count;) qc.voters.insert(anyone(log, random));
    const ReplicaId voter = anyone(log, random);
    qc.indirect_votes.resize(random.below(2), {voter, qc.block});
  };
  return {edited(log, {.qc = change})};
}

VariedLog other_reports(const FactLog& log, Random& random) {
  return {with_each_block(log, [&](BlockContent& content) {
    for (Report& report : content.new_views) {
      report.sender = anyone(log, random);
      const bool is_repeat =
          std::any_of(content.new_views.data(), &report,
                      [&](const Report& other) { return other.block == report.block; });
      if (reports_rival(report, content.parent) && !is_repeat) continue;
      report.block = some_ancestor(content.parent, random);
    }
  })};
}

VariedLog reordered_reports(const FactLog& log, Random& random) {
  return {with_each_block(log, [&](BlockContent& content) {
    if (!log.honest.contains(content.proposer)) random.shuffle(content.new_views);
  })};
}

VariedLog other_batches(const FactLog& log, Random& random) {
  return {with_each_block(log, [&](BlockContent& content) {
    for (content.batch = {}; random.flip(half);) content.batch.push_back(random.below(4));
    if (!random.flip(rarely)) return;
    content.batch.resize(heavy_tailed(random, Quantity::batch));
    std::iota(content.batch.begin(), content.batch.end(), heavy_tailed(random, Quantity::view));
  })};
}

}  // namespace

const std::array<Variation, variation_count>& all_variations() {
  using enum Read;
  static constexpr std::array<Variation, variation_count> variations{{
      {guarantees, "GST", no_gst},
      {chains, "Committed::cause", other_causes, FactKind::committed},
      {voted_blocks, "which block is Voted for, and not only what its QC certifies",
       other_voted_blocks, FactKind::voted},
      {chains, "the numbers of views, as in Block::view", other_view_numbers},
      {chains, "the numbers of views, as in Block::view", shifted_views},
      {chains, "how high the numbers of views are", later_views, std::nullopt, false, true},
      {chains, "Block::parent or Block::height", other_parents},
      {chains, "Block::certified", other_certified_blocks},
      {chains, "a replica's being Committed to one block twice", repeated_commits,
       FactKind::committed, true},
      {chains, "each Committed block, and not only the highest", told<with_fewer_commits>,
       FactKind::committed, true},
      {voters, "Voted::replica", other_voters, FactKind::voted},
      {view_order, "how the views of earlier blocks compare", told<with_the_past_reordered>},
      {forged_proposals, "the blocks that Byzantine leaders have Proposed", no_forgeries,
       FactKind::proposed},
      {honest_leaders, "who has Proposed a block before GST", byzantine_leaders},
      {gst, "Proposed::after_gst of a faulty leader's block", later_gst, FactKind::proposed},
      {rivals, "the rivals in Block::new_views", other_rivals},
      {counts, "the size of Certificate::voters or of Block::new_views", other_counts},
      {names, "the ids of replicas", other_ids},
      {names, "Block::proposer", other_proposers},
      {details, "the votes in Block::qc", other_signers},
      {details, "the reports in Block::new_views", other_reports},
      {std::nullopt, "the order of Block::new_views, which no search varies", reordered_reports},
      {std::nullopt, "Block::batch, which only fuzz varies", other_batches},
      {details, "Block::digest", other_digests},
  }};
  return variations;
}

}  // namespace beegees::property_audit
