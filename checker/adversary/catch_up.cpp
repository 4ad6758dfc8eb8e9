#include "checker/adversary/catch_up.hpp"

#include <algorithm>

#include "checker/adversary/hostile_input.hpp"

namespace beegees {
namespace {

/// Finds out on a copy of a replica whether some mail takes it into a view.
class Rehearsal {
 public:
  Rehearsal(const World& world, ReplicaId replica, View view)
      : world_(world), real_(world.actor(replica)), view_(view) {}

  /// The New-views for the view that were sent, and Byzantine ones that report nothing.
  bool try_lowest_new_views_first() {
    SmallVector<const NewView*, 8> sent;
    for (const NewView& new_view : world_.signatures().new_views_for(view_)) {
      const auto view_reported = [](const NewView* one) { return one->report.block.view(); };
      sent.insert(std::ranges::upper_bound(sent, view_reported(&new_view), {}, view_reported),
                  &new_view);
    }
    auto next = sent.begin();
    for (; next != sent.end() && (*next)->report.block.view() == 0; ++next) {
      if (give(**next)) return true;
    }
    for (const ReplicaId sender : world_.setup().byzantine) {
      if (give(NewView{{view_, sender}})) return true;
    }
    return std::any_of(next, sent.end(), [&](const NewView* one) { return give(*one); });
  }

  bool try_byzantine_reports_of_fresh_qcs() {
    mail_.clear();
    const ReplicaSet& byzantine = world_.setup().byzantine;
    return !byzantine.empty() &&
           std::ranges::any_of(world_.signatures().blocks_of(view_ - 1), [&](const auto& known) {
             return give(report_with_qc(world_, *byzantine.begin(), view_, known.block));
           });
  }

  bool try_later_new_views() {
    mail_.clear();
    return std::ranges::any_of(world_.signatures().new_views_for(view_ + 1),
                               [&](const NewView& one) { return give(one); });
  }

  std::vector<Event> mail() && { return std::move(mail_); }

 private:
  /// Returns whether the mail so far is enough.
  template <class Mail>
  bool give(Mail&& new_view) {
    if (mail_.empty()) {
      copy_ = real_;
      mail_.reserve(min_replicas);
    }
    const Event& event = mail_.emplace_back(std::forward<Mail>(new_view));
    copy_->handle(*world_.model().protocol, world_.setup().config, event);
    return copy_->view_timer() >= view_;
  }

  const World& world_;
  const Actor& real_;
  View view_;
  std::optional<Actor> copy_;
  std::vector<Event> mail_;
};

}  // namespace

std::vector<Event> catch_up_mail(const World& world, ReplicaId replica, View view) {
  Rehearsal rehearsal(world, replica, view);
  const bool succeeds = rehearsal.try_lowest_new_views_first() ||
                        rehearsal.try_byzantine_reports_of_fresh_qcs() ||
                        rehearsal.try_later_new_views();
  return succeeds ? std::move(rehearsal).mail() : std::vector<Event>{};
}

void catch_up(const World& world, ReplicaId replica, View view,
              const std::function<void(const Input&)>& act) {
  const auto brings = [&](ReplicaId one, View to) {
    if (world.actor(one).view_timer() < to) {
      for (Event& event : catch_up_mail(world, one, to)) act({one, std::move(event)});
    }
    return world.actor(one).view_timer() >= to;
  };
  if (brings(replica, view)) return;
  for (View behind = world.actor(replica).view_timer(); behind < view; ++behind) {
    for (const ReplicaId other : world.live()) {
      if (world.signatures().new_view_of(other, behind + 1) || !brings(other, behind)) continue;
      const Timer timer{Timer::Kind::view, behind};
      if (world.actor(other).is_armed(timer)) act({other, timer});
    }
  }
  brings(replica, view);
}

}  // namespace beegees
