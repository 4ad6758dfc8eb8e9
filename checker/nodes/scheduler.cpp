#include "checker/nodes/scheduler.hpp"

#include "checker/nodes/timely.hpp"

namespace beegees::nodes {
namespace {

/// Each place at which a crash would leave a message sent, and the store after it undone.
std::vector<std::size_t> cuts_before_stores(const Effects& effects) {
  std::vector<std::size_t> cuts;
  bool has_sent = false;
  for (std::size_t i = 0; i < effects.size(); ++i) {
    has_sent = has_sent || std::holds_alternative<Send>(effects[i]);
    if (std::holds_alternative<Store>(effects[i]) && std::exchange(has_sent, false))
      cuts.push_back(i);
  }
  return cuts;
}

}  // namespace

Scheduler::Scheduler(const Scope& scope, std::uint64_t seed, Host& host,
                     std::span<const Property> judged)
    : scope_(scope), random_(seed), world_(draw_cluster(scope, random_), host, judged) {
  requests_ = random_.pick(std::array{Chance::seldom, Chance::sometimes, Chance::half});
  for (const InstanceId id : world_.instance_ids()) play(world_.start_of(id));
  if (random_.flip(Chance::half)) send_request();
}

bool Scheduler::is_over() const {
  const Monitor& monitor = world_.monitor();
  return monitor.is_decisive() || monitor.view() > scope_.views ||
         world_.run().steps.size() >= max_run_steps / 4;
}

Coverage::Keys Scheduler::play_episode(std::uint64_t seed) {
  random_ = Random(seed);
  begin(draw_episode(world_, episode_ ? &*episode_ : nullptr, random_));
  play_steps();
  return coverage_.new_keys(meter_.nearness());
}

void Scheduler::play_steps() {
  const Episode& episode = *episode_;
  const View view = world_.monitor().view();
  const Nearness before = meter_.nearness();
  std::size_t timeouts = 0;
  for (std::size_t steps = 0; steps < episode.steps && !is_over(); ++steps) {
    if (episode.ends_at_commit && has_committed_) return;
    if (episode.ends_at_new_nearness && meter_.nearness() != before) return;
    if (episode.ends_at_new_view && world_.monitor().view() > view) return;
    if ((random_.flip(episode.haste) && time_out_any(true)) || deliver()) continue;
    if (timeouts++ == episode.timeouts) return;
    if (random_.flip(requests_) || !time_out_any(false)) send_request();
  }
}

void Scheduler::begin(Episode episode) {
  episode_ = std::move(episode);
  adversary_.adopt(episode_->conduct);
  has_committed_ = false;
  Letters waiting = std::exchange(held_, {});
  for (std::deque<Letter>& inbox : inboxes_) {
    std::ranges::move(inbox, std::back_inserter(waiting));
    inbox.clear();
  }
  for (Letter& letter : waiting) {
    if (letter.to == letter.origin || random_.flip(episode_->keeps_mail)) {
      send(std::move(letter));
    } else if (letter.view >= world_.instance(letter.to).view()) {
      // A later episode may still want what the receiver has not got past.
      held_.push_back(std::move(letter));
    }
  }

  // A replica that changes sides is the one whose loss of memory can do harm.
  for (const ReplicaId id : episode_->pivots) {
    if (restarts_left_ == 0 || !world_.instance(id).is_up || !random_.flip(Chance::half)) continue;
    --restarts_left_;
    world_.crash_in_last_step(id);
    restart(id);
  }
  for (const InstanceId id : world_.instance_ids())
    impatience_[id] = {world_.instance(id).view(), episode_->impatience};
  for (const InstanceId id : episode_->early_timeouts) time_out(id);
}

void Scheduler::send(Letter letter) {
  if (episode_ && episode_->lets_through(letter)) {
    std::deque<Letter>& inbox = inboxes_[letter.to];
    const auto is_honest = [&](const Letter& one) {
      return world_.cluster().is_honest(one.sender());
    };
    const bool overtakes = episode_->conduct.rushes && !is_honest(letter);
    inbox.insert(overtakes ? std::ranges::find_if(inbox, is_honest) : inbox.end(),
                 std::move(letter));
  } else {
    held_.push_back(std::move(letter));
  }
}

bool Scheduler::deliver() {
  const std::vector<InstanceId>& awake = episode_->awake;
  const std::size_t first = episode_->is_ranked ? 0 : random_.below(awake.size());
  for (std::size_t i = 0; i < awake.size(); ++i) {
    const InstanceId id = awake[(first + i) % awake.size()];
    for (std::deque<Letter>& inbox = inboxes_[id]; !inbox.empty();) {
      const auto next =
          inbox.begin() + (random_.flip(episode_->reordering) ? random_.below(inbox.size()) : 0);
      Letter letter = std::move(*next);
      inbox.erase(next);
      const auto& [receive, caption, alteration] = *letter.content;
      // Most repeats only cost time.
      const bool is_news =
          heard_[id].insert(digest_of(receive.from, receive.message, world_.instance(id).view()));
      if (!is_news && !random_.flip(episode_->repeats)) continue;
      Step step = letter.delivery(world_.now());
      if (world_.objection(step)) continue;
      if (alteration) coverage_.expect_altered_mail(*alteration);
      delivered_[id].push_back(std::move(letter));
      if (random_.flip(episode_->repeats)) send(pick_recent(delivered_[id], random_));
      const View view = world_.instance(id).view();
      play(std::move(step));
      if (episode_->conduct.rushes && world_.cluster().is_byzantine(id) &&
          world_.instance(id).view() > view)
        time_out(id);
      fire_if_impatient(id);
      return true;
    }
  }
  return false;
}

bool Scheduler::time_out_any(bool is_hasty) {
  std::optional<InstanceId> chosen;
  Time earliest = 0;
  for (const InstanceId id : episode_->awake) {
    for (const auto& [name, due] : world_.instance(id).timers) {
      const Time rank = is_hasty ? random_.below(UINT32_MAX) : due;
      if (!chosen || rank < earliest) std::tie(chosen, earliest) = std::pair(id, rank);
    }
  }
  if (chosen) time_out(*chosen);
  return chosen.has_value();
}

void Scheduler::fire_if_impatient(InstanceId id) {
  auto& [view, left] = impatience_[id];
  const Step& last = world_.run().steps.back();
  if (left == 0 || world_.instance(id).view() > view || !last.get<Receive>()) return;
  std::optional<std::string> name;
  for_each_effect<SetTimer>(last.done(), [&](const SetTimer& timer) { name = timer.name; });
  if (!name) return;
  --left;
  // Those that are due earlier have to fire first.
  for (int tries = 4; tries > 0 && world_.instance(id).timers.contains(*name); --tries) {
    Step expiry = world_.next_expiry(id).value();
    const bool is_it = expiry.get<Expiry>()->timer == *name;
    play(std::move(expiry));
    if (is_it) return;
  }
}

void Scheduler::time_out(InstanceId id) {
  // A node may count the ticks of one short timer.
  constexpr int most_ticks = 100;
  for (int tick = 0; tick < most_ticks; ++tick) {
    std::optional<Step> expiry = world_.next_expiry(id);
    if (!expiry) break;
    play(*std::move(expiry));
    const Effects& effects = world_.run().steps.back().effects;
    if (effects.size() > 1 || (effects.size() == 1 && !has_effect<SetTimer>(effects))) break;
  }
}

void Scheduler::send_request() {
  const Request request{world_.new_request()};
  const Chance reach = random_.flip(Chance::half) ? Chance::always : Chance::half;
  for (const InstanceId id : std::vector(episode_ ? episode_->awake : world_.instance_ids())) {
    if (world_.instance(id).is_up && random_.flip(reach)) play({world_.now(), id, request});
  }
}

void Scheduler::play(Step&& step) {
  if (world_.monitor().is_decisive()) return;
  const InstanceId id = step.instance;
  const bool is_honest = world_.cluster().is_honest(id);
  const std::uint64_t height = world_.instance(id).height;
  world_.answer(step);
  step.crashes_after = draw_crash(step);
  const bool crashes = step.crashes_after.has_value();
  world_.apply(std::move(step));
  meter_.observe_last_step();
  has_committed_ = has_committed_ || (is_honest && world_.instance(id).height > height);
  for (Letter& letter : adversary_.mail_of_last_step()) send(std::move(letter));
  if (!crashes || !is_honest) return;
  --restarts_left_;
  restart(id);
  // Otherwise its mail would soon teach it again what it has forgotten.
  if (random_.flip(Chance::half)) {
    std::erase(episode_->awake, id);
    episode_->forgetful.insert(id);
  }
}

std::optional<std::size_t> Scheduler::draw_crash(const Step& step) {
  const Cluster& cluster = world_.cluster();
  if (!episode_ || cluster.is_byzantine(step.instance) || step.effects.empty() ||
      has_effect<Fail>(step.effects) || (cluster.is_honest(step.instance) && restarts_left_ == 0))
    return std::nullopt;
  const std::vector<std::size_t> cuts = cuts_before_stores(step.effects);
  for (int tries = cuts.empty() ? 1 : 8; tries > 0; --tries) {
    if (!random_.flip(episode_->crashes)) continue;
    if (!cuts.empty() && random_.flip(Chance::often)) return random_.pick(cuts);
    return random_.below(step.effects.size() + 1);
  }
  return std::nullopt;
}

void Scheduler::restart(InstanceId id) {
  heard_[id] = {};
  // Its mail to itself has not left its memory.
  std::erase_if(inboxes_[id], [id](const Letter& letter) { return letter.origin == id; });
  play(world_.start_of(id));
  if (!random_.flip(Chance::sometimes)) return;
  const std::span<const Letter> old = delivered_[id];
  for (const Letter& letter : old.last(std::min(old.size(), 2 * inboxes_.size()))) send(letter);
}

bool Scheduler::play_after_gst(std::uint64_t seed, unsigned commits) {
  random_ = Random(seed);
  // The network is often down at the last, and what is said only once is then lost.
  const Chance share = random_.flip(Chance::half) ? Chance::always : Chance::half;
  while (random_.flip(Chance::half)) {
    for (const ReplicaId id : random_.subset(world_.cluster().setup.honest(), share)) {
      if (auto expiry = world_.next_expiry(id)) play(*std::move(expiry));
    }
  }
  for (std::deque<Letter>& inbox : inboxes_) std::ranges::move(inbox, std::back_inserter(held_));
  return play_timely(world_, adversary_, random_, held_, commits);
}

}  // namespace beegees::nodes
