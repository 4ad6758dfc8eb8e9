#include "checker/fuzz/shrink.hpp"

#include <algorithm>
#include <unordered_map>

#include "checker/adversary/hostile_input.hpp"
#include "checker/model/mortal_rules.hpp"
#include "checker/model/timeouts.hpp"
#include "checker/model/walk.hpp"

namespace beegees {
namespace {

struct PlayedRun {
  Run run{};
  std::vector<Block> proposals{};  ///< The blocks that came out of `step`, in order.
};

/// Plays a run again with a cut. Blocks are named by content, so a cut changes the name of every
/// block that comes after it. Each action is therefore read for its intent ("deliver what the
/// leader of view 5 proposed"), built anew, and dropped if that can no longer be done.
class Rewriter {
 public:
  Rewriter(const Model& model, const PlayedRun& original, const Cut& cut)
      : original_(original), cut_(cut), world_(model, cut.setup), result_{{cut.setup}} {}

  Rewriter& repeat() {
    for (const Action& action : original_.run.actions) {
      if (!attempt(action)) break;
    }
    return *this;
  }

  Rewriter& rewrite() {
    const std::vector<Action>& actions = original_.run.actions;
    // A replica that was Byzantine has no start yet.
    for (const ReplicaId id : original_.run.setup.byzantine)
      attempt(Input{cut_.renamed(id), Start{}});
    for (std::size_t i = 0; i < actions.size() && !has_failed(); ++i) {
      const bool is_cut =
          (cut_.first_step <= i && i < cut_.last_step) || cut_.removes(view_of(actions[i]));
      if (!is_cut) std::visit([this](const auto& action) { redo(action); }, actions[i]);
    }
    return *this;
  }

  std::optional<Failure> result_if(const RunPredicate& still_fails) {
    if (!still_fails(result_.run, world_)) return std::nullopt;
    Failure failure{cut_.setup, result_.run.actions.size()};
    for (const Action& action : result_.run.actions)
      failure.last_view = std::max(failure.last_view, view_of(action));
    failure.run.hold(std::move(result_));
    return failure;
  }

 private:
  bool has_failed() const { return has_death_ || world_.monitor().violated() != 0; }
  const ReplicaSet& byzantine() const { return cut_.setup.byzantine; }

  View renumbered(View view) const {
    if (view < cut_.first_view) return view;
    return cut_.removes(view) ? cut_.first_view : view - cut_.views;
  }

  /// With the new run's blocks, ids and views, whether or not it has the signatures for that.
  template <class Whole>
  Whole translated(Whole whole) const {
    for_each_part(whole, replica_renamer([this](ReplicaId id) { return cut_.renamed(id); }));
    for_each_part(whole,
                  Overloaded{[this](Block& block) { block = successor(block); },
                             [this](Report& report) { report.view = renumbered(report.view); },
                             [this](Timer& timer) { timer.view = renumbered(timer.view); }});
    return whole;
  }

  bool attempt(const Action& action) {
    if (has_failed() || world_.objection(action)) return false;
    result_.run.actions.push_back(action);
    for (const Effect& effect : world_.apply(action)) {
      if (const auto* proposal = sent<Proposal>(effect)) adopt(proposal->block);
    }
    has_death_ = death_in(world_, action) != nullptr;
    return true;
  }

  /// A leader's new proposal takes the place of its old one in that view.
  void adopt(const Block& proposal) {
    result_.proposals.push_back(proposal);
    const auto is_replaced = [&](const Block& old) {
      return !cut_.removes(old.view()) && renumbered(old.view()) == proposal.view() &&
             !successors_.contains(old);
    };
    auto old = std::ranges::find(original_.proposals, proposal);
    if (old == original_.proposals.end() || !is_replaced(*old)) {
      old = std::ranges::find_if(original_.proposals, is_replaced);
    }
    if (old != original_.proposals.end()) successors_.emplace(*old, proposal);
  }

  /// What stands for `old` now. For a block that is gone, that is its nearest ancestor that is not.
  Block successor(const Block& old) const {
    for (const Block* block = &old; !block->is_genesis(); block = &block->parent()) {
      if (const auto found = successors_.find(*block); found != successors_.end()) {
        return found->second;
      }
    }
    return {};
  }

  void redo(const Heal& heal) { attempt(heal); }
  void redo(const Crash& crash) { attempt(Crash{cut_.renamed(crash.replica)}); }

  void redo(const Forge& forge) {
    const Block& old = forge.block;
    BlockContent content{renumbered(old.view()),
                         cut_.renamed(old.proposer()),
                         successor(old.parent()),
                         {},
                         old.batch()};
    for (const Report& report : old.new_views()) {
      if (const auto new_view = rebuilt(NewView{report})) {
        content.new_views.push_back(new_view->report);
      }
    }
    content.qc = rebuilt(old.qc(), content.view);
    Block block = world_.seal(content);
    // Next to its parent, a block may pass without the New-views that were lost with a view.
    if (old.valid() && !block.valid()) {
      content.new_views.clear();
      if (Block plain = world_.seal(content); plain.valid()) block = std::move(plain);
    }
    if (attempt(Forge{block})) successors_.emplace(old, std::move(block));
  }

  void redo(const Input& input) {
    const ReplicaId replica = cut_.renamed(input.replica);
    if (const auto* proposal = std::get_if<Proposal>(&input.event)) return redo(replica, *proposal);
    if (const auto* old = std::get_if<NewView>(&input.event)) {
      if (const auto new_view = rebuilt(*old)) attempt(Input{replica, *new_view});
      return;
    }
    if (is_view_timer(input.event)) catch_up(replica, renumbered(view_of(input)));
    attempt(Input{replica, translated(input.event)});
  }

  void redo(ReplicaId replica, const Proposal& proposal) {
    const Block& old = proposal.block;
    if (!successors_.contains(old) && cut_.views > 0) prompt_leader(renumbered(old.view()));
    if (successors_.contains(old)) attempt(Input{replica, Proposal{successor(old)}});
  }

  /// Without a removed view, a replica may need timeouts to get where a vote once took it.
  void catch_up(ReplicaId replica, View view) {
    if (cut_.views == 0 || view == 0) return;
    fire_timers_through(view - 1, world_.actor(replica),
                        [&](const Event& timer) { attempt(Input{replica, timer}); });
  }

  /// Without a removed view, a leader may need its timer, or New-views in place of votes.
  void prompt_leader(View view) {
    const ReplicaId leader = cut_.setup.config.leader_of(view);
    const std::size_t proposals = result_.proposals.size();
    for (const ReplicaId sender : world_.live()) {
      attempt(Input{leader, Timer{Timer::Kind::leader, view}});
      if (result_.proposals.size() > proposals || byzantine().contains(leader)) return;
      if (const auto new_view = new_view_of(sender, view)) attempt(Input{leader, *new_view});
    }
    attempt(Input{leader, Timer{Timer::Kind::leader, view}});
  }

  std::optional<NewView> new_view_of(ReplicaId sender, View view) {
    catch_up(sender, view);
    const NewView* sent = world_.signatures().new_view_of(sender, view);
    return sent != nullptr ? std::optional(*sent) : std::nullopt;
  }

  std::optional<NewView> rebuilt(const NewView& old) {
    NewView claim{translated(old.report)};
    for (const Block& block : old.earlier_votes) {
      if (successors_.contains(block)) claim.earlier_votes.push_back(successor(block));
    }
    claim.qc = rebuilt(old.qc, claim.report.view);
    if (world_.signatures().can_obtain(claim, byzantine())) return claim;
    return new_view_of(claim.report.sender, claim.report.view);
  }

  /// The same signatures if they still exist, and else the most that can be had.
  Certificate rebuilt(const Certificate& old, View view) const {
    Certificate qc = translated(old);
    if (qc.block.is_genesis()) return {};
    return world_.signatures().can_obtain(qc, byzantine()) ? qc
                                                           : strongest_qc(world_, qc.block, view);
  }

  const PlayedRun& original_;
  const Cut& cut_;
  World world_;
  PlayedRun result_;
  std::unordered_map<Block, Block> successors_;
  bool has_death_ = false;
};

}  // namespace

Run shrink(const Model& model, const Run& run, const RunPredicate& still_fails,
           const ShrinkOptions& options) {
  if (run.loop_start) throw std::invalid_argument("a lasso cannot be shrunk");
  std::optional<Failure> whole =
      Rewriter(model, {run}, {run.setup}).repeat().result_if(still_fails);
  if (!whole) throw std::invalid_argument("the run to shrink does not fail");
  const Retry retry = [&](const Failure& failure, const Cut& cut) -> std::optional<Failure> {
    try {
      const Impatience impatience;
      return Rewriter(model, failure.run.as<PlayedRun>(), cut).rewrite().result_if(still_fails);
    } catch (const detail::ProtocolError&) {
      return std::nullopt;  // That is another failure than the one at hand.
    }
  };
  return shrink(*std::move(whole), retry, options).run.as<PlayedRun>().run;
}

Run shrink(const Model& model, std::size_t property, const Run& run, const LeaderPolicy& leaders,
           const GstPolicy& gst, const Deadline& deadline) {
  const auto violates = [](const Run&, const World& world) {
    return world.monitor().is_violated(0);
  };
  return shrink(model.with({model.properties.at(property)}), run, violates,
                {.leaders = leaders, .gst = gst, .deadline = deadline});
}

void add_shrunk(PropertyResult& result, const Model& model, std::size_t property, const Run& run,
                const Bounds& bounds, const Deadline& deadline) try {
  result.counterexample.hold(shrink(model, property, run, bounds.leaders, bounds.gst, deadline));
  result.views = play(model, result.counterexample.as<Run>()).scores()[property].view;
} catch (const std::invalid_argument&) {
  refuse_unrepeatable(result.property);
}

}  // namespace beegees
