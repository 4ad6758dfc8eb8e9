#include "checker/audit/fast_forward.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>

#include "checker/adversary/catch_up.hpp"
#include "checker/audit/experiment.hpp"

namespace beegees {
namespace {

class FastForward {
 public:
  FastForward(const World& world, Adversary& adversary, Random& random, View view,
              const std::function<void(const Action&)>& act)
      : world_(world), adversary_(adversary), random_(random), act_(act), view_(view) {}

  View play(const Stretch& stretch, View views_left) && {
    using enum Quantity;
    for (std::uint32_t left = stretch[chain]; left > 0; --left) certify_tip();
    if (stretch[uncommitted] > 0) withhold_commits(stretch[uncommitted], stretch[gap]);
    const bool has_stayed = stretch[timeouts] > 0 && time_out_in_one_view(stretch[timeouts]);
    for (std::uint32_t left = has_stayed ? 0 : stretch[timeouts]; left > 0; --left) {
      if (!auditing::is_within_reach(world_.actor(self_), view_)) break;
      give_up_through(view_++, world_, self_, act_);
    }
    const View lead_in = random_.below(std::min<View>(views_left, 3) + 1);
    leap_to(std::max(tip_.view() + stretch[gap], std::max(stretch[view], lead_in) - lead_in));
    if (stretch[blocks] > 0) equivocate(stretch[blocks]);
    return view_;
  }

 private:
  /// The run may still leap by as much again.
  static constexpr View longest_gap_in_a_chain = 1 << 20;

  Block last_vote() const {
    for (View view = ~View{0}; (view = signatures_.view_below(view)) > 0;) {
      for (const auto& [block, voters] : signatures_.blocks_of(view)) {
        if (voters.contains(self_)) return block;
      }
    }
    return {};
  }

  bool leads(View view) const { return config_.leader_of(view) == self_; }
  bool has_reached(View view) const { return world_.actor(self_).view_timer() >= view; }
  View led_by_another_from(View view) const {
    for (std::size_t left = config_.leaders.size(); left > 0 && leads(view); --left) ++view;
    return view;
  }

  void show(const Block& block) {
    if (signatures_.find(block) == nullptr) act_(Forge{block});
    act_(Input{self_, Proposal{block}});
  }

  /// Returns whether the rules allow a block with `qc` on the tip, in the next view that has a
  /// Byzantine leader from `view` on.
  bool extend(View view, const Certificate& qc, const Block* rival = nullptr) {
    view = led_by_another_from(std::max(view, tip_.view() + 1));
    const std::optional<Block> child = adversary_.plain_child_of(tip_, view, qc, rival);
    if (!child) return false;
    show(tip_ = *child);
    view_ = view + 1;
    return true;
  }

  Certificate qc_on_tip() const { return strongest_qc(world_, tip_, tip_.view() + 1); }

  void certify_tip() {
    if (leads(view_) && tip_.view() + 1 == view_) {
      for (const ReplicaId voter : world_.setup().byzantine) act_(Input{self_, Vote{voter, tip_}});
      for (const auto& known : signatures_.blocks_of(view_)) {
        if (known.block.proposer() != self_ || !known.block.valid()) continue;
        ++view_;
        return show(tip_ = known.block);
      }
    }
    extend(view_, qc_on_tip());
  }

  /// A block that conflicts with the last certified one, in the view of the tip.
  std::optional<Block> forge_rival() {
    if (tip_.is_genesis() || leads(tip_.view())) return std::nullopt;
    const Block base = tip_.certified().parent();
    std::optional<Block> rival = adversary_.plain_child_of(base, tip_.view(), base.qc());
    if (rival && adversary_.leaning.grinds) {
      std::tie(tip_, *rival) = adversary_.lookalikes(tip_, *rival);
      act_(Forge{tip_});
    }
    if (rival) act_(Forge{*rival});
    return rival;
  }

  // A block certifies nothing new or, where it has to, leaves a view out.
  void withhold_commits(std::uint32_t length, View gap) {
    for (std::uint32_t left = random_.below(4); left > 0; --left) certify_tip();
    std::uint32_t rival_at = random_.below(random_.flip(Chance::half) ? 2 : 2 * length);
    for (std::uint32_t i = 0; i < length; ++i) {
      const std::optional<Block> rival = i == rival_at ? forge_rival() : std::nullopt;
      if (i == rival_at && !rival) ++rival_at;
      // So the rival is old by the time that it is reported.
      if (rival && gap < longest_gap_in_a_chain) view_ += gap;
      if (!extend(view_, Certificate(tip_.qc()), rival ? &*rival : nullptr))
        extend(view_ + 1, qc_on_tip());
    }
    if (random_.flip(Chance::sometimes)) return;
    for (std::uint32_t left = 1 + random_.below(4); left > 0; --left) certify_tip();
  }

  /// Only a replica that waits for others can, and half of those go through the views instead.
  bool time_out_in_one_view(std::uint32_t times) {
    if (!synchronizes_own_views(*world_.model().protocol, min_replicas) ||
        random_.flip(Chance::half))
      return false;
    certify_tip();
    const Timer timer{Timer::Kind::view, world_.actor(self_).view_timer()};
    for (; times > 0; --times) act_(Input{self_, timer});
    if (!tip_.is_genesis() && tip_.proposer() != self_) show(adversary_.near_copy_of(tip_));
    return true;
  }

  void leap_to(View target) {
    constexpr View longest_walk = 1'100;
    if (target <= view_) return;
    const View start = view_;
    target = led_by_another_from(target);
    // Nothing in this block shows that its view has begun.
    if (random_.flip(Chance::half) && !leads(target))
      show(world_.seal({target, config_.leader_of(target), tip_, qc_on_tip()}));
    if (!has_reached(target)) extend(target, qc_on_tip());
    if (!has_reached(target)) {
      for (Event& event : catch_up_mail(world_, self_, target))
        act_(Input{self_, std::move(event)});
    }
    if (!has_reached(target) && target - start <= longest_walk &&
        auditing::is_within_reach(world_.actor(self_), target))
      give_up_through(target - 1, world_, self_, act_);
    view_ = has_reached(target) ? target + 1 : start;
  }

  void equivocate(std::uint32_t blocks) {
    if (!extend(view_, qc_on_tip())) return;
    for (std::uint32_t left = blocks; left > 1; --left) show(world_.as_new(tip_));
  }

  const World& world_;
  Adversary& adversary_;
  Random& random_;
  const std::function<void(const Action&)>& act_;
  const Signatures& signatures_ = world_.signatures();
  const Config& config_ = world_.setup().config;
  const ReplicaId self_ = *world_.setup().honest().begin();
  View view_;
  Block tip_ = last_vote();
};

}  // namespace

View fast_forward(const World& world, Adversary& adversary, Random& random, const Stretch& stretch,
                  View view, View views_left, const std::function<void(const Action&)>& act) {
  if (stretch.empty()) return view;
  return FastForward(world, adversary, random, view, act).play(stretch, views_left);
}

View affordable_view(const Model& rules) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
  };
  const auto time_to_reach = [&](View view) {
    World world(rules,
                {.config = {.leaders = {1}}, .byzantine = ReplicaSet::range(1, min_replicas)});
    Random random(view);
    Adversary adversary(world, random);
    Stretch stretch;
    stretch[Quantity::view] = view;
    const auto start = now();
    try {
      world.attempt(Input{0, Start{}});
      fast_forward(world, adversary, random, stretch, 1, 0,
                   [&](const Action& action) { world.attempt(action); });
    } catch (const detail::ProtocolError&) {
      return now() - start;  // The trials will find that too.
    }
    return now() - start;
  };
  for (View view = 1U << 12U; view != 0; view <<= 2U) {
    // Only what is slow every time is the rules' doing.
    const auto is_slow = [&](int) { return time_to_reach(view) > std::chrono::milliseconds(1); };
    if (std::ranges::all_of(std::views::iota(0, 5), is_slow)) return view / 4;
  }
  return ~View{0};
}

}  // namespace beegees
