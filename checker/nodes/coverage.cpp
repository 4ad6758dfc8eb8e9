#include "checker/nodes/coverage.hpp"

#include <ranges>

namespace beegees::nodes {

void Coverage::note(ReplicaId replica, const Digest& deed) {
  const View view = standings_[replica].view();
  if (noted_.insert(digest_of(replica, view, deed))) deeds_[view][replica] += deed;
}

void Coverage::take(const Step& step) {
  const ReplicaId replica = step.instance;
  const bool has_started = standings_.contains(replica);
  Standing& standing = standings_[replica];
  if (step.get<Start>() && has_started) note(replica, digest_of_text("restart"));
  for (const Effect& effect : step.done()) {
    standing.take(effect);
    const auto* send = std::get_if<Send>(&effect);
    if (send == nullptr || !noted_.insert(digest_of(replica, send->message))) continue;
    // A second message of one kind is another deed than the first.
    const Digest kind = digest_of_text(send->caption.label);
    const bool is_second = noted_.contains(digest_of(replica, standing.view(), kind));
    note(replica, is_second ? digest_of(kind) : kind);
  }
}

Coverage::Keys Coverage::new_keys(const Nearness& nearness) {
  const std::span<const Step> steps = world_.run().steps;
  for (const Step& step : steps.subspan(std::exchange(steps_, steps.size()))) {
    if (world_.cluster().is_honest(step.instance)) take(step);
  }

  constexpr std::uint64_t far = 2;
  const Monitor& monitor = world_.monitor();
  Digest lags;
  for (const auto& [replica, standing] : standings_) {
    lags += digest_of(std::min<std::uint64_t>(monitor.view() - standing.view(), far),
                      std::min(monitor.height() - standing.height, far));
  }
  Keys keys{nearness};
  const auto add = [&](const Digest& key) {
    if (keys_.insert(digest_of(key, nearness))) keys.states.push_back(key.low);
  };
  const auto add_alteration = [&](const Digest& key) {
    if (keys_.insert(key)) keys.alterations.push_back(key.low);
  };
  for (const auto& [index, kind] : std::exchange(altered_, {})) {
    if (!world_.cluster().is_honest(steps[index].instance)) continue;
    for_each_effect<Send>(steps[index].done(), [&, &kind = kind](const Send& send) {
      add_alteration(digest_of(kind, send.caption.label, monitor.height() > 0));
    });
    if (has_effect<Enter>(steps[index].done())) add_alteration(kind);
  }
  for (const auto& [view, by_replica] : deeds_ | std::views::reverse | std::views::take(3)) {
    Digest all;
    for (const auto& [replica, deeds] : by_replica) {
      add(digest_of(deeds, lags));
      all += digest_of(deeds);
    }
    add(all);
  }
  return keys;
}

}  // namespace beegees::nodes
