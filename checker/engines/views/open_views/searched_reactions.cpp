#include "checker/engines/views/open_views/searched_reactions.hpp"

#include <algorithm>

#include "checker/engines/views/candidate_blocks.hpp"
#include "checker/engines/views/open_views/overtaking.hpp"

namespace beegees {
namespace {

/// Whether a replica can do after `better` all that it can after `worse`, given that the two show
/// the properties the same. A New-view that it could have sent is as good as one that is lost.
bool dominates(const Reaction& better, const Reaction& worse, bool is_last_view) {
  const bool is_in_step = better.replica.standing == Standing::in_step;
  if (better.restarts > worse.restarts ||
      (!is_in_step && better.replica.standing != worse.replica.standing))
    return false;
  AbstractReplica caught_up = worse.replica;
  caught_up.standing = better.replica.standing;
  return is_last_view || better.replica == caught_up;
}

/// The empty one first, and `proposals` itself last.
SmallVector<ProposalSet, 4> subsets_of(const ProposalSet& proposals) {
  SmallVector<ProposalSet, 4> subsets(1);
  for (const std::uint32_t index : proposals) {
    for (std::size_t i = 0, size = subsets.size(); i < size; ++i) {
      ProposalSet larger = subsets[i];
      larger.push_back(index);
      subsets.push_back(std::move(larger));
    }
  }
  return subsets;
}

}  // namespace

SearchedReactions::SearchedReactions(const CandidateBlocks& candidates, const ViewMail& mail)
    : candidates_(candidates),
      start_(candidates.start()),
      mail_(&mail),
      has_stalled_(start_.turn.guaranteed && candidates.size() == 0),
      layers_(context_.snapshot.replicas.size()) {
  for (const AbstractReplica& replica : context_.snapshot.replicas) {
    Course& course = starts_.emplace_back(Course{candidates.actor(replica.id)});
    if (!candidates.leader_outcome() || replica.id != start_.turn.leader) continue;
    course.has_voted = std::ranges::any_of(
        candidates.leader_outcome()->observations, [&](const Observation& fact) {
          return fact.kind == FactKind::voted && fact.block.view() == start_.turn.view;
        });
  }
  for (std::uint32_t index = 0; index < candidates.size(); ++index)
    proposals_.push_back({Proposal{candidates.candidate(index).block}});
  if (has_stalled_ && start_.turn.calm && scope_.assumptions.synchronizes_own_views)
    time_out_after_stall();
}

// No timer has fired since the view before, and only those timeouts can take replicas into this
// one.
void SearchedReactions::time_out_after_stall() {
  std::vector<std::optional<NewView>> new_views = start_.new_views;
  for (std::size_t position = 0; position < starts_.size(); ++position) {
    const ReplicaId replica = context_.snapshot.replicas[position].id;
    Course& course = starts_[position];
    if (!start_.turn.faults->is_honest(replica)) continue;
    new_views[position] =
        next_new_view(scope_.protocol, start_.config, replica, course.actor, start_.turn.view);
    fire_timers_through(start_.turn.view - 1, course.actor, [&](const Event& timer) {
      timeouts_.push_back({replica, timer});
      take_step(scope_, start_.config, replica, course.actor, timer, course.observations);
    });
  }
  mail_ = &mail_after_stall_.emplace(start_, new_views);
}

ReplicaSearch SearchedReactions::search(std::size_t position, const ProposalSet& proposals) {
  if (proposals.empty()) {
    const ReplicaId replica = context_.snapshot.replicas[position].id;
    if (replica != start_.turn.leader && !has_stalled_) return mail_->search_of_follower(replica);
    return mail_->search(replica, starts_[position], has_stalled_);
  }
  SmallVector<const ReplicaSearch*> smaller;
  for (const ProposalSet& subset : subsets_of(proposals)) {
    if (subset != proposals) smaller.push_back(&layer(position, subset).search);
  }
  SmallVector<ReplicaSearch::Shortfall> nearest;
  for (const std::uint32_t index : proposals) {
    ProposalSet others = proposals;
    others.erase(std::ranges::find(others, index));
    nearest.push_back({&layer(position, others).search, &proposals_[index]});
  }
  return {as_span(smaller), as_span(nearest)};
}

const SearchedReactions::Layer& SearchedReactions::layer(std::size_t position,
                                                         const ProposalSet& proposals) {
  if (const auto known = layers_[position].find(proposals); known != layers_[position].end())
    return known->second;
  Layer& layer =
      layers_[position].emplace(proposals, Layer{search(position, proposals)}).first->second;
  for (const Course& course : layer.search.courses()) {
    Reaction reaction = reaction_of(course, position);
    // Such a replica sends one New-view only. The next view starts with it, and has the rest too.
    if (course.has_timed_out && reaction.replica.standing == Standing::behind &&
        context_.purpose == Purpose::store)
      continue;
    reaction.course = &course;
    layer.reactions.push_back(std::move(reaction));
  }
  return layer;
}

void SearchedReactions::list(std::size_t position, const ProposalSet& proposals,
                             std::span<const Block> blocks, std::vector<Reaction>& reactions) {
  const bool is_owed = start_.turn.guaranteed && !proposals.empty() &&
                       start_.turn.faults->is_honest(context_.snapshot.replicas[position].id);
  for (const ProposalSet& subset : subsets_of(proposals)) {
    for (Reaction reaction : layer(position, subset).reactions) {
      if (is_owed && !reaction.course->has_proposal) continue;
      place(reaction, *reaction.course, blocks);
      add_unless_dominated(reaction, reactions);
    }
  }
  // The QC comes with mail for the next view, which the last view does not have.
  if (is_owed && scope_.has_open_views() && context_.purpose == Purpose::store)
    add_overtaken(position, blocks, reactions);
}

Reaction SearchedReactions::reaction_of(const Course& course, std::size_t position) const {
  Reaction reaction{context_.snapshot.replicas[position]};
  const bool can_leave = next_new_view(scope_.protocol, start_.config, reaction.replica.id,
                                       course.actor, start_.turn.view + 1)
                             .has_value();
  reaction.replica.standing = can_leave ? Standing::in_step : Standing::behind;
  reaction.label = candidates_.cache().label_of(course.observations);
  reaction.refuses = course.refuses;
  reaction.restarts = course.restarts;
  candidates_.end_view(reaction, course.actor, course.has_voted || course.has_proposal);
  return reaction;
}

void SearchedReactions::place(Reaction& reaction, const Course& course,
                              std::span<const Block> blocks) const {
  AbstractReplica& replica = reaction.replica;
  if (const auto& leader = candidates_.leader_outcome())
    note_votes(replica, leader->observations, blocks);
  note_votes(replica, course.observations, blocks);
  if (!context_.is_last_view) block_summaries::update_from(replica, scope_, course.actor, blocks);
  const std::span fresh = blocks.subspan(context_.snapshot.blocks.size());
  for (const Event* event : course.events) {
    const auto* proposal = std::get_if<Proposal>(event);
    const auto held = proposal != nullptr ? std::ranges::find(fresh, proposal->block) : fresh.end();
    if (held != fresh.end())
      reaction.received.push_back(static_cast<std::uint8_t>(held - fresh.begin()));
  }
}

void SearchedReactions::add_unless_dominated(const Reaction& reaction,
                                             std::vector<Reaction>& reactions) const {
  const auto beats = [&](const Reaction& better, const Reaction& worse) {
    return better.looks_like(worse) && better.refuses == worse.refuses &&
           dominates(better, worse, context_.is_last_view);
  };
  if (std::ranges::any_of(reactions, [&](const Reaction& known) { return beats(known, reaction); }))
    return;
  std::erase_if(reactions, [&](const Reaction& known) { return beats(reaction, known); });
  reactions.push_back(reaction);
}

void SearchedReactions::add_overtaken(std::size_t position, std::span<const Block> blocks,
                                      std::vector<Reaction>& reactions) const {
  const ScheduledView& turn = start_.turn;
  const ReplicaId replica = context_.snapshot.replicas[position].id;
  const ReplicaSet others = ReplicaSet::range(0, scope_.bounds.replicas) - ReplicaSet{replica};
  const bool may_lead =
      scope_.bounds.leaders.candidates(scope_.bounds.replicas, turn.view + 1, turn.leader)
          .contains(replica);
  for (const Standing standing : {Standing::overtaken_by_new_view, Standing::overtaken_by_votes,
                                  Standing::overtaken_as_leader}) {
    const bool leads = standing == Standing::overtaken_as_leader;
    if (leads ? !may_lead
              : standing == Standing::overtaken_by_new_view && turn.faults->byzantine.empty())
      continue;
    Config config = start_.config;
    config.leaders.push_back(leads ? replica : *others.begin());
    Course course{starts_[position].actor};
    for (const Event& event : overtaking_mail(standing, {blocks.back(), others}, *turn.faults))
      take_step(scope_, config, replica, course.actor, event, course.observations);
    Observations& facts = course.observations;
    if (course.actor.view_timer() <= turn.view ||
        std::ranges::count(facts, FactKind::voted, &Observation::kind) > 0)
      continue;
    const auto is_of_next_view = [](const Observation& fact) {
      return is_proposal(fact) || fact.sends<Proposal>() != nullptr;
    };
    facts.erase(std::remove_if(facts.begin(), facts.end(), is_of_next_view), facts.end());
    course.has_proposal = true;
    reactions.push_back(reaction_of(course, position));
    place(reactions.back(), course, blocks);
    reactions.back().replica.standing = standing;
    // If votes move it on whoever leads, they do so when it leads.
    if (standing == Standing::overtaken_by_votes) return;
  }
}

}  // namespace beegees
