#include "checker/nodes/timely.hpp"

namespace beegees::nodes {
namespace {

class TimelyRun {
 public:
  TimelyRun(World& world, Adversary& adversary, Random& random)
      : world_(world), adversary_(adversary), random_(random) {
    for (const InstanceId id : world.instance_ids()) {
      if (!cluster_.is_honest(id) && !is_silent_ && random.flip(Chance::often))
        faulty_.push_back(id);
    }
    adversary.adopt(conduct_);
  }

  bool play(const Letters& late, unsigned commits) {
    const Chance arrives = random_.pick(std::array{Chance::never, Chance::never, Chance::seldom});
    for (const Letter& letter : late) {
      if (random_.flip(arrives)) send(letter, random_.below(20 * max_delay));
    }
    const Monitor& monitor = world_.monitor();
    while (!monitor.is_decisive() && monitor.deadline() && !world_.is_too_long() &&
           monitor.ruling(Property::progress).tests < commits)
      play_next();
    return has_overflowed_;
  }

 private:
  void play_next() {
    std::optional<Step> next = world_.next_owed();
    for (const InstanceId id : faulty_) {
      std::optional<Step> expiry = world_.next_expiry(id);
      // A faulty replica whose timer has no length must not stop the clock.
      if (expiry) expiry->time = std::max(expiry->time, world_.now() + 1);
      if (expiry && (!next || expiry->time < next->time)) next = std::move(expiry);
    }
    const bool is_letter = !mail_.empty() && (!next || mail_.begin()->first <= next->time);
    if (is_letter) next = mail_.begin()->second.delivery(mail_.begin()->first);
    if (world_.outwaits_progress(next)) return;
    if (floods_ && next->time > next_flood_) {
      for (const Letter& letter : adversary_.invention()) send(letter, next_flood_ - world_.now());
      next_flood_ += 1 + random_.below(2 * max_delay);
      return;
    }
    if (is_letter) mail_.erase(mail_.begin());
    if (world_.objection(*next)) return;
    const InstanceId id = next->instance;
    const View view = world_.instance(id).view();
    play_step(*std::move(next));
    if (!cluster_.is_byzantine(id) || world_.instance(id).view() == view || !conduct_.rushes)
      return;
    // What it says on giving the view up may show how it got there, ahead of anyone honest.
    if (std::optional<Step> expiry = world_.next_expiry(id)) {
      expiry->time = world_.now();
      play_step(*std::move(expiry));
    }
  }

  void play_step(Step&& step) {
    world_.play(std::move(step));
    for (const Letter& letter : adversary_.mail_of_last_step()) send(letter, delay_of(letter));
  }

  Time delay_of(const Letter& letter) {
    const bool is_honest = cluster_.is_honest(letter.sender());
    if (conduct_.rushes && (!is_honest || !cluster_.is_honest(letter.to))) return 1;
    if (!is_honest && random_.flip(lateness_)) return 1 + random_.below(10 * max_delay);
    return random_.flip(slowness_) ? max_delay : 1 + random_.below(usual_delay_);
  }

  void send(const Letter& letter, Time delay) {
    if (!cluster_.is_honest(letter.to) && std::ranges::count(faulty_, letter.to) == 0) return;
    const bool is_withheld = !cluster_.is_honest(letter.sender()) &&
                             (is_silent_ || shunned_.contains(cluster_.replica_of(letter.to)));
    if (is_withheld || (!cluster_.is_honest(letter.sender()) && !has_bandwidth())) return;
    mail_.emplace(world_.now() + std::max<Time>(delay, 0), letter);
  }

  /// Twins may answer each other's altered mail with more of it. Unless their links have a limit,
  /// the clock then never reaches the timeout that ends this.
  bool has_bandwidth() {
    constexpr std::size_t letters_per_replica_and_delay = 500;
    const Time period = world_.now() / max_delay;
    if (std::exchange(period_, period) != period) faulty_letters_ = 0;
    if (++faulty_letters_ <= letters_per_replica_and_delay * cluster_.replicas()) return true;
    has_overflowed_ = true;
    return false;
  }

  World& world_;
  Adversary& adversary_;
  Random& random_;
  const Cluster& cluster_ = world_.cluster();

  // What the faulty replicas do.
  const bool is_silent_ = random_.flip(Chance::sometimes);
  std::vector<InstanceId> faulty_;  ///< Those that run.
  const ReplicaSet shunned_ = random_.subset(
      cluster_.setup.honest(), random_.flip(Chance::half) ? Chance::half : Chance::never);
  const Chance lateness_ = random_.pick(std::array{Chance::never, Chance::sometimes});
  const Conduct conduct_ = is_silent_ ? Conduct{} : Conduct::draw(random_);
  const bool floods_ = !is_silent_ && random_.flip(Chance::half);
  Time next_flood_ = world_.now();
  Time period_ = 0;
  std::size_t faulty_letters_ = 0;  ///< In that period of Δ.
  bool has_overflowed_ = false;

  const Chance slowness_ = random_.pick(std::array{Chance::never, Chance::half, Chance::always});
  const std::size_t usual_delay_ = random_.flip(Chance::half) ? max_delay : max_delay / 10;
  std::multimap<Time, Letter> mail_;  ///< By when it arrives.
};

}  // namespace

bool play_timely(World& world, Adversary& adversary, Random& random, const Letters& late,
                 unsigned commits) {
  if (world.objection_to_gst(world.now() + 1)) return false;
  world.begin_gst(world.now() + 1);
  return TimelyRun(world, adversary, random).play(late, commits);
}

}  // namespace beegees::nodes
