// Faults change what the facts say, and keep their timing and their form: a QC stays on its block's
// chain, and a commit on that of its cause.

#include <algorithm>
#include <map>

#include "checker/audit/properties/fact_log.hpp"

namespace beegees::property_audit {
namespace {

class FaultInjector {
 public:
  FaultInjector(const FactLog& log, Random& random) : log_(log), random_(random) {}

  FactLog run() && {
    const FactLog relinked = edited(log_, {std::bind_front(&FaultInjector::relink, this)});
    FactLog faulty = log_.without_entries();
    for (FactLog::Entry entry : relinked.entries) {
      if (entry.is(FactKind::committed)) continue;
      if (!faulty.entries.empty() && faulty.entries.back().step != entry.step &&
          random_.flip(forgeries_)) {
        add_forgery(faulty);
      }
      if (entry.is(FactKind::proposed) && entry.fact.block.valid())
        made_.push_back(entry.fact.block);
      if (entry.is(FactKind::voted)) {
        add_vote(entry, faulty);
        continue;
      }
      if (entry.is(FactKind::view_ended) && entry.fact.is_honest && strikes(entry.view, stalls_)) {
        entry.fact.stall = random_.flip(Chance::half) ? Stall::refused : Stall::no_proposal;
      }
      faulty.entries.push_back(std::move(entry));
    }
    return faulty;
  }

 private:
  Chance rate() {
    using enum Chance;
    return random_.pick(std::array{never, never, seldom, sometimes, often});
  }
  bool strikes(View view, Chance chance) { return view >= first_view_ && random_.flip(chance); }

  /// The last view that has had all its votes by the time that `block` is proposed.
  View ended_before(const Block& block) const {
    View ended = 0;
    for (const FactLog::Entry& entry : log_.entries) {
      if (entry.is(FactKind::proposed) && entry.fact.block == block) break;
      if (entry.is(FactKind::view_ended)) ended = entry.view;
    }
    return std::min(ended, block.view() - 1);
  }

  void relink(BlockContent& content, const Edit::Context& context) {
    if (!context.original.valid()) return;
    const View ended = ended_before(context.original);
    std::vector<Block> settled;
    std::ranges::copy_if(context.earlier, std::back_inserter(settled), [&](const Block& block) {
      return block.valid() && block.view() <= ended;
    });
    if (!settled.empty() && strikes(content.view, forks_)) {
      content.parent = random_.flip(Chance::half) ? settled.back() : random_.pick(settled);
      content.qc.block = content.parent;
    }
    if (!content.parent.extends(content.qc.block) || strikes(content.view, forks_)) {
      content.qc.block = some_ancestor(content.parent.parent(), random_);
    }
    if (!content.qc.voters.empty() && strikes(content.view, forms_)) {
      content.qc.voters.erase(random_.pick(content.qc.voters));
    }
    for (Report& report : content.new_views) {
      if (!settled.empty() && strikes(content.view, forms_)) report.block = random_.pick(settled);
    }
  }

  /// A late twin of a Byzantine block, or an invalid block with any content.
  void add_forgery(FactLog& faulty) {
    const FactLog::Entry& earlier = random_.pick(faulty.entries);
    const ReplicaSet everyone = ReplicaSet::range(0, log_.replicas);
    const Digest digest{random_.next(), random_.next()};
    FactLog::Entry forgery{earlier.fact, earlier.view, FactLog::Phase::leader, ++extra_step_};
    if (earlier.is_forgery()) {
      const Block& original = earlier.fact.block;
      forgery.fact.block = block_named(digest, original.content(), original.flaw());
    } else if (everyone != log_.honest && random_.flip(Chance::half)) {
      const auto any_block = [&] {
        return made_.empty() || random_.flip(Chance::seldom) ? Block{} : random_.pick(made_);
      };
      forgery.view += random_.below(3);
      BlockContent content{forgery.view,
                           random_.pick(everyone - log_.honest),
                           any_block(),
                           {any_block(), random_.subset(everyone, Chance::half)}};
      for (const ReplicaId sender : random_.subset(everyone, Chance::half)) {
        content.new_views.push_back({forgery.view, sender, any_block()});
      }
      const Block block = block_named(digest, content, Flaw{Flaw::Part::qc, "it is made up"});
      forgery.fact = Observation::of(Proposed{block, false, forgery.view >= log_.gst});
    } else {
      return;
    }
    faulty.entries.push_back(std::move(forgery));
  }

  void add_vote(FactLog::Entry vote, FactLog& faulty) {
    std::vector<Block> siblings = made_;
    std::erase_if(siblings, [&](const Block& block) { return block.view() != vote.view; });
    const bool had_commits = std::ranges::any_of(log_.entries, [&](const FactLog::Entry& entry) {
      return entry.step == vote.step && entry.is(FactKind::committed);
    });
    for (bool is_first = true;
         is_first || (siblings.size() > 1 && strikes(vote.view, Chance::rarely));
         is_first = false) {
      if (!siblings.empty() && (!is_first || strikes(vote.view, votes_))) {
        vote.fact.block = random_.pick(siblings);
      }
      const Block& certified = vote.fact.block.certified();
      if (strikes(vote.view, extra_commits_)) {
        add_commits(some_ancestor(certified, random_), vote, faulty);
      } else if (had_commits && !strikes(vote.view, lost_commits_)) {
        add_commits(certified.certified(), vote, faulty);
      }
      faulty.entries.push_back(vote);
    }
  }

  void add_commits(const Block& block, const FactLog::Entry& vote, FactLog& faulty) {
    Block& head = heads_[vote.fact.replica];
    if (head.extends(block)) return;
    add_commits(block.parent(), vote, faulty);
    head = block;
    faulty.entries.push_back(vote);
    faulty.entries.back().fact =
        Observation::of(Committed{vote.fact.replica, block, vote.fact.block});
  }

  const FactLog& log_;
  Random& random_;
  View first_view_ = 1 + random_.below(4);
  Chance forks_ = rate();
  Chance forms_ = rate();
  Chance votes_ = rate();
  Chance extra_commits_ = rate();
  Chance lost_commits_ = rate();
  Chance stalls_ = random_.flip(Chance::seldom) ? Chance::sometimes : Chance::never;
  Chance forgeries_ = random_.pick(std::array{Chance::never, Chance::seldom, Chance::sometimes});
  std::uint32_t extra_step_ = 1U << 31U;
  std::vector<Block> made_;
  std::map<ReplicaId, Block> heads_;
};

}  // namespace

FactLog with_faults(const FactLog& log, Random& random) { return FaultInjector(log, random).run(); }

}  // namespace beegees::property_audit
