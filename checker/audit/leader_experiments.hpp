#pragma once

#include "checker/audit/trial.hpp"

namespace beegees::auditing {

template <class M>
Mail only(Mail mail) {
  std::erase_if(mail, [](const Event& event) { return !std::holds_alternative<M>(event); });
  return mail;
}

/// Gives mail to copies of a trial's replica, at the start of a view that it leads. Most checks of
/// a leader have one form: mail that a search does not try must have the outcome of some that it
/// does.
class LeaderExperiments {
 public:
  LeaderExperiments(Trial& trial, View view) : trial_(trial), view_(view) {}

 protected:
  Mail draw_votes() { return adversary_.votes(view_, well_formed); }
  Mail draw_new_views() {
    return adversary_.new_views(view_, well_formed,
                                own_ ? std::span(&*own_, 1) : std::span<const NewView>{});
  }
  NewView draw_new_view(ReplicaId sender) { return adversary_.well_formed_new_view(sender, view_); }

  Experiment given(std::span<const Event> mail) const { return Experiment(ready_).give(mail); }
  Experiment finished(const Mail& mail) const { return given(mail).end_wait(view_); }
  /// Both before and after its timer.
  Digest outcome(const Mail& mail) const {
    Experiment leader = given(mail);
    const Digest in_time = leader.outcome();
    return digest_of(in_time, leader.end_wait(view_).outcome());
  }
  void expect(Assumption assumption, bool holds, std::string_view complaint, const Mail& mail) {
    trial_.expect(assumption, holds, complaint, holds ? ready_ : finished(mail));
  }

  std::optional<NewView> own_new_view(const Experiment& leader) const {
    if (!leader.new_views.empty() && leader.new_views.back().report.view == view_)
      return leader.new_views.back();
    const auto sent = trial_.signatures().new_views_for(view_);
    return sent.empty() ? std::nullopt : std::optional(sent.front());
  }

  Trial& trial_;
  Random& random_ = trial_.random;
  Adversary& adversary_ = trial_.adversary;
  const View view_;
  /// The leader at the start of its view.
  const Experiment ready_ = trial_.experiment(view_).time_out_to(view_);
  const std::optional<NewView> own_ = own_new_view(ready_);
};

/// Tries the leader on mail for its view, and returns some well-formed mail.
Mail check_leader(const LeaderExperiments& leader);
/// Tries it on departures from `mail`, which is well-formed.
void check_leader_departures(const LeaderExperiments& leader, const Mail& mail);

}  // namespace beegees::auditing
