#include "checker/audit/properties/fact_log.hpp"

#include <algorithm>

#include "checker/model/walk.hpp"
#include "checker/model/world.hpp"

namespace beegees::property_audit {
namespace {

using Phase = FactLog::Phase;

struct LooksAtEverything {
  static constexpr auto name = "";
  static constexpr auto summary = "";

  static void on(const auto& /*fact*/) {}
  static void on(const facts::Sent& /*fact*/) {}
  static void on(const facts::TimedOut& /*fact*/) {}
  static void on(const facts::Sketched& /*fact*/) {}
  static void on(const facts::Submitted& /*fact*/) {}
  static void on(const facts::Logged& /*fact*/) {}
};

class LogRecorder {
 public:
  LogRecorder(const Model& model, const Setup& setup)
      : recorder_(recorder_for(model)),
        model_{{}, {}, model.protocol, {&recorder_}, 1},
        world_(model_, setup),
        log_{setup.config.replicas, setup.honest(), setup.gst.value_or(~View{0})} {}

  FactLog record(std::span<const Action> actions) && {
    for (const Action& action : actions) {
      const auto [view, phase] = place_of(action);
      const auto* input = std::get_if<Input>(&action);
      std::optional<Actor> before;
      if (phase == Phase::delivery && FactKinds(recorder_).has_further())
        before = world_.actor(input->replica);
      const std::size_t known = world_.monitor().history().entries().size();
      world_.apply(action);
      if (before && world_.actor(input->replica).view_timer() == view) {
        add_skipped_timeouts(input->replica, *before, view);
      }
      for (const auto& [fact, at] : world_.monitor().history().entries().subspan(known)) {
        const bool is_end = fact.kind == FactKind::view_ended;
        log_.entries.push_back({fact, is_end ? at : view, is_end ? Phase::end : phase, step_});
      }
      ++step_;
    }
    return std::move(log_);
  }

 private:
  static Property recorder_for(const Model& model) {
    Property recorder = property_of<LooksAtEverything>;
    auto kind = static_cast<unsigned>(FactKind::sent);
    const auto drop_unwanted = [&, wanted = FactKinds(model.properties)](auto&... observers) {
      ((observers = wanted.has(static_cast<FactKind>(kind++)) ? observers : nullptr), ...);
    };
    std::apply(drop_unwanted, recorder.further_observers);
    return recorder;
  }

  std::pair<View, Phase> place_of(const Action& action) const {
    const auto* input = std::get_if<Input>(&action);
    const View view = view_of(action);
    if (input == nullptr) return {view, Phase::leader};
    if (view == 0) return {world_.ended_view() + 1, Phase::start};
    if (std::holds_alternative<Proposal>(input->event))
      return {std::max(view, world_.actor(input->replica).view_timer()), Phase::delivery};
    const View own = view_of_timeout(input->event, world_.synchrony().passed(input->replica));
    if (own == 0) return {view, Phase::leader};
    return {own, own == view ? Phase::timeout : Phase::start};
  }

  /// `actor` is the replica just before a proposal took it to `view`.
  void add_skipped_timeouts(ReplicaId replica, Actor& actor, View view) {
    const Setup& setup = world_.setup();
    const bool is_calm = setup.honest_after_gst(view) && setup.honest_after_gst(view - 1);
    if (!setup.is_honest(replica)) return;
    const View voted = std::exchange(last_votes_[replica], view);
    for (View given_up = 0; actor.view_timer() > given_up && actor.view_timer() < view;) {
      given_up = actor.view_timer();
      if (is_calm && given_up + 1 == view) return;
      const Event timer = Timer{Timer::Kind::view, given_up};
      const ObservedStep step(*model_.protocol, FactKinds(recorder_), replica, actor, timer);
      const bool had_voted = given_up == voted;
      step.for_each_fact(
          actor.handle(*model_.protocol, setup.config, timer), [&](const auto& fact) {
            log_.entries.push_back({Observation::of(fact), had_voted ? given_up + 1 : given_up,
                                    had_voted ? Phase::start : Phase::timeout, step_, true});
          });
    }
  }

  Property recorder_;
  Model model_;
  World world_;
  FactLog log_;
  std::vector<View> last_votes_ = std::vector<View>(log_.replicas);
  std::uint32_t step_ = 0;
};

class Editor {
 public:
  explicit Editor(const Edit& edit) : edit_(edit) {}

  void apply(Observation& fact) {
    replace(fact.block);
    replace(fact.cause);
    if (!fact.payload) return;
    auto payload = std::make_shared<Observation::Payload>(*fact.payload);
    edit_parts(*payload);
    fact.payload = std::move(payload);
  }

 private:
  void edit_parts(auto& whole) {
    for_each_part(whole, Overloaded{[this](Block& block) { replace(block); },
                                    [this](Certificate& qc) { edit_.qc(qc); },
                                    [this](Report& report) { edit_.report(report); }});
  }

  void replace(Block& block) {
    if (block.is_genesis()) return;
    if (const auto known = std::ranges::find(done_, block); known != done_.end()) {
      block = *known;
      return;
    }
    BlockContent content = block.content();
    edit_parts(content);
    edit_.block(content, {block, {done_.data(), done_.size()}});
    block = done_.emplace_back(block_named(block.digest(), std::move(content), block.flaw()));
  }

  const Edit& edit_;
  SmallVector<Block, 16> done_;
};

}  // namespace

std::vector<Block> FactLog::blocks() const {
  std::vector<Block> proposed;
  for (const Entry& entry : entries) {
    if (entry.is(FactKind::proposed)) proposed.push_back(entry.fact.block);
  }
  return proposed;
}

bool FactLog::has_conflicting_commits() const {
  Block highest;
  for (const Entry& entry : entries) {
    if (!entry.is(FactKind::committed)) continue;
    if (entry.fact.block.conflicts_with(highest)) return true;
    if (entry.fact.block.extends(highest)) highest = entry.fact.block;
  }
  return false;
}

FactLog facts_of(const Model& model, const Run& run) {
  return LogRecorder(model, run.setup).record(run.actions);
}

FactLog without_invalid_forgeries(FactLog log) {
  std::erase_if(log.entries, [](const FactLog::Entry& entry) {
    return entry.is_forgery() && !entry.fact.block.valid();
  });
  return log;
}

FactLog sorted_by_view(FactLog log) {
  std::ranges::stable_sort(log.entries, {}, [](const FactLog::Entry& entry) {
    // A search may make a leader's blocks in either order.
    const std::uint64_t forged = entry.is_forgery() ? entry.fact.block.digest().low : 0;
    return std::tuple(entry.view, entry.phase,
                      entry.phase == Phase::leader ? forged : entry.fact.replica);
  });
  for (FactLog::Entry& entry : log.entries) entry.is_skipped = false;
  return log;
}

FactLog edited(FactLog log, const Edit& edit) {
  Editor editor(edit);
  for (FactLog::Entry& entry : log.entries) editor.apply(entry.fact);
  return log;
}

Block block_named(const Digest& digest, BlockContent content, std::optional<Flaw> flaw) {
  Block block(std::move(content), flaw);
  // Nobody else holds this block yet, and its node was not made const.
  const_cast<Digest&>(block.digest()) = digest;
  return block;
}

Block some_ancestor(Block block, Random& random) {
  while (!block.is_genesis() && random.flip(Chance::half)) block = Block(block.parent());
  return block;
}

}  // namespace beegees::property_audit
