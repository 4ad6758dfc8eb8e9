#include "checker/audit/trial.hpp"

#include "checker/adversary/catch_up.hpp"
#include "checker/audit/fast_forward.hpp"
#include "checker/audit/hostile_run.hpp"
#include "checker/audit/leader_experiments.hpp"
#include "checker/model/seen_signatures.hpp"

namespace beegees::auditing {

using enum Chance;

Trial::Trial(const Model& rules, Random seeded, Evidence& gathered, const Stretch& wanted,
             bool is_confined)
    : protocol(*rules.protocol),
      random(seeded),
      evidence(gathered),
      stretch(wanted),
      self(random.below(replicas)),
      quorum(protocol.quorum({replicas})),
      is_confined_(is_confined),
      world_(rules, draw_setup()) {}

Setup Trial::draw_setup() {
  const View views = !stretch.empty()      ? 3 + random.below(2)
                     : random.flip(rarely) ? longest_audit_trial
                                           : 3 + random.below(6);
  return lone_replica_setup(self, replicas, views + 2, stretch, random);
}

void Trial::play() {
  const auto views = static_cast<View>(config().leaders.size() - 2);
  const View stretched_at = stretch.empty() ? views : random.below(views);
  try {
    give(Start{});
    for (View played = 0; played < views; ++played, ++view_) {
      if (played == stretched_at) stretch_out(views - played);
      if (is_confined_ && view_ > evidence.regime.last_view()) break;
      leads(view_) ? lead(view_) : follow(view_);
      take_proposals(view_);
    }
    expect(Assumption::answers, true, "");
  } catch (const detail::ProtocolError& error) {
    ++evidence.abandoned;
    expect(Assumption::answers, false, error.what());
  }
  evidence.ranges.merge(meter_.ranges());
}

// Bursts of mail go to experiments alone, since they would linger in a leader's inbox.
void Trial::stretch_out(View views_left) {
  departure = Departure::none;
  for (std::uint32_t left = stretch[Quantity::restarts]; left > 0; --left) restart();
  for (const Event& request :
       adversary.burst(Quantity::requests, stretch[Quantity::requests], self, view_))
    give(request);
  most_blocks_ = stretch[Quantity::blocks];
  const auto act = [&](const Action& action) {
    view_ = std::max(view_, view_of(action));
    if (const auto* input = std::get_if<Input>(&action)) return give(input->event);
    check_block(*this, std::get<Forge>(action).block);
    if (world_.attempt(action)) actions_.push_back(action);
  };
  view_ = fast_forward(world_, adversary, random, stretch, view_, views_left, act);
}

Place Trial::place() const {
  using enum Place::Kind;
  const Bounds& bounds = evidence.regime.bounds;
  if (replicas != bounds.replicas) return {more_replicas, replicas};
  if (restarts_ > (evidence.regime.has_restarts ? bounds.restarts : 0))
    return {more_restarts, restarts_};
  if (most_blocks_ > bounds.equivocations) return {more_blocks, most_blocks_};
  return evidence.regime.place_of(view_);
}

bool Trial::agree(const Digest& situation, const Dependencies::Outputs& outputs) {
  const auto tables =
      std::span(evidence.dependencies)
          .subspan(std::min<std::size_t>(static_cast<std::size_t>(place().kind), 2));
  for (Dependencies& wider : tables.subspan(1)) wider.agree(situation, outputs);
  return tables.front().agree(situation, outputs);
}

void Trial::heed(const Flaw& flaw) {
  evidence.heeded_flaws |= 1U << static_cast<unsigned>(flaw.part);
}

void Trial::measure(std::span<const Event> events) {
  if (stretch.empty()) return;
  RangeMeter meter = meter_;
  for (const Event& event : events) meter.note(world_, self, event);
  evidence.ranges.merge(meter.ranges());
}

void Trial::follow(View view) {
  if (random.flip(half)) time_out_to(view);
  if (has_open_views && view > 1) give_some_mail(view);
  restart_maybe();
  const std::size_t wanted = random.flip(seldom) ? 0 : 1 + random.below(3);
  for (int left = 5; left > 0; --left)
    try_block(view, signatures().blocks_of(view).size() < wanted);
  // Blocks of later views may be made early.
  if (random.flip(seldom) && !leads(view + 1)) try_block(view + 1, true);
}

void Trial::try_block(View view, bool may_keep) {
  using Path = Adversary::ViewChange;
  departure = Departure::none;
  BlockContent draft = adversary.draft(view, random.flip(half) ? Path::fast : Path::slow);
  if (adversary.leaning.signer != 0 && random.flip(half)) adversary.let_strangers_sign(draft);
  const std::optional<Flaw> flaw = adversary.judge(draft);
  Block block(std::move(draft), flaw);
  check_block(*this, block);
  Block kept = block;
  for (int left = 2; left > 0; --left) {
    BlockContent content = block.content();
    departure = adversary.any_field();
    adversary.depart(content, departure);
    const Block changed = world_.seal(std::move(content));
    if (changed == block) continue;
    check_block(*this, changed);
    check_departure(*this, block, changed, departure);
    if (random.flip(changed.valid() ? half : seldom)) kept = changed;
    if (random.flip(half)) block = changed;
  }
  if (!may_keep || (!kept.valid() && random.flip(half))) return;
  const Forge forge{world_.as_new(kept)};
  if (world_.attempt(forge)) actions_.emplace_back(forge);
}

void Trial::lead(View view) {
  if (view == 1) return;
  if (has_open_views) check_early_mail_counts(*this, view);
  if (has_open_views && random.flip(often)) {
    for (const Event& event : catch_up_mail(world_, self, view - 1)) give(event);
  }
  const LeaderExperiments leader(*this, view);
  Mail mail;
  for (int left = 2; left > 0; --left) {
    mail = check_leader(leader);
    check_leader_departures(leader, mail);
  }
  if (has_open_views) check_idle_mail(*this, view, mail);
  departure = Departure::none;
  time_out_to(view);
  for (const Event& event : mail) give(event);
  const Timer wait{Timer::Kind::leader, view};
  if (actor().is_armed(wait) && random.flip(often)) give(wait);
}

void Trial::take_proposals(View view) {
  check_stray_mail(*this, view);
  if (const auto blocks = signatures().blocks_of(view);
      has_open_views && !blocks.empty() && !leads(view))
    check_idle_mail(*this, view, std::array<Event, 1>{Proposal{random.pick(blocks).block}});
  for (std::uint32_t left = random.below(3); left > 0; --left) {
    const auto blocks = signatures().blocks_of(view);
    if (!blocks.empty()) give(Proposal{random.pick(blocks).block});
    restart_maybe();
  }
  if (random.flip(sometimes)) time_out_to(view + 1);
  restart_maybe();
  departure = Departure::timing;
  for (int left = 2; left > 0; --left) {
    const Block block = adversary.recent_block(view + 1);
    if (block.is_genesis()) continue;
    check_proposal(*this, block);
    if (has_open_views && random.flip(sometimes)) give(Proposal{block});
  }
  check_stray_mail(*this, view);
}

void Trial::give_some_mail(View view) {
  check_malformed_mail(*this, view);
  if (random.flip(half)) return;
  const Mail mail = random.flip(often) ? adversary.new_views(view, well_formed)
                                       : adversary.votes(view, well_formed);
  for (const Event& event : mail) give(event);
}

void Trial::restart_maybe() {
  const Regime& regime = evidence.regime;
  const bool is_spent = is_confined_ && restarts_ == regime.bounds.restarts;
  if (regime.has_restarts && !is_spent && random.flip(seldom)) restart();
}

void Trial::restart() {
  ++restarts_;
  give(Start{});
  if (protocol.summarizes()) head = sketch().committed;
}

void Trial::time_out_to(View view) {
  if (!is_within_reach(actor(), view)) return;
  give_up_through(view - 1, world_, self, [&](const Input& input) { give(input.event); });
}

void Trial::give(const Event& event) {
  const Input input{self, event};
  if (world_.objection(input)) return;
  check_step(*this, event, shadow_);
  actions_.emplace_back(input);
  if (is_view_timer(event)) given_up = std::max(given_up, view_of(input));
  const Effects effects = world_.apply(input);
  meter_.note(world_, self, event, effects);
  for (const Effect& effect : effects) {
    if (const auto* vote = signed_by<Vote>(self, effect)) voted.push_back(vote->block);
    if (const auto* commit = std::get_if<Commit>(&effect)) head = commit->block;
  }
  for (const Effect& effect : effects) {
    if (const auto* proposal = signed_by<Proposal>(self, effect))
      check_block(*this, proposal->block);
  }
}

bool Trial::forges(const Experiment& experiment) const {
  SeenSignatures seen;
  for (const Action& action : actions_) {
    if (const auto* input = std::get_if<Input>(&action)) seen.receive(traits, input->event);
  }
  for (const Event& event : experiment.events) seen.receive(traits, event);
  return std::ranges::any_of(experiment.proposals, [&](const Block& block) {
    return std::ranges::any_of(seen.send(traits, self, Proposal{block}),
                               [&](const Vote& signature) { return signature.voter != self; });
  });
}

void Trial::expect(Assumption assumption, bool holds, std::string_view complaint,
                   std::span<const Event> events) {
  if (!evidence.regime.uses(all_assumptions()[static_cast<std::size_t>(assumption)])) return;
  Evidence::Record& record = evidence.of(assumption);
  ++record.tests;
  if (holds || !record.is_improved_by(place(), actions_.size() + events.size() + 1)) return;
  Run run{world_.setup(), actions_};
  for (const Event& event : events) {
    const auto* proposal = std::get_if<Proposal>(&event);
    if (proposal != nullptr && signatures().find(proposal->block) == nullptr) {
      run.actions.emplace_back(Forge{proposal->block});
    }
    run.actions.emplace_back(Input{self, event});
  }
  record.add({std::string(complaint), departure, std::move(run), place()});
}

}  // namespace beegees::auditing
