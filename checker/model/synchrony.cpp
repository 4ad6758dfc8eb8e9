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

/// Whether a view above `after` and below `before` is guaranteed. The gap may be billions of views.
bool has_guaranteed_view(const Setup& setup, View after, View before) {
  if (!setup.gst) return false;
  const Config& config = setup.config;
  std::size_t left = config.leaders.empty() ? config.replicas : config.leaders.size();
  for (View view = std::max(after + 1, *setup.gst); view < before && left > 0; ++view, --left) {
    if (setup.honest_after_gst(view)) return true;
  }
  return false;
}

}  // namespace

Synchrony::Synchrony(const Protocol& protocol, const Setup& setup)
    : honest_(setup.honest()),
      quorum_(protocol.quorum(setup.config)),
      keeps_order_(setup.gst && !synchronizes_own_views(protocol, setup.config.replicas)),
      passed_(setup.config.replicas, 0) {}

const Synchrony::GuaranteedView& Synchrony::progress_of(View view) const {
  static const GuaranteedView untouched;
  const auto found = progress_.find(view);
  return found != progress_.end() ? found->second : untouched;
}

Synchrony::Overtaking& Synchrony::overtaking_of(ReplicaId replica) {
  return overtakings_.try_emplace(replica, Overtaking{ShownCertificates(quorum_)}).first->second;
}

std::span<const View> Synchrony::passed_early(ReplicaId replica) const {
  const auto found = overtakings_.find(replica);
  if (found == overtakings_.end()) return {};
  return {found->second.passed.data(), found->second.passed.size()};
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
bool Synchrony::awaits_proposal_before(const Setup& setup, ReplicaId replica, View view) const {
  return std::any_of(progress_.upper_bound(passed_[replica]), progress_.end(), [&](auto& entry) {
    return entry.first < view && entry.second.proposed && setup.honest_after_gst(entry.first);
  });
}

Objection Synchrony::restart_objection(const Setup& setup, ReplicaId replica) const {
  bool is_late =
      setup.after_gst(std::max<View>(passed_[replica], 1)) || !passed_early(replica).empty();
  for (const auto& [view, progress] : progress_)
    is_late |= progress.proposed && setup.config.leader_of(view) == replica;
  if (is_late) return "a replica restarts only before GST";
  return std::nullopt;
}

Objection Synchrony::timer_objection(const Setup& setup, std::span<const Actor> actors,
                                     ReplicaId replica, const Timer& timer) const {
  const View view = timer.view;
  constexpr auto too_soon =
      "after GST, an honest leader's proposal reaches every honest replica before it times out";
  if (timer.kind == Timer::Kind::view && awaits_proposal_before(setup, replica, view))
    return too_soon;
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
  if (const auto* proposal = std::get_if<Proposal>(&input.event);
      proposal != nullptr && keeps_order_ &&
      has_guaranteed_view(setup, passed_[input.replica], proposal->block.view())) {
    return "after GST, no proposal overtakes an honest leader's";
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
  pass_all_through(setup, replica, view);
  if (actors[replica].view_timer() > view) return;
  // Where replicas wait for each other, some may never get into a view whose leader is stuck.
  for (const View stuck : {view, view + 1}) {
    if (!setup.honest_after_gst(stuck) || !is_stuck(setup, actors, stuck)) continue;
    progress_of(stuck).stall = Stall::no_proposal;
    for (const ReplicaId other : honest_) pass_all_through(setup, other, stuck);
  }
}

void Synchrony::pass(const Setup& setup, ReplicaId replica, View view) {
  if (!has_guaranteed_view(setup, passed_[replica], view))
    return pass_all_through(setup, replica, view);
  auto& early = overtaking_of(replica).passed;
  if (const auto place = std::ranges::lower_bound(early, view);
      place == early.end() || *place != view)
    early.insert(place, view);
}

void Synchrony::pass_all_through(const Setup& setup, ReplicaId replica, View view) {
  View& passed = passed_[replica];
  passed = std::max(passed, view);
  if (passed_early(replica).empty()) return;
  auto& early = overtaking_of(replica).passed;
  while (!early.empty() && !has_guaranteed_view(setup, passed, early.front())) {
    passed = std::max(passed, early.front());
    early.erase(early.begin());
  }
}

void Synchrony::record_proposal(const Setup& setup, ReplicaId replica, const Block& block) {
  const View view = block.view();
  // A vote for the block has passed its view already.
  if (view <= passed_[replica] || std::ranges::binary_search(passed_early(replica), view) ||
      !setup.honest_after_gst(view) || block.proposer() != setup.config.leader_of(view)) {
    return;
  }
  const Overtaking& overtaking = overtaking_of(replica);
  const bool is_overtaken = before_.view_timer > view && overtaking.shown.certified() >= view;
  if (!is_overtaken && overtaking.timeout >= view && stall(view) == Stall::none) {
    view_cut_short_ = std::min(view, view_cut_short_.value_or(view));
  } else if (!is_overtaken) {
    progress_of(view).stall = Stall::refused;
  }
  pass(setup, replica, view);
}

void Synchrony::record_overtaking(const Setup& setup, const Input& input) {
  const auto* proposal = std::get_if<Proposal>(&input.event);
  const auto* new_view = std::get_if<NewView>(&input.event);
  const View view =
      std::max(view_of(input.event), new_view != nullptr ? new_view->qc.block.view() + 1 : 0);
  if (!has_guaranteed_view(setup, passed_[input.replica], view)) return;
  Overtaking& overtaking = overtaking_of(input.replica);
  overtaking.shown.show_qcs(input.event);
  const auto note = [&](const Report& report) {
    if (!setup.byzantine.contains(report.sender))
      overtaking.timeout = std::max(overtaking.timeout + 1, report.view) - 1;
  };
  if (new_view != nullptr) note(new_view->report);
  if (proposal != nullptr) std::ranges::for_each(proposal->block.new_views(), note);
}

void Synchrony::record_input(const Setup& setup, std::span<const Actor> actors,
                             const Input& input) {
  const Actor& actor = actors[input.replica];
  before_ = {actor.view_timer(), actor.times_out_on(input.event)};
  if (!setup.gst || !honest_.contains(input.replica)) return;
  if (!actor.is_restart(input.event)) return record_overtaking(setup, input);
  // It is owed again the mail that it has lost.
  for (auto& [view, progress] : progress_) {
    if (setup.config.leader_of(view) == input.replica)
      progress.votes_heard = progress.new_views_heard = {};
  }
}

void Synchrony::record_effects(const Setup& setup, std::span<const Actor> actors,
                               const Input& input, const Effects& effects) {
  if (!honest_.contains(input.replica)) return;
  for (const Effect& effect : effects) {
    if (const auto* vote = signed_by<Vote>(input.replica, effect))
      pass(setup, input.replica, vote->block.view());
    const auto* proposal = sent<Proposal>(effect);
    // To pass a Byzantine replica's block on is not to propose.
    if (proposal != nullptr && setup.honest_after_gst(proposal->block.view()) &&
        honest_.contains(proposal->block.proposer())) {
      progress_of(proposal->block.view()).proposed = true;
    }
  }
  if (const auto* proposal = std::get_if<Proposal>(&input.event)) {
    record_proposal(setup, input.replica, proposal->block);
  } else if (before_.times_out) {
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
  View view = view_cut_short_.value_or(std::numeric_limits<View>::max()) - 1;
  for (const ReplicaId replica : honest_) view = std::min(view, passed_[replica]);
  return view;
}

void Synchrony::hash(Hasher& hasher) const {
  hasher.add(passed_);
  if (view_cut_short_) hasher.add(*view_cut_short_);
  // What a replica was shown counts only once it has acted on it, and then its state has it too.
  for (const auto& [replica, overtaking] : overtakings_) {
    if (!overtaking.passed.empty()) hasher.add(replica, overtaking.passed);
  }
  for (const auto& [view, progress] : progress_) {
    if (progress.proposed || progress.stall != Stall::none) {
      hasher.add(view, progress.proposed, progress.stall);
    }
    if (!progress.votes_heard.empty() || !progress.new_views_heard.empty()) {
      hasher.add(view, progress.votes_heard, progress.new_views_heard);
    }
  }
}

}  // namespace beegees
