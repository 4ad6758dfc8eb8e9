#include "checker/adversary/catch_up.hpp"

#include <algorithm>

#include "checker/adversary/hostile_input.hpp"

namespace beegees {
namespace {

/// The New-views for `view` that were sent, and Byzantine ones that report nothing.
std::vector<Event> lowest_new_views_first(const World& world, View view) {
  const auto sent = world.signatures().new_views_for(view);
  std::vector<NewView> all(sent.begin(), sent.end());
  for (const ReplicaId sender : world.setup().byzantine) all.push_back({{view, sender}});
  std::ranges::stable_sort(all, {}, [](const NewView& one) { return one.report.block.view(); });
  return {all.begin(), all.end()};
}

std::vector<Event> byzantine_reports_of_fresh_qcs(const World& world, View view) {
  const ReplicaSet& byzantine = world.setup().byzantine;
  std::vector<Event> mail;
  if (byzantine.empty()) return mail;
  for (const auto& known : world.signatures().blocks_of(view - 1))
    mail.emplace_back(report_with_qc(world, *byzantine.begin(), view, known.block));
  return mail;
}

}  // namespace

std::vector<Event> catch_up_mail(const World& world, ReplicaId replica, View view) {
  const auto later = world.signatures().new_views_for(view + 1);
  for (std::vector<Event> mail :
       {lowest_new_views_first(world, view), byzantine_reports_of_fresh_qcs(world, view),
        std::vector<Event>(later.begin(), later.end())}) {
    Actor actor = world.actor(replica);
    for (std::size_t given = 1; given <= mail.size(); ++given) {
      actor.handle(*world.model().protocol, world.setup().config, mail[given - 1]);
      if (actor.view_timer() < view) continue;
      mail.resize(given);
      return mail;
    }
  }
  return {};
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
