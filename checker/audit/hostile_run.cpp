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
    const bool goes_away = options_.habit == Habit::absent;
    const View back_at = goes_away ? views_ - 1 - random_.below(2) : 0;
    const View away_at = goes_away ? random_.below(back_at - 1) : 0;
    View view = 1;
    for (View played = 0; played < views_; ++played, ++view) {
      is_absent_ = away_at <= played && played < back_at;
      if (is_absent_) grow_chain(view, Path::slow);
      // A block without its reasons is the likeliest to be refused, and yet to be learnt from.
      if (goes_away && played == back_at) show(grow_chain(view + random_.below(2), Path::fast));
      if (played == stretched_at) {
        // What a burst leaves behind may be in the way once the replica has moved far on.
        if (options_.tries_margins && random_.flip(Chance::sometimes)) give_bursts(view);
        view = stretch_out(view, views_ - played);
        bursts_left_ = 2;
      }
      if (options_.habit != Habit::none) keep_habit(view);
      if (options_.tries_margins) try_margins(view);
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

  View stretch_out(View first, View views_left) {
    std::vector<Event> missed;
    View kept_in = 0;
    const auto take = [&](const Action& action) {
      const auto* input = std::get_if<Input>(&action);
      if (input != nullptr && options_.habit == Habit::lags) return missed.push_back(input->event);
      act(action);
      const View view = world_.actor(self_).view_timer();
      // What a restart loses should have grown first.
      if (input != nullptr && options_.habit != Habit::restarts && view > kept_in)
        keep_habit(kept_in = view);
    };
    const View view = fast_forward(world_, adversary_, random_, stretch_, first, views_left, take);
    const std::size_t last_few = missed.empty() ? 0 : 1 + random_.below(8);
    for (const Event& event : std::span(missed).last(std::min(missed.size(), last_few)))
      give(event);
    return view;
  }

  void keep_habit(View view) {
    const auto give_all = [this](const Mail& mail) {
      for (const Event& event : mail) act(Input{self_, event});
    };
    const auto latest = world_.signatures().blocks_of(world_.signatures().view_below(view + 1));
    const auto support = [](const Signatures::SignedBlock& known) { return known.voters.size(); };
    const Block block = std::ranges::max_element(latest, {}, support)->block;
    switch (options_.habit) {
      case Habit::restarts:
        act(Input{self_, Start{}});
        if (view == 1 || random_.flip(Chance::half)) return;
        if (!leads(view - 1)) make_blocks(view - 1);
        return show_blocks(view - 1);
      case Habit::late_mail:
        give_all(oldest_mail());
        if (block.height() < 2) return;
        for (const ReplicaId sender : others())
          give_all({Vote{sender, block.parent()}, NewView{{block.view(), sender, block.parent()}}});
        return;
      case Habit::early_mail:
        return give_all(mail_from_a_minority(view + 1));
      case Habit::junk: {
        Mail junk = adversary_.burst(Quantity::flood, 2, self_, view);
        for (Event& event : junk) {
          if (auto* vote = std::get_if<Vote>(&event)) vote->voter = *others().begin();
          if (auto* claim = std::get_if<NewView>(&event)) claim->report.sender = *others().begin();
        }
        return give_all(junk);
      }
      case Habit::rivals: {
        if (block.is_genesis() || block.proposer() == self_) return;
        const Block rival = adversary_.near_copy_of(block);
        act(Forge{rival});
        return give_all({Proposal{rival}});
      }
      case Habit::requests:
        return give_all({Request{view}});
      default:
        return;
    }
  }

  /// For the first view after view 1 that the replica leads.
  Mail oldest_mail() {
    const ReplicaId sender = *others().begin();
    for (View view = 2; view <= world_.setup().config.leaders.size(); ++view) {
      if (!leads(view)) continue;
      const std::optional<Vote> vote = adversary_.vote(sender, view);
      return vote ? Mail{*vote, NewView{{view, sender}}} : Mail{NewView{{view, sender}}};
    }
    return {};
  }

  Mail mail_from_a_minority(View view) const {
    Mail mail;
    for (const ReplicaId sender :
         others() | std::views::take(world_.setup().config.tolerated_faults()))
      mail.emplace_back(NewView{{view, sender}});
    return mail;
  }

  // Rules that are right refuse all these blocks, so they cost a validation each and no more.
  void try_margins(View view) {
    constexpr int tries = 12;
    for (int left = tries; left > 0 && !leads(view); --left) {
      if (const auto block = adversary_.block_with_one_flaw(view)) act(Forge{*block});
    }
    if (!hears(view) || random_.flip(Chance::half)) return;
    time_out_to(view);
    for (const Event& event : adversary_.mail_at_a_margin(view)) act(Input{self_, event});
    if (stretch_[Quantity::replicas] > 0 && !after_burst_) after_burst_ = actions_.size();
    give(Timer{Timer::Kind::leader, view});
  }

  bool leads(View view) const { return world_.setup().config.leader_of(view) == self_; }
  bool hears(View view) const { return leads(view) || options_.mails_everyone; }
  const ReplicaSet& others() const { return world_.setup().byzantine; }

  void act(const Action& action) {
    if (is_absent_ && std::holds_alternative<Input>(action)) return;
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
    if (is_absent_ || !auditing::is_within_reach(world_.actor(self_), view)) return;
    give_up_through(view - 1, world_, self_, [&](const Input& input) { give(input.event); });
  }

  /// Adds a block to the last chain that was grown, if it can. Returns that chain's tip.
  const Block& grow_chain(View view, Path path) {
    if (leads(view)) return tip_;
    const auto block = adversary_.child_of(tip_, view, tip_.view() + 1 == view ? Path::fast : path);
    if (!block) return tip_;
    act(Forge{*block});
    return tip_ = *block;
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
    bursts_left_ -= std::min(bursts_left_, 1U);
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
                        .signer = stretch_[Quantity::signer],
                        .grinds = options_.habit == Habit::lookalikes}};
  std::vector<Action> actions_;
  unsigned bursts_left_ = 0;
  bool is_absent_ = false;
  Block tip_;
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
