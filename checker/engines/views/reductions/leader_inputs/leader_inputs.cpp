#include "checker/engines/views/reductions/leader_inputs/leader_inputs.hpp"

#include <algorithm>

#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees::leader_inputs {
namespace {

/// For a leader that proposes once, from votes alone or from New-views alone.
class ReducedLeaderSearch final : public LeaderSearch {
 public:
  using LeaderSearch::LeaderSearch;

 private:
  void search(const LeaderState& initial) override {
    if (has_proposed(initial)) return;
    if (needed_parent_ != 0) return build_on_unseen(initial);
    bool honest_votes_suffice = false;
    for (const auto& for_one_block : votes_for_leader(start_)) {
      honest_votes_suffice |= try_votes(initial, for_one_block);
    }
    // A calm leader is owed votes, so if they do not suffice they must be mixed with all the rest.
    if (turn_.calm && !honest_votes_suffice && !start_.has_overtaken_replica())
      return LeaderSearch::search(initial);
    messages_ = new_views_for_leader(start_);
    ignores_order_ = scope_.traits.promises.materializes_highest;
    ignores_order_ ? gather_quorums(initial) : explore(LeaderState(initial));
  }

  /// What it would build on any other parent, it builds in a state that lacks the unseen block.
  void build_on_unseen(const LeaderState& initial) {
    messages_ = new_views_for_leader(start_);
    const Rank rank = rank_of(scope_, context_.snapshot.tree, newest(needed_parent_));
    std::erase_if(messages_, [&](const LeaderMessage& message) { return message.rank > rank; });
    ignores_order_ = true;
    gather_quorums(initial);
  }

  bool ends_at_proposal() const override { return true; }

  bool is_named_by_new_views(const LeaderState& leader) const override {
    return ignores_order_ && !leader.has_had_timer;
  }

  bool is_due(const LeaderMessage& message, const LeaderState& leader) const override {
    return LeaderSearch::is_due(message, leader) && !carries_useless_vote(message, leader);
  }

  /// The same New-view without that vote is among the messages, and has the same effect.
  bool carries_useless_vote(const LeaderMessage& message, const LeaderState& leader) const {
    if (!ignores_order_ || message.made_up_votes == 0) return false;
    const BlockTree& tree = context_.snapshot.tree;
    BlockMask improvements = 0;
    for (const BlockIndex parent : EachOf{leader.new_views.possible_parents(message, messages_)}) {
      improvements |= tree.chain(parent) & ~tree.chain(tree[parent].certified);
    }
    return (message.made_up_votes & ~improvements) != 0;
  }

  /// Who signed a QC makes no difference, so one order of the votes will do. Returns whether the
  /// honest ones alone make a quorum.
  bool try_votes(const LeaderState& initial, const std::vector<LeaderMessage>& votes) {
    if (votes.size() < scope_.quorum) return false;
    LeaderState leader = initial;
    const std::size_t earlier_mail = mail_.size();
    for (const LeaderMessage& vote : votes) {
      if (!has_proposed(leader)) handle(leader, vote.event);
    }
    if (has_proposed(leader)) keep(leader, true);
    mail_.resize(earlier_mail);
    const auto is_honest = [&](const LeaderMessage& vote) { return (vote.sender & honest_) != 0; };
    return has_proposed(leader) &&
           static_cast<std::size_t>(std::ranges::count_if(votes, is_honest)) >= scope_.quorum;
  }

  /// Hands over each quorum of New-views once for each block that can win it: that block's report
  /// first, and the rest in a fixed order.
  void gather_quorums(const LeaderState& initial) {
    const BlockMask parents = needed_parent_ != 0 ? needed_parent_ : context_.cone.parents;
    std::vector<const LeaderMessage*> rest;
    for (const LeaderMessage& top : messages_) {
      if (!holds(parents, top.reported) || !is_due(top, initial)) continue;
      rest.clear();
      for (const LeaderMessage& message : messages_) {
        const bool could_lead = message.reported == top.reported && &message < &top;
        if (message.sender != top.sender && message.rank <= top.rank && !could_lead) {
          rest.push_back(&message);
        }
      }
      gather(initial, top, rest);
    }
  }

  void gather(const LeaderState& leader, const LeaderMessage& message,
              std::span<const LeaderMessage* const> rest) {
    LeaderState next = leader;
    next.new_views.add(message);
    const auto heard = static_cast<std::size_t>(std::popcount(next.new_views.senders()));
    if (heard == scope_.quorum) return follow(std::move(next), message.event);

    handle(next, message.event);
    keep_if_stalled(next);
    Senders available = next.new_views.senders();
    for (std::size_t i = rest.size(); i-- > 0;) {
      available |= rest[i]->sender;
      const bool can_finish = static_cast<std::size_t>(std::popcount(available)) >= scope_.quorum;
      if (can_finish && is_due(*rest[i], next)) gather(next, *rest[i], rest.subspan(i + 1));
    }
    mail_.pop_back();
  }

  const BlockMask needed_parent_ = unseen_blocks::needed_as_parent(context_);
  bool ignores_order_ = false;
};

}  // namespace

BlockMask possible_claims(const ExpansionContext& context) {
  const Traits& traits = context.scope.traits;
  BlockMask claims = context.cone.live | context.spare_qcs | only(genesis_index);
  if (traits.reported == Traits::Reported::highest_qc) {
    return context.scope.reductions.leader_inputs ? claims & context.cone.certifiable : claims;
  }
  // A claim is also a vote. Without earlier votes it is the only way to cast one for an old block.
  if (!traits.carries_earlier_votes) claims |= context.cone.open;
  return claims;
}

std::vector<BlockMask> possible_earlier_votes(const ExpansionContext& context) {
  const Scope& scope = context.scope;
  std::vector<BlockMask> sets{0};
  if (!scope.traits.carries_earlier_votes) return sets;
  const bool is_reduced = scope.reductions.leader_inputs;
  const BlockMask useful =
      is_reduced ? context.cone.open & context.cone.certifiable : context.snapshot.tree.all();
  // A leader that takes the highest QC uses the votes for one block only.
  const bool one_will_do = is_reduced && scope.traits.promises.materializes_highest;
  for (const BlockIndex block : EachOf{useful & ~only(genesis_index)}) {
    context.stop.heed();
    const std::size_t extended = one_will_do ? 1 : sets.size();
    for (std::size_t i = 0; i < extended; ++i) sets.push_back(sets[i] | only(block));
  }
  return sets;
}

LeaderOutcomes explore_leader(const ViewStart& start, const ViewMail& mail, bool wants_any) {
  if (!start.context.scope.reductions.leader_inputs)
    return LeaderSearch(start, wants_any).run(mail);
  return ReducedLeaderSearch(start, wants_any).run(mail);
}

}  // namespace beegees::leader_inputs
