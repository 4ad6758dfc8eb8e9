#pragma once

#include "checker/audit/trial.hpp"

namespace beegees::auditing {

using Mail = std::vector<Event>;

template <class M>
Mail only(Mail mail) {
  std::erase_if(mail, [](const Event& event) { return !std::holds_alternative<M>(event); });
  return mail;
}

/// Draws well-formed votes and New-views for the leader of one view.
class LeaderMail {
 public:
  /// `own` is the leader's own New-view, if it has sent one.
  LeaderMail(Trial& trial, View view, const std::optional<NewView>& own)
      : trial_(trial), view_(view), own_(own) {}

  std::vector<Block> valid_blocks_before() const;
  Mail draw_votes();
  NewView draw_new_view(ReplicaId sender);
  Mail draw_new_views();

  /// The form in which a search makes this New-view up, if it ever does.
  std::optional<NewView> well_formed(NewView new_view) const;
  /// Whether each signature in `block` is from `mail`, or from the leader's own New-view.
  bool was_given(const Mail& mail, const Block& block) const;

 private:
  Trial& trial_;
  Random& random_ = trial_.random;
  View view_;
  const std::optional<NewView>& own_;
};

}  // namespace beegees::auditing
