#include "checker/model/synchrony.hpp"

#include <algorithm>
#include <limits>

namespace beegees {
namespace {

struct LeaderMail {
  View view;
  ReplicaId sender;
  bool is_vote;
};

/// A vote or New-view that reaches the leader of a guaranteed view.
std::optional<LeaderMail> mail_for_leader(const Setup& setup, const Input& input) {
  const auto* vote = std::get_if<Vote>(&input.event);
  const auto* new_view = std::get_if<NewView>(&input.event);
  if (vote == nullptr && new_view == nullptr) return std::nullopt;
  const View view = vote != nullptr ? vote->block.view() + 1 : new_view->report.view;
  if (!setup.honest_after_gst(view) || setup.config.leader_of(view) != input.replica)
    return std::nullopt;
  return LeaderMail{view, vote != nullptr ? vote->voter : new_view->report.sender, vote != nullptr};
}

}  // namespace

Synchrony::Synchrony(const Setup& setup)
    : honest_(setup.honest()), passed_(setup.config.replicas, 0) {}

const Synchrony::GuaranteedView& Synchrony::progress_of(View view) const {
  static const GuaranteedView untouched;
  return view < progress_.size() ? progress_[view] : untouched;
}

Synchrony::GuaranteedView& Synchrony::progress_of(View view) {
  constexpr std::size_t spare = 16;
  if (view >= progress_.size()) progress_.resize(view + spare);
  return progress_[view];
}

// No timer fires between two honest leaders, unless the first has failed.
bool Synchrony::is_calm(const Setup& setup, View view) const {
  return view > 1 && setup.honest_after_gst(view) && setup.honest_after_gst(view - 1) &&
         progress_of(view - 1).proposed && stall(view - 1) == Stall::none;
}

bool Synchrony::has_heard_everyone(const Setup& setup, View view) const {
  const GuaranteedView& progress = progress_of(view);
  return (is_calm(setup, view) ? progress.votes_heard : progress.new_views_heard).includes(honest_);
}

// The leader has had all that it is owed, and has not proposed. Now timers may fire.
bool Synchrony::is_stuck(const Setup& setup, std::span<const Actor> actors, View view) const {
  if (stall(view) == Stall::no_proposal) return true;
  const Actor& leader = actors[setup.config.leader_of(view)];
  if (progress_of(view).proposed || leader.is_armed({Timer::Kind::leader, view})) return false;
  return view == 1 ? leader.view_timer() != 0 : has_heard_everyone(setup, view);
}

// A QC can take a replica past a view whose proposal is still on its way.
std::optional<View> Synchrony::awaited_before(const Setup& setup, ReplicaId replica,
                                              View view) const {
  for (View skipped = passed_[replica] + 1; skipped < view; ++skipped) {
    if (setup.honest_after_gst(skipped) && progress_of(skipped).proposed) return skipped;
  }
  return std::nullopt;
}

Objection Synchrony::restart_objection(const Setup& setup, ReplicaId replica) const {
  bool is_late = setup.after_gst(std::max<View>(passed_[replica], 1));
  for (View view = *setup.gst; view < progress_.size(); ++view)
    is_late |= progress_[view].proposed && setup.config.leader_of(view) == replica;
  if (is_late) return "a replica restarts only before GST";
  return std::nullopt;
}

Objection Synchrony::timer_objection(const Setup& setup, std::span<const Actor> actors,
                                     ReplicaId replica, const Timer& timer) const {
  const View view = timer.view;
  constexpr auto too_soon =
      "after GST, an honest leader's proposal reaches every honest replica before it times out";
  if (timer.kind == Timer::Kind::view && awaited_before(setup, replica, view)) return too_soon;
  if (!setup.honest_after_gst(view)) return std::nullopt;
  if (timer.kind == Timer::Kind::leader) {
    if (has_heard_everyone(setup, view)) return std::nullopt;
    return "after GST, an honest leader hears every honest replica before its timer fires";
  }
  if (passed_[replica] < view && !is_stuck(setup, actors, view)) return too_soon;
  if (is_calm(setup, view + 1) && !is_stuck(setup, actors, view + 1)) {
    return "after GST, no timer fires between two honest leaders";
  }
  return std::nullopt;
}

Objection Synchrony::objection(const Setup& setup, std::span<const Actor> actors,
                               const Input& input) const {
  if (!setup.gst || !honest_.contains(input.replica)) return std::nullopt;
  if (actors[input.replica].is_restart(input.event)) return restart_objection(setup, input.replica);
  if (const auto* timer = std::get_if<Timer>(&input.event)) {
    return timer_objection(setup, actors, input.replica, *timer);
  }
  if (const auto* proposal = std::get_if<Proposal>(&input.event)) {
    const View first = std::max(passed_[input.replica] + 1, *setup.gst);
    for (View view = first; view < proposal->block.view(); ++view) {
      if (setup.honest_after_gst(view))
        return "after GST, no proposal overtakes an honest leader's";
    }
  }
  if (const auto mail = mail_for_leader(setup, input);
      mail && stall(mail->view) == Stall::no_proposal) {
    return "a view that its leader has let time out is over";
  }
  return std::nullopt;
}

void Synchrony::record_timeout(const Setup& setup, std::span<const Actor> actors, ReplicaId replica,
                               View view) {
  if (setup.honest_after_gst(view)) {
    // The timer was allowed to fire, so whichever leader it did not wait for is stuck.
    if (passed_[replica] < view) progress_of(view).stall = Stall::no_proposal;
    if (is_calm(setup, view + 1)) progress_of(view + 1).stall = Stall::no_proposal;
  }
  passed_[replica] = std::max(passed_[replica], view);
  if (actors[replica].view_timer() > view) return;
  // Where replicas wait for each other, some may never get into a view whose leader is stuck.
  for (const View stuck : {view, view + 1}) {
    if (!setup.honest_after_gst(stuck) || !is_stuck(setup, actors, stuck)) continue;
    progress_of(stuck).stall = Stall::no_proposal;
    for (const ReplicaId other : honest_) passed_[other] = std::max(passed_[other], stuck);
  }
}

void Synchrony::record_proposal(const Setup& setup, ReplicaId replica, const Block& block,
                                bool is_excused) {
  const View view = block.view();
  // A vote for the block has raised `passed_` already.
  if (view <= passed_[replica] || !setup.honest_after_gst(view) ||
      block.proposer() != setup.config.leader_of(view)) {
    return;
  }
  if (!is_excused) progress_of(view).stall = Stall::refused;
  passed_[replica] = view;
}

void Synchrony::record_restart(const Setup& setup, ReplicaId replica) {
  for (View view = 1; view < progress_.size(); ++view) {
    if (setup.config.leader_of(view) == replica)
      progress_[view].votes_heard = progress_[view].new_views_heard = {};
  }
}

void Synchrony::record(const Setup& setup, std::span<const Actor> actors, const Input& input,
                       const Effects& effects, bool had_moved_on) {
  if (!honest_.contains(input.replica)) return;
  for (const Effect& effect : effects) {
    if (const auto* vote = signed_by<Vote>(input.replica, effect))
      passed_[input.replica] = std::max(passed_[input.replica], vote->block.view());
    const auto* proposal = sent<Proposal>(effect);
    if (proposal != nullptr && setup.honest_after_gst(proposal->block.view())) {
      progress_of(proposal->block.view()).proposed = true;
    }
  }
  if (const auto* proposal = std::get_if<Proposal>(&input.event)) {
    record_proposal(setup, input.replica, proposal->block, had_moved_on);
  } else if (is_view_timer(input.event)) {
    record_timeout(setup, actors, input.replica, std::get<Timer>(input.event).view);
  } else if (const auto mail = mail_for_leader(setup, input);
             mail && honest_.contains(mail->sender)) {
    // Votes matter only in a view that can be calm. Noting others would split fingerprints.
    if (mail->is_vote && !setup.honest_after_gst(mail->view - 1)) return;
    GuaranteedView& progress = progress_of(mail->view);
    (mail->is_vote ? progress.votes_heard : progress.new_views_heard).insert(mail->sender);
  }
}

View Synchrony::ended() const {
  View view = std::numeric_limits<View>::max();
  for (const ReplicaId replica : honest_) view = std::min(view, passed_[replica]);
  return view;
}

void Synchrony::hash(Hasher& hasher) const {
  hasher.add(passed_);
  for (View view = 0; view < progress_.size(); ++view) {
    const GuaranteedView& progress = progress_[view];
    if (progress.proposed || progress.stall != Stall::none) {
      hasher.add(view, progress.proposed, progress.stall);
    }
    if (!progress.votes_heard.empty() || !progress.new_views_heard.empty()) {
      hasher.add(view, progress.votes_heard, progress.new_views_heard);
    }
  }
}

}  // namespace beegees
