#pragma once

#include <algorithm>

#include "checker/engines/views/candidate_blocks.hpp"
#include "checker/engines/views/open_views/overtaking.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees {

/// What happens in one view, in enough detail to do it again in a `World`.
struct ViewStep {
  ScheduledView turn{};
  std::vector<Event> leader_mail{};
  std::vector<Block> forged{};
  std::vector<Input> deliveries{};
  /// If the deliveries depend on it.
  std::optional<ReplicaId> next_leader{};
};

/// The second half of a view: the blocks are made, and each replica reacts independently of the
/// others. This steps through the combinations of their reactions.
class DeliveryEnumerator {
 public:
  explicit DeliveryEnumerator(const ExpansionContext& context)
      : context_(context),
        first_new_(context.snapshot.blocks.size()),
        blocks_(context.snapshot.blocks),
        tree_(context.snapshot.tree),
        choices_(context.snapshot.replicas.size()),
        replicas_(context.snapshot.replicas) {}

  /// Goes to the first combination. `candidates` must be of the same context.
  void reset(const CandidateBlocks& candidates, const ProposalSet& proposals) {
    context_.stop.heed();
    use(candidates);
    MonitorCache& cache = candidates.cache();
    start_ = &cache.after(cache.start(), candidates.first_label());
    blocks_.resize(first_new_);
    tree_.truncate(first_new_);
    traceless_ = candidates.left_unused(proposals);
    for (const std::uint32_t index : proposals) {
      const CandidateBlock& candidate = candidates.candidate(index);
      tree_.add(candidate.summary);
      blocks_.push_back(candidate.block);
      if (unseen_blocks::applies(context_.scope) && candidates.leaves_no_trace(index))
        traceless_ |= only(newest(tree_.all()));
      start_ = &cache.after(*start_, candidates.label_of_forging(index));
    }

    for (std::size_t position = 0; position < choices_.size(); ++position) {
      ReplicaChoice& choice = choices_[position];
      choice.reactions.clear();
      candidates.list_reactions(position, proposals, blocks_, choice.reactions);
      if (choice.reactions.empty())
        throw UnsupportedState("a replica cannot take a block that it is owed");
      const auto alike = symmetry::last_alike(position, [&](std::size_t left, std::size_t right) {
        return are_interchangeable(left, right);
      });
      choice.follows = alike ? &choices_[*alike] : nullptr;
      pick(position, 0);
    }
  }

  /// Goes to the next combination, if there is one.
  bool advance() {
    for (std::size_t position = choices_.size(); position-- > 0;) {
      const ReplicaChoice& choice = choices_[position];
      if (choice.pick + 1 == choice.reactions.size()) continue;
      pick(position, choice.pick + 1);
      while (++position < choices_.size()) {
        const ReplicaChoice* earlier = choices_[position].follows;
        pick(position, earlier != nullptr ? earlier->pick : 0);
      }
      return true;
    }
    return false;
  }

  /// Whether the reactions fit together, and within the bound on restarts.
  bool is_possible() const {
    if (!candidates_->start().searches_replicas()) return true;
    if (restarts() > candidates_->start().restarts()) return false;
    if (std::ranges::none_of(replicas_, is_overtaken, &AbstractReplica::standing)) return true;
    return qc_on_newest_block().voters.size() >= context_.scope.quorum &&
           std::ranges::count(replicas_, Standing::overtaken_as_leader,
                              &AbstractReplica::standing) <= 1;
  }

  /// Whether an earlier path does all that this one can, with one block fewer.
  bool is_needless() {
    const BlockMask blocks = unseen();
    if (blocks == 0) return false;
    return std::cmp_greater(std::popcount(blocks), room_for_unseen_) ||
           !unseen_blocks::can_all_matter(view_end(), blocks);
  }

  /// The properties at the end of the view.
  MonitorCache::TrieNode& outcome() const {
    MonitorCache& cache = candidates_->cache();
    MonitorCache::TrieNode* node = start_;
    for (const ReplicaChoice& choice : choices_)
      node = &cache.after(*node, choice.reaction().label);
    for (const ReplicaChoice& choice : choices_)
      node = &cache.after(*node, choice.reaction().timeouts);
    return cache.at_end_of_view(*node, stall());
  }

  /// `end` is the `outcome()`.
  Digest key(MonitorCache::TrieNode& end) {
    if (!end.memory) end.memory.emplace(context_.scope, end.monitor, context_.snapshot);
    return block_summaries::key_of({view_end(), blocks_, as_span(roles_), *end.memory,
                                    schedule_keys_[restarts()][succeeded() ? 1 : 0]});
  }

  Snapshot successor() const {
    Snapshot next{turn(), succeeded(), {}, replicas_, blocks_, tree_, outcome().monitor, unseen()};
    ensure(restarts() <= context_.snapshot.restarts_left, "a run keeps to the bound on restarts");
    if (!turn().gst) next.restarts_left = context_.snapshot.restarts_left - restarts();
    next.leaders = candidates_->start().with_past_leaders.leaders;
    next.actors.reserve(context_.scope.bounds.replicas);
    for (ReplicaId id = 0; id < context_.scope.bounds.replicas; ++id) {
      next.actors.push_back(candidates_->actor(id));
    }
    for (const ReplicaChoice& choice : choices_) {
      Actor& actor = next.actors[choice.reaction().replica.id];
      if (choice.reaction().course) {
        actor = choice.reaction().course->actor;
        continue;
      }
      for (const std::uint8_t position : choice.reaction().received) {
        actor.handle(context_.scope.protocol, candidates_->start().config,
                     Proposal{held(position)});
      }
    }
    return next;
  }

  ViewStep step() const {
    ViewStep step{turn()};
    if (candidates_->leader_outcome()) {
      step.leader_mail = candidates_->leader_outcome()->mail;
    } else {
      step.forged.assign(blocks_.begin() + static_cast<std::ptrdiff_t>(first_new_), blocks_.end());
    }
    step.deliveries = candidates_->interlude();
    for (const ReplicaChoice& choice : choices_) {
      const Reaction& reaction = choice.reaction();
      if (reaction.course) {
        for (const Event* event : reaction.course->events)
          step.deliveries.push_back({reaction.replica.id, *event});
        continue;
      }
      for (const std::uint8_t position : reaction.received)
        step.deliveries.push_back({reaction.replica.id, Proposal{held(position)}});
    }
    for (const AbstractReplica& replica : replicas_) {
      if (!is_overtaken(replica.standing)) continue;
      if (replica.standing == Standing::overtaken_as_leader) step.next_leader = replica.id;
      for (Event& event : overtaking_mail(replica.standing, qc_on_newest_block(), *turn().faults))
        step.deliveries.push_back({replica.id, std::move(event)});
    }
    return step;
  }

 private:
  struct ReplicaChoice {
    std::vector<Reaction> reactions{};
    std::size_t pick = 0;
    /// An earlier replica that is interchangeable with this one. Picks never descend between them.
    const ReplicaChoice* follows = nullptr;

    const Reaction& reaction() const { return reactions[pick]; }
  };

  const ScheduledView& turn() const { return candidates_->start().turn; }

  void use(const CandidateBlocks& candidates) {
    const bool is_same_turn =
        candidates_ != nullptr && &candidates_->start() == &candidates.start();
    candidates_ = &candidates;
    if (is_same_turn) return;
    const Scope& scope = context_.scope;
    schedule_keys_.clear();
    for (std::size_t left = candidates.start().restarts() + 1; left-- > 0;) {
      schedule_keys_.push_back(
          {schedule_key(scope, turn(), false, left), schedule_key(scope, turn(), true, left)});
    }
    room_for_unseen_ = unseen_blocks::room_after(context_, turn());
    roles_.clear();
    for (const AbstractReplica& replica : replicas_)
      roles_.push_back(symmetry::role_in(scope, turn(), replica.id));
  }

  bool are_interchangeable(std::size_t left, std::size_t right) const {
    if (context_.merges_reactions && !turn().guaranteed &&
        !candidates_->start().searches_replicas() &&
        std::ranges::equal(choices_[left].reactions, choices_[right].reactions,
                           &Reaction::looks_like)) {
      return true;
    }
    const auto are_alike = [&](const Reaction& one, const Reaction& other) {
      if (!candidates_->start().searches_replicas()) return one.received == other.received;
      const auto outline = [&](const Reaction& reaction) {
        const AbstractReplica& replica = reaction.replica;
        return std::tuple(reaction.received, reaction.refuses, reaction.restarts, replica.standing,
                          replica.reported, replica.lock, replica.committed, replica.earlier_votes,
                          replica.voted >> first_new_, reaction.label == MonitorCache::nothing);
      };
      // In the last view no sketch is brought up to date, so it says nothing about the facts.
      return !context_.is_last_view && outline(one) == outline(other);
    };
    const ReplicaId leader = turn().leader;
    const bool involves_leader = replicas_[left].id == leader || replicas_[right].id == leader;
    return context_.classes.are_alike(left, right) && roles_[left] == roles_[right] &&
           (context_.scope.traits.promises.leader_is_stateless || !involves_leader) &&
           std::ranges::equal(choices_[left].reactions, choices_[right].reactions, are_alike);
  }

  void pick(std::size_t position, std::size_t reaction) {
    view_end_.reset();
    choices_[position].pick = reaction;
    replicas_[position] = choices_[position].reaction().replica;
  }

  std::size_t restarts() const {
    std::size_t count = candidates_->leader_outcome() ? candidates_->leader_outcome()->restarts : 0;
    for (const ReplicaChoice& choice : choices_) count += choice.reaction().restarts;
    return count;
  }

  Certificate qc_on_newest_block() const {
    Certificate qc{blocks_.back(), turn().faults->byzantine};
    for (const AbstractReplica& replica : replicas_) {
      if (holds(replica.voted, newest(tree_.all()))) qc.voters.insert(replica.id);
    }
    return qc;
  }

  BlockMask unseen() const {
    BlockMask blocks = traceless_;
    for (const ReplicaChoice& choice : choices_) {
      for (const std::uint8_t position : choice.reaction().received)
        blocks &= ~only(static_cast<BlockIndex>(first_new_ + position));
    }
    return blocks;
  }

  const ViewEnd& view_end() {
    if (!view_end_) view_end_.emplace(context_.scope, turn(), tree_, as_span(replicas_));
    return *view_end_;
  }

  Stall stall() const {
    if (!turn().guaranteed) return Stall::none;
    if (blocks_.size() == first_new_) return Stall::no_proposal;
    const bool is_refused = std::ranges::any_of(choices_, [&](const ReplicaChoice& choice) {
      return choice.reaction().refuses && turn().faults->is_honest(choice.reaction().replica.id);
    });
    return is_refused ? Stall::refused : Stall::none;
  }

  bool succeeded() const { return turn().guaranteed && stall() == Stall::none; }
  const Block& held(std::size_t position) const { return blocks_[first_new_ + position]; }

  const ExpansionContext& context_;
  const std::size_t first_new_;
  const CandidateBlocks* candidates_ = nullptr;
  /// By the restarts in this view, and then by whether it succeeded.
  SmallVector<std::array<Digest, 2>, 2> schedule_keys_;
  SmallVector<std::uint8_t, 7> roles_;
  MonitorCache::TrieNode* start_ = nullptr;  // after the leader's part
  std::vector<Block> blocks_;
  BlockTree tree_;
  BlockMask traceless_ = 0;  // These are unseen unless a replica gets them.
  std::vector<ReplicaChoice> choices_;
  AbstractReplicas replicas_;
  std::optional<ViewEnd> view_end_;  // of this combination, once it is needed
  std::size_t room_for_unseen_ = 0;
};

}  // namespace beegees
