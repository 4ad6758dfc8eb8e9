#include "checker/nodes/episode.hpp"

namespace beegees::nodes {
namespace {

using Side = Episode::Side;

std::vector<ReplicaId> in_any_order(const ReplicaSet& replicas, Random& random) {
  std::vector<ReplicaId> ids(replicas.begin(), replicas.end());
  random.shuffle(ids);
  return ids;
}

/// Those that alone have committed the highest block. If they tell the others, no fork can follow.
ReplicaSet first_committers(const World& world) {
  const ReplicaSet honest = world.cluster().setup.honest();
  ReplicaSet ahead;
  for (const ReplicaId id : honest) {
    if (world.instance(id).height == world.monitor().height()) ahead.insert(id);
  }
  return ahead == honest ? ReplicaSet{} : ahead;
}

class SideDrawer {
 public:
  SideDrawer(const World& world, Random& random, Episode& episode)
      : world_(world), cluster_(world.cluster()), random_(random), episode_(episode) {
    episode_.sides.assign(2 * cluster_.replicas(), Side::main);
  }

  /// The main side has a quorum and no more, so that as many as can be know nothing of it.
  void split_off_a_quorum() {
    part_twins();
    place_honest(Side::other);
    fill_main_side(cluster_.setup.running());
  }

  /// The other side becomes the main one, and gets what it lacks of a quorum from the old one.
  void swap(const Episode& before) {
    for (const ReplicaId id : cluster_.setup.byzantine) {
      const auto [own, twin] = std::pair(before.sides[id], before.sides[cluster_.twin_of(id)]);
      place_twins(id, own == twin ? random_.flip(Chance::half) : twin == Side::main);
    }
    place_honest(Side::other);
    ReplicaSet insiders;
    const ReplicaSet committers = first_committers(world_);
    for (const ReplicaId id : cluster_.setup.running() - committers) {
      if (before.sides[id] == Side::main && !before.forgetful.contains(id)) {
        insiders.insert(id);
      } else {
        episode_.sides[id] = Side::main;
      }
    }
    episode_.pivots = fill_main_side(insiders) & cluster_.setup.honest();
    for (const ReplicaId id : committers) episode_.sides[id] = Side::cut_off;
  }

  void split_at_random() {
    part_twins();
    for (const ReplicaId id : cluster_.setup.running())
      episode_.sides[id] = random_.flip(Chance::half) ? Side::main : Side::other;
  }

  void cut_off_committers() {
    for (const ReplicaId id : first_committers(world_)) episode_.sides[id] = Side::cut_off;
  }

 private:
  void place_honest(Side side) {
    for (const ReplicaId id : cluster_.setup.running()) episode_.sides[id] = side;
  }

  void place_twins(ReplicaId id, bool is_own_on_main_side) {
    episode_.sides[is_own_on_main_side ? cluster_.twin_of(id) : id] = Side::other;
  }

  void part_twins() {
    for (const ReplicaId id : cluster_.setup.byzantine) place_twins(id, random_.flip(Chance::half));
  }

  /// Returns those of `candidates` that it has taken.
  ReplicaSet fill_main_side(const ReplicaSet& candidates) {
    ReplicaSet missing;
    for (const ReplicaId id : cluster_.setup.running()) {
      if (episode_.sides[id] != Side::main) missing.insert(id);
    }
    std::vector<ReplicaId> order = in_any_order(candidates, random_);
    // A side without the next leaders would spend its time on timeouts.
    for (View ahead = random_.below(4); ahead > 0; --ahead) {
      const ReplicaId leader = cluster_.setup.config.leader_of(world_.monitor().view() + ahead - 1);
      std::ranges::stable_partition(order, [leader](ReplicaId id) { return id == leader; });
    }
    ReplicaSet taken;
    for (const ReplicaId id : order) {
      if (cluster_.can_be_faulty(missing - taken)) break;
      episode_.sides[id] = Side::main;
      taken.insert(id);
    }
    return taken;
  }

  const World& world_;
  const Cluster& cluster_;
  Random& random_;
  Episode& episode_;
};

/// Returns whether the sides have swapped.
bool draw_sides(const World& world, const Episode* before, Random& random, Episode& episode) {
  SideDrawer drawer(world, random, episode);
  const bool has_secret = !first_committers(world).empty();
  const bool was_split = before != nullptr && std::ranges::count(before->sides, Side::other) > 0;
  if (before != nullptr && random.flip(!was_split   ? Chance::seldom
                                       : has_secret ? Chance::often
                                                    : Chance::sometimes)) {
    drawer.swap(*before);
    return true;
  }
  if (was_split && random.flip(Chance::half)) {
    episode.sides = before->sides;
  } else if (random.flip(Chance::half)) {
    drawer.split_off_a_quorum();
  } else if (random.flip(Chance::half)) {
    drawer.split_at_random();
  }
  if (random.flip(Chance::half)) drawer.cut_off_committers();
  return false;
}

}  // namespace

bool Episode::lets_through(const Letter& letter) const {
  if (letter.to == letter.origin) return true;
  if (sides[letter.to] != sides[letter.origin]) return false;
  if (loss == Chance::never) return true;
  Random kind(digest_of(loss_seed, digest_of_text(letter.content->caption.label), letter.view).low);
  if (!kind.flip(loss)) return true;
  // Either some instances hear nothing of that kind, or each hears only some senders.
  const InstanceId sender = kind.flip(Chance::half) ? 0 : letter.sender() + 1;
  const Chance heard = sender == 0 ? Chance::half : Chance::often;
  return Random(kind.next(), std::uint64_t{sender} << 32 | letter.to).flip(heard);
}

Episode draw_episode(const World& world, const Episode* before, Random& random) {
  using enum Chance;
  Episode episode;
  const bool has_swapped = draw_sides(world, before, random, episode);
  const bool others_sleep = random.flip(has_swapped ? mostly : half);
  for (const InstanceId id : world.instance_ids()) {
    const Side side = episode.sides[id];
    if (side == Side::main || (side == Side::other && !others_sleep)) episode.awake.push_back(id);
  }
  random.shuffle(episode.awake);

  // A side that is to contradict a commit must be left to get that far.
  const bool is_calm = has_swapped && random.flip(often);
  const auto unless_calm = [&](std::initializer_list<Chance> chances) {
    return is_calm ? never : random.pick(chances);
  };
  episode.is_ranked = random.flip(half);
  episode.loss = unless_calm({never, never, sometimes, half});
  episode.loss_seed = random.next();
  episode.reordering = random.pick(std::array{never, sometimes, always});
  episode.repeats = random.pick(std::array{never, never, seldom, half});
  episode.haste = unless_calm({never, never, rarely, seldom, seldom});
  episode.crashes = unless_calm({never, never, rarely, seldom});
  episode.keeps_mail = random.pick(std::array{always, always, always, never, never, often});
  episode.conduct = Conduct::draw(random);
  if (is_calm) episode.conduct.withholds = never;
  if (is_calm || !random.flip(half)) episode.conduct.rushes = false;
  if (episode.conduct.rushes) {
    episode.is_ranked = true;
    episode.reordering = never;
    std::ranges::stable_partition(episode.awake,
                                  [&](InstanceId id) { return world.cluster().is_byzantine(id); });
  }
  // The view of a commit has to fail for the others, or they would commit the same.
  if (random.flip(has_swapped ? often : sometimes)) episode.impatience = 1 + random.below(3);
  if (has_swapped && episode.impatience > 0) {
    std::ranges::copy_if(episode.awake, std::back_inserter(episode.early_timeouts),
                         [&](InstanceId id) { return before->sides[id] != Side::main; });
  } else if (before != nullptr && random.flip(sometimes)) {
    std::ranges::copy_if(episode.awake, std::back_inserter(episode.early_timeouts),
                         [&](InstanceId /*id*/) { return random.flip(half); });
  }
  // Some honest votes and the withheld ones are to make a quorum that nobody else sees.
  if (episode.conduct.withholds == always) {
    episode.conduct.echoes = never;
    episode.loss = random.pick(std::array{sometimes, half});
  }
  if (!first_committers(world).empty() && random.flip(half)) {
    episode.conduct.contradicts = true;
    episode.conduct.echoes = always;
    episode.conduct.withholds = never;
  }

  // In many protocols, each instance hears from each a few times in a view.
  const std::size_t round = episode.awake.size() * episode.awake.size();
  const bool is_brief = !is_calm && random.flip(sometimes);
  episode.steps = is_brief ? 1 + random.below(3 * round) : 20 * round;
  episode.timeouts = episode.awake.size() * (is_calm ? 10 : random.below(5));
  episode.ends_at_new_nearness = random.flip(half);
  episode.ends_at_commit = random.flip(often);
  // Withheld votes are to make one view fail, and not all.
  episode.ends_at_new_view =
      !is_calm && random.flip(episode.conduct.withholds == always ? mostly : sometimes);
  return episode;
}

}  // namespace beegees::nodes
