#include "checker/audit/hostile_run.hpp"

#include "checker/adversary/adversary.hpp"
#include "checker/adversary/catch_up.hpp"
#include "checker/audit/experiment.hpp"
#include "checker/audit/fast_forward.hpp"
#include "checker/support/guard.hpp"

namespace beegees {
namespace {

class HostilePlayer {
 public:
  HostilePlayer(const Model& model, std::size_t replicas, View views, Random random,
                HostileOptions options)
      : options_(options),
        random_(random),
        self_(random_.below(replicas)),
        views_(views),
        world_(model, lone_replica_setup(self_, replicas, views + 1, options.stretch, random_)) {}

  HostileRun play() && {
    const Impatience impatience;
    std::exception_ptr error;
    try {
      play_views();
    } catch (const detail::ProtocolError&) {
      error = std::current_exception();
    }
    return {{world_.setup(), std::move(actions_)}, error, after_burst_};
  }

 private:
  using Path = Adversary::ViewChange;
  using Form = Adversary::Form;

  void play_views() {
    give(Start{});
    const View stretched_at = stretch_.empty() ? views_ : random_.below(views_);
    View view = 1;
    for (View played = 0; played < views_; ++played, ++view) {
      if (played == stretched_at) {
        view = fast_forward(world_, adversary_, random_, stretch_, view, views_ - played,
                            [this](const Action& action) { act(action); });
        bursts_left_ = 2;
      }
      if (random_.flip(Chance::seldom)) give(Request{view});
      if (random_.flip(Chance::half)) time_out_to(view);
      if (leads(view) || (options_.mails_everyone && random_.flip(Chance::half))) send_mail(view);
      if (!leads(view) || random_.flip(Chance::seldom)) make_blocks(view);
      // Mail and blocks may come early, late, or to the wrong replica.
      if (random_.flip(hears(view + 1) ? Chance::sometimes : Chance::rarely)) send_mail(view + 1);
      if (random_.flip(Chance::seldom)) make_blocks(view + 1);
      if (bursts_left_ > 0 && random_.flip(Chance::seldom)) give_bursts(view);
      show_blocks(view);
      if (bursts_left_ > 0 && !leads(view + 1) && random_.flip(Chance::half)) give_bursts(view);
      if (random_.flip(hears(view) ? Chance::sometimes : Chance::rarely)) send_mail(view);
      if (random_.flip(Chance::seldom)) time_out_to(view + 1);
      if (random_.flip(Chance::sometimes)) show(adversary_.recent_block(view + 2));
    }
    if (random_.flip(Chance::half)) time_out_to(view);
  }

  bool leads(View view) const { return world_.setup().config.leader_of(view) == self_; }
  bool hears(View view) const { return leads(view) || options_.mails_everyone; }
  const ReplicaSet& others() const { return world_.setup().byzantine; }

  void act(const Action& action) {
    if (world_.attempt(action)) actions_.push_back(action);
  }
  void give(const Event& event) {
    act(Input{self_, event});
    if (random_.flip(Chance::seldom)) {
      if (const auto timer = replaced_timer(world_.actor(self_), random_))
        act(Input{self_, *timer});
    }
    if (world_.restarts() < options_.restarts && random_.flip(Chance::seldom) &&
        random_.flip(Chance::half))
      act(Input{self_, Start{}});
  }
  void show(const Block& block) {
    if (!block.is_genesis()) give(Proposal{block});
  }

  void time_out_to(View view) {
    if (!auditing::is_within_reach(world_.actor(self_), view)) return;
    give_up_through(view - 1, world_, self_, [&](const Input& input) { give(input.event); });
  }

  void make_blocks(View view) {
    for (std::uint32_t left = random_.below(5); left > 0; --left) {
      const Path path = random_.flip(Chance::sometimes) ? Path::fast : Path::slow;
      // Long chains are what the commit rules read, and uniform parents would make few.
      const std::optional<Block> block =
          random_.flip(Chance::sometimes)
              ? adversary_.child_of(adversary_.recent_block(view), view, path)
              : adversary_.block(view, path);
      if (block) act(Forge{*block});
    }
  }

  void show_blocks(View view) {
    for (std::uint32_t left = random_.below(4); left > 0; --left) {
      const auto blocks = world_.signatures().blocks_of(view);
      if (!blocks.empty()) show(Block(random_.pick(blocks).block));
    }
  }

  void give_bursts(View view) {
    --bursts_left_;
    for (const QuantityInfo& quantity : all_quantities()) {
      if (stretch_[quantity.id] == 0) continue;
      for (Event& event : adversary_.burst(quantity.id, stretch_[quantity.id], self_, view))
        act(Input{self_, std::move(event)});
    }
  }

  void send_mail(View view) {
    Mail mail;
    if (stretch_[Quantity::uncommitted] > 0 && random_.flip(Chance::half))
      mail = adversary_.new_views_for_an_ancestor(adversary_.recent_block(view), view);
    else if (random_.flip(Chance::often))
      mail = adversary_.new_views(view, Form::hostile, world_.signatures().new_views_for(view));
    if (mail.empty() || random_.flip(Chance::sometimes))
      std::ranges::move(adversary_.votes(view, Form::hostile), std::back_inserter(mail));
    while (!mail.empty() && random_.flip(Chance::sometimes)) {
      Event repeated = random_.pick(mail);
      mail.push_back(std::move(repeated));
    }
    random_.shuffle(mail);
    const Timer wait{Timer::Kind::leader, view};
    const Event* const disturbed =
        bursts_left_ > 0 && hears(view) && !mail.empty() ? &random_.pick(mail) : nullptr;
    for (const Event& event : mail) {
      if (&event == disturbed) give_bursts(view);
      give(event);
      if (random_.flip(Chance::seldom)) give(wait);
    }
    if (random_.flip(Chance::often)) give(wait);
    if (disturbed != nullptr && !after_burst_) after_burst_ = actions_.size();
  }

  HostileOptions options_;
  const Stretch& stretch_ = options_.stretch;
  Random random_;
  ReplicaId self_;
  View views_;
  World world_;
  Adversary adversary_{world_,
                       random_,
                       {.cheating = Chance::half,
                        .odd_mail = Chance::seldom,
                        .batch = stretch_[Quantity::batch],
                        .signer = stretch_[Quantity::signer]}};
  std::vector<Action> actions_;
  unsigned bursts_left_ = 0;
  std::optional<std::size_t> after_burst_;
};

}  // namespace

Setup lone_replica_setup(ReplicaId self, std::size_t replicas, View views, const Stretch& stretch,
                         Random& random) {
  const Chance leads = stretch.empty() ? Chance::sometimes : Chance::half;
  Setup setup{.config = {replicas}, .byzantine = ReplicaSet::range(0, replicas) - ReplicaSet{self}};
  for (View view = 1; view <= views; ++view) {
    setup.config.leaders.push_back(random.flip(leads) ? self : random.pick(setup.byzantine));
  }
  return setup;
}

HostileRun hostile_run(const Model& model, std::size_t replicas, View views, Random random,
                       HostileOptions options) {
  return HostilePlayer(model, replicas, views, random, options).play();
}

}  // namespace beegees
