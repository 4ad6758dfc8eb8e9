// The assumptions about a replica that takes proposals and times out.

#include <algorithm>

#include "checker/audit/trial.hpp"

namespace beegees::auditing {
namespace {

/// Differs from the trial's in the leaders that a search does not know when it hands over `event`.
Config as_searched(const Trial& trial, const Event& event) {
  const Config& config = trial.config();
  const Actor& actor = trial.actor();
  // A search by views names the leader of this view.
  View view = actor.is_restart(event) ? actor.view_timer() : view_of(Input{trial.self, event});
  view = is_view_timer(event) ? view + 1 : std::max<View>(view, 1);
  if (!trial.has_open_views) return {config.replicas, {config.leader_of(view)}};
  if (std::max(view, actor.view_timer()) > config.leaders.size()) return config;
  Config so_far{config.replicas};
  for (View known = 1; known <= std::max(view, actor.view_timer()); ++known)
    so_far.leaders.push_back(config.leader_of(known));
  return so_far;
}

void check_purity(Trial& trial, const Event& event, Actor& shadow) {
  const Protocol& protocol = trial.protocol;
  const Actor& before = trial.actor();
  Actor after = before;
  const Effects effects = after.handle(protocol, trial.config(), event);
  const auto is_repeated_by = [&](Actor actor, const Config& config) {
    return actor.handle(protocol, config, event) == effects &&
           protocol.equal(actor.state(), after.state());
  };
  trial.expect(deterministic, is_repeated_by(before, trial.config()),
               "the last step has two results", {&event, 1});
  trial.expect(current_leader_only, is_repeated_by(before, as_searched(trial, event)),
               "the last step depends on who leads another view", {&event, 1});

  const auto hash_of = [&](const Actor& actor) {
    Hasher hasher;
    protocol.hash(actor.state(), hasher);
    return hasher.finish();
  };
  const bool is_equal = protocol.equal(before.state(), after.state());
  trial.expect(state_identity, is_equal == (hash_of(before) == hash_of(after)),
               "hash and == disagree on whether the last step changes the state", {&event, 1});
  Actor moved = shadow;
  trial.expect(state_identity, moved.handle(protocol, trial.config(), event) == effects,
               "the last step depends on an earlier one that left the state equal", {&event, 1});
  if (!is_equal || before.digest(protocol) != after.digest(protocol)) shadow = std::move(moved);
}

// Receivers judge a proposal for themselves, but the leader may act on its own copy.
void check_own_verdicts(Trial& trial, const Event& event) {
  ReplicaState state = trial.actor().state();
  for (const Effect& effect : trial.protocol.advance(trial.config(), state, event)) {
    const auto* proposal = signed_by<Proposal>(trial.self, effect);
    if (proposal == nullptr) continue;
    const bool is_valid = !trial.protocol.validate(trial.config(), proposal->block.content());
    trial.expect(own_blocks_validated, is_valid == proposal->block.valid(),
                 "step and validate disagree on whether the last block is valid", {&event, 1});
  }
}

void check_replaced_timers(Trial& trial, const Experiment& after) {
  for (const Timer& timer : after.actor.replaced_timers()) {
    Experiment late = after;
    const bool reacts = late.reacts_to(timer);
    trial.expect(replaced_timers_ignored, !reacts,
                 "the replica reacts to a timer that it has replaced", late);
  }
}

void check_timeout(Trial& trial, View view, const Experiment& after) {
  trial.expect(timers_advance, after.actor.view_timer() == view + 1,
               "the last timeout does not start the next view's timer", after);
  const bool sends_one = after.new_views.size() == 1 &&
                         after.new_views[0].report.view == view + 1 &&
                         after.new_views[0].report.sender == trial.self;
  trial.expect(effects_fit_events,
               sends_one && after.proposals.empty() && after.votes.empty() && after.commits.empty(),
               "the last timeout does something else than send one New-view for the next view",
               after);
  if (!sends_one || !after.proposals.empty()) return;
  const Sketch sketch = trial.sketch();
  const NewView& sent = after.new_views[0];
  const bool shows_qc = sent.qc.block == sent.report.block &&
                        (sent.qc.block.is_genesis() || sent.qc.voters.size() >= trial.quorum ||
                         !trial.evidence.confirms(quorums_checked));
  const bool matches = sent.report.block == sketch.reported &&
                       sent.earlier_votes == sketch.earlier_votes &&
                       (trial.traits.reported == Traits::Reported::latest_vote || shows_qc);
  trial.expect(sketch_is_complete, matches && after.outcome() == trial.experiment().outcome(),
               "the last timeout changes the sketch, or its New-view is not what the sketch says",
               after);
}

void check_rising(Trial& trial, const Sketch& before, const Experiment& after) {
  const Sketch now = after.sketch();
  constexpr auto complaint = "the last step lowers what the replica reports or is locked on";
  trial.expect(floor_of_reports, now.reported.view() >= before.reported.view(), complaint, after);
  if (trial.traits.reported == Traits::Reported::latest_vote) {
    const bool reports_vote = after.votes.empty() || now.reported == after.votes.back().block;
    trial.expect(floor_of_ranked_reports,
                 reports_vote && rank_of(now.reported) >= rank_of(before.reported), complaint,
                 after);
  }
  trial.expect(floor_of_lock,
               now.lock.view() >= before.lock.view() && now.reported.view() >= now.lock.view(),
               complaint, after);
}

SmallVector<Block, 2> commits_due(const Trial& trial, const Block& certified) {
  SmallVector<Block, 2> due;
  const Block target = trial.outlook_of(certified).commits;
  for (const Block* next = &target; !trial.head.extends(*next); next = &next->parent()) {
    due.insert(due.begin(), *next);
  }
  return due;
}

/// Where views are open, a vote or a New-view acts like a block that is too late for a vote.
void check_mail_acts_by_its_qc(Trial& trial, const Event& event, const Experiment& after) {
  Block certified;
  if (const auto* vote = std::get_if<Vote>(&event)) certified = vote->block;
  if (const auto* new_view = std::get_if<NewView>(&event)) certified = new_view->qc.block;
  const Block built_on = after.proposals.empty() ? certified : after.proposals.front().certified();
  trial.expect(commits_follow_outlook,
               after.commits.empty() || after.commits == commits_due(trial, certified) ||
                   after.commits == commits_due(trial, built_on),
               "the last message commits other blocks than the outlook of its QC's block names",
               after);
  const Sketch before = trial.sketch();
  const Sketch now = after.sketch();
  const auto is_explained = [&](const Block& value, const Block& old) {
    return value == old || value == certified || value == built_on ||
           value == certified.certified() || value == built_on.certified();
  };
  trial.expect(sketch_is_complete,
               is_explained(now.reported, before.reported) && is_explained(now.lock, before.lock),
               "the last message changes the sketch by more than its QC", after);
}

void check_restart(Trial& trial, const Experiment& after) {
  const auto is_repeat = [&](const NewView& new_view) {
    return trial.signatures().can_obtain(new_view, {});
  };
  const auto is_cast = [&](const Vote& vote) { return trial.signatures().can_obtain(vote, {}); };
  trial.expect(restarts_add_nothing,
               after.proposals.empty() && after.commits.empty() &&
                   std::ranges::all_of(after.votes, is_cast) &&
                   std::ranges::all_of(after.new_views, is_repeat),
               "the replica signs or commits something new as it restarts", after);
  const Sketch before = trial.sketch();
  const Sketch now = after.sketch();
  const auto ways_to_be = [&](const Block& value, const Block& old) {
    return fitting(value == old, value.is_genesis(), value == before.reported,
                   value == before.lock);
  };
  const Dependencies::Outputs outputs{
      ways_to_be(now.reported, before.reported), ways_to_be(now.lock, before.lock),
      ways_to_be(now.committed, before.committed),
      fitting(now.earlier_votes == before.earlier_votes, now.earlier_votes.empty())};
  trial.expect(sketch_is_complete, trial.agree(digest_of(restarts_add_nothing), outputs),
               "what survives the last restart does not follow from the sketch", after);
  check_rising(trial, before, after);
}

void check_commits(Trial& trial, const Block& block, const Experiment& after) {
  const bool takes_qc = !after.votes.empty() || (trial.has_open_views && !after.commits.empty());
  const SmallVector<Block, 2> due = commits_due(trial, takes_qc ? block.certified() : Block{});
  trial.expect(commits_follow_outlook, after.commits == due,
               "the last proposal commits other blocks than the outlook of its QC's block names",
               after);
}

/// Which of the ways that keys allow for describe the earlier votes after a proposal.
std::uint32_t ways_to_keep_votes(const Trial& trial, const Sketch& before, const Experiment& after,
                                 View threshold) {
  const SmallVector<Block> now = after.sketch().earlier_votes;
  if (!trial.traits.carries_earlier_votes || after.votes.empty())
    return fitting(now == before.earlier_votes);
  const auto kept_above = [&](View view) {
    SmallVector<Block> votes = before.earlier_votes;
    votes.push_back(before.reported);
    const auto is_dropped = [&](const Block& vote) { return vote.view() <= view; };
    votes.erase(std::remove_if(votes.begin(), votes.end(), is_dropped), votes.end());
    return std::ranges::is_permutation(votes, now);
  };
  return fitting(kept_above(threshold), kept_above(0));
}

/// Of a block that comes too late, a key knows only the QC.
void add_what_a_vote_turns_on(const Trial& trial, const Block& block, Hasher& situation) {
  const View view = block.view();
  const View timer = trial.actor().view_timer();
  const bool is_late = view < timer || view < trial.closed() || view <= trial.given_up;
  situation.add(is_late);
  if (is_late) return;
  const Block& parent = block.parent();
  situation.add(parent.view() + 1 == view, trial.outlook_of(block).note);
  if (view == trial.closed() && !trial.voted.empty()) {
    const Block& last = trial.voted.back();
    situation.add(compare(block.certified().view(), last.certified().view()),
                  parent == last.parent());
  }
  if (!trial.has_open_views) return;
  const Reports& reports = block.new_views();
  const auto is_above = [&](const Block& base) {
    return std::ranges::any_of(
        reports, [&](const Report& report) { return report.block.view() > base.view(); });
  };
  situation.add(view == timer, block.certified().view() + 1 == view, reports.empty(),
                is_above(parent), is_above(block.certified()),
                std::ranges::count(reports, block.certified(), &Report::block) > 0);
}

void check_reaction_follows_from_sketch(Trial& trial, const Block& block, const Experiment& after) {
  const Sketch before = trial.sketch();
  const Sketch now = after.sketch();
  const Block& parent = block.parent();
  const Block& certified = block.certified();
  const Outlook below = trial.outlook_of(certified);
  const View lock = before.lock.view();
  Hasher situation;
  add_what_a_vote_turns_on(trial, block, situation);
  situation.add(parent == certified, below.note, compare(certified.view(), lock),
                compare(parent.view(), lock), compare(below.threshold, lock),
                block.extends(before.lock));
  if (trial.traits.reported == Traits::Reported::highest_qc) {
    situation.add(compare(certified.view(), before.reported.view()), certified == before.reported);
  }
  const auto ways_to_be = [&](const Block& value, const Block& old) {
    return fitting(value == old, value == block, value == parent, value == certified,
                   parent == certified && value == certified.certified());
  };
  const bool commits_alike =
      commits_due(trial, certified).empty() ||
      trial.agree(digest_of(situation.finish()), {after.commits.empty() ? 1U : 2U, 1, 1, 1});
  const Dependencies::Outputs outputs{
      after.votes.empty() ? 1U : 2U, ways_to_be(now.reported, before.reported),
      ways_to_be(now.lock, before.lock), ways_to_keep_votes(trial, before, after, below.threshold)};
  trial.expect(
      sketch_is_complete, trial.agree(situation.finish(), outputs) && commits_alike,
      "how the replica takes the last proposal turns on something that no sketch or summary holds",
      after);
  check_rising(trial, before, after);
  if (block.view() > trial.closed()) {
    trial.expect(only_rank_and_forks, !after.votes.empty() && now.lock.is_genesis(),
                 "the replica refuses the last block, which is valid, or takes a lock", after);
  }
  if (!after.votes.empty()) {
    trial.expect(floor_of_lock, parent.view() >= lock,
                 "the replica votes for a block whose parent is below its lock", after);
  }
}

void check_reaction(Trial& trial, const Block& block, const Experiment& after) {
  const bool fits = after.proposals.empty() && after.new_views.empty() && after.votes.size() <= 1 &&
                    std::ranges::all_of(after.votes, [&](const Vote& vote) {
                      return vote == Vote{trial.self, block};
                    });
  trial.expect(effects_fit_events, fits,
               "the replica sends something else than one vote for the last proposal", after);
  if (!after.votes.empty()) {
    trial.expect(timers_advance, after.actor.view_timer() == block.view(),
                 "after the last vote, the timer that runs is not that of its view", after);
    Experiment again = after;
    again.give(Proposal{block});
    trial.expect(past_views_ignored,
                 trial.protocol.equal(again.actor.state(), after.actor.state()) &&
                     again.commits == after.commits,
                 "the last proposal has an effect when it comes a second time", again);
  } else {
    trial.expect(timers_advance, after.actor.view_timer() <= block.view(),
                 "the last proposal takes the replica past its view", after);
  }
  if (!trial.protocol.summarizes()) return;
  check_commits(trial, block, after);
  check_reaction_follows_from_sketch(trial, block, after);
}

}  // namespace

void check_step(Trial& trial, const Event& event, Actor& shadow) {
  check_purity(trial, event, shadow);
  Experiment after = trial.experiment();
  after.give(event);
  if (!after.proposals.empty() && !trial.actor().is_restart(event))
    check_own_verdicts(trial, event);
  if (after.actor.replaced_timers() != trial.actor().replaced_timers())
    check_replaced_timers(trial, after);
  trial.expect(broadcasts, !after.has_withheld, "the leader sends its block to itself alone",
               after);
  trial.expect(effects_fit_events, !after.has_relayed, "the replica sends another's message",
               after);
  if (std::holds_alternative<Start>(event)) {
    trial.expect(starts_a_timer, after.actor.view_timer() != 0,
                 "the replica starts without a view timer, so it may wait for ever", after);
  }
  for (const Vote& vote : after.votes) {
    trial.expect(starts_a_timer, after.actor.view_timer() >= vote.block.view(),
                 "the replica votes with no timer for that view, so it may wait for ever", after);
  }
  if (trial.actor().is_restart(event)) {
    check_restart(trial, after);
  } else if (std::holds_alternative<Start>(event)) {
    trial.expect(timers_advance, after.actor.view_timer() == 1,
                 "the start does not set the timer of view 1", after);
    const bool fits = after.votes.empty() && after.new_views.empty() &&
                      (after.proposals.empty() || trial.leads(1));
    trial.expect(effects_fit_events, fits,
                 "the replica sends something at its start that is not its proposal", after);
  } else if (is_view_timer(event)) {
    check_timeout(trial, std::get<Timer>(event).view, after);
  } else if (!std::holds_alternative<Proposal>(event)) {
    check_rising(trial, trial.sketch(), after);
    if (trial.has_open_views && trial.protocol.summarizes())
      check_mail_acts_by_its_qc(trial, event, after);
  }
}

void check_proposal(Trial& trial, const Block& block) {
  const View view = block.view();
  Experiment after = trial.experiment();
  const bool has_left = view < after.actor.view_timer() || view < trial.closed();
  const bool reacts = after.reacts_to(Proposal{block});
  if (!block.valid()) {
    if (reacts) trial.heed(*block.flaw());
    return trial.expect(invalid_blocks_ignored, !reacts,
                        "the replica reacts to the last block, which is invalid", after);
  }
  if (trial.has_open_views) return check_reaction(trial, block, after);
  if (has_left) {
    return trial.expect(past_views_ignored, !reacts,
                        "the replica reacts to a proposal of a view that it has left", after);
  }
  if (view == trial.closed()) {
    if (trial.voted.empty() || block == trial.voted.back()) return;
    trial.expect(one_proposal_per_view, !reacts, "the replica reacts to a second block of one view",
                 after);
  } else if (trial.actor().view_timer() < view && !Trial::is_far_behind(trial.actor(), view)) {
    const Digest after_timeouts =
        trial.experiment().time_out_to(view).give(Proposal{block}).outcome();
    trial.expect(
        timeouts_change_nothing, after.outcome() == after_timeouts,
        "the replica would take the last proposal otherwise after giving up the views before",
        after);
  }
  check_reaction(trial, block, after);
}

void check_stray_mail(Trial& trial, View view) {
  if (trial.has_open_views) return;
  trial.departure = Departure::timing;
  const View target = std::max<View>(2, view + 1 - trial.random.below(std::min<View>(view, 3)));
  const bool is_foreign = !trial.leads(target);
  if (!is_foreign && target > trial.closed()) return;
  Experiment after = trial.experiment();
  bool reacts = false;
  for (const ReplicaId sender : trial.others()) {
    if (const auto vote = trial.adversary.vote(sender, target))
      reacts = reacts || after.reacts_to(*vote);
    reacts = reacts || after.reacts_to(trial.adversary.new_view(sender, target));
  }
  is_foreign ? trial.expect(foreign_mail_ignored, !reacts,
                            "the replica reacts to mail for a view that it does not lead", after)
             : trial.expect(past_views_ignored, !reacts,
                            "the replica reacts to mail for a view that it has left", after);
}

}  // namespace beegees::auditing
