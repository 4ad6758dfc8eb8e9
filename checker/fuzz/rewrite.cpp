#include "checker/fuzz/rewrite.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

namespace beegees::fuzzing {
namespace {

class Rewriter {
 public:
  Rewriter(const Model& model, const Failure& original, const Edit& edit)
      : original_(original), edit_(edit), world_(model, edit.setup), result_{{edit.setup}} {}

  std::optional<Failure> run() && {
    const std::vector<Action>& actions = original_.run.actions;
    // A replica that was Byzantine has no start yet.
    for (const ReplicaId id : original_.run.setup.byzantine) attempt(Input{renamed(id), Start{}});
    for (std::size_t i = 0; i < actions.size() && !has_failed(); ++i) {
      const bool is_cut =
          (edit_.first_action <= i && i < edit_.last_action) || is_removed(view_of(actions[i]));
      if (!is_cut) std::visit([this](const auto& action) { redo(action); }, actions[i]);
    }
    if (!has_failed()) return std::nullopt;
    return std::move(result_);
  }

 private:
  bool has_failed() const { return world_.monitor().is_violated(0); }
  const ReplicaSet& byzantine() const { return edit_.setup.byzantine; }
  bool is_removed(View view) const {
    return edit_.first_view <= view && view < edit_.first_view + edit_.views;
  }
  View renumbered(View view) const {
    if (view < edit_.first_view) return view;
    return is_removed(view) ? edit_.first_view : view - edit_.views;
  }
  ReplicaId renamed(ReplicaId id) const {
    const auto replicas = static_cast<ReplicaId>(edit_.setup.config.replicas);
    return (id + replicas - edit_.rotation) % replicas;
  }

  bool attempt(const Action& action) {
    if (has_failed() || world_.objection(action)) return false;
    result_.run.actions.push_back(action);
    result_.last_view = std::max(result_.last_view, view_of(action));
    for (const Effect& effect : world_.apply(action)) {
      if (const auto* proposal = sent<Proposal>(effect)) adopt(proposal->block);
    }
    return true;
  }

  /// A leader's new proposal takes the place of its old one in that view.
  void adopt(const Block& proposal) {
    result_.proposals.push_back(proposal);
    const auto is_replaced = [&](const Block& old) {
      return !is_removed(old.view()) && renumbered(old.view()) == proposal.view() &&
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
  void redo(const Crash& crash) { attempt(Crash{renamed(crash.replica)}); }

  void redo(const Forge& forge) {
    const Block& old = forge.block;
    BlockContent content{
        renumbered(old.view()), renamed(old.proposer()), successor(old.parent()), {}, old.batch()};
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
    const ReplicaId replica = renamed(input.replica);
    std::visit(
        Overloaded{[&](const Proposal& proposal) { redo(replica, proposal); },
                   [&](const Vote& vote) {
                     attempt(Input{replica, Vote{renamed(vote.voter), successor(vote.block)}});
                   },
                   [&](const NewView& old) {
                     if (auto new_view = rebuilt(old)) attempt(Input{replica, *new_view});
                   },
                   [&](const Timer& timer) {
                     const View view = renumbered(timer.view);
                     if (timer.kind == Timer::Kind::view) catch_up(replica, view);
                     attempt(Input{replica, Timer{timer.kind, view}});
                   },
                   [&](const auto& event) { attempt(Input{replica, event}); }},
        input.event);
  }

  void redo(ReplicaId replica, const Proposal& proposal) {
    const Block& old = proposal.block;
    if (!successors_.contains(old) && edit_.views > 0) prompt_leader(renumbered(old.view()));
    if (successors_.contains(old)) attempt(Input{replica, Proposal{successor(old)}});
  }

  /// Without a removed view, a replica may need timeouts to get where a vote once took it.
  void catch_up(ReplicaId replica, View view) {
    if (edit_.views == 0) return;
    for (View fired = 0, running = 0;
         (running = world_.actor(replica).view_timer()) > fired && running < view;
         fired = running) {
      attempt(Input{replica, Timer{Timer::Kind::view, running}});
    }
  }

  /// Without a removed view, a leader may need its timer, or New-views in place of votes.
  void prompt_leader(View view) {
    const ReplicaId leader = edit_.setup.config.leader_of(view);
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
    for (const NewView& new_view : world_.signatures().new_views_for(view)) {
      if (new_view.report.sender == sender) return new_view;
    }
    return std::nullopt;
  }

  std::optional<NewView> rebuilt(const NewView& old) {
    const View view = renumbered(old.report.view);
    NewView claim{{view, renamed(old.report.sender), successor(old.report.block)}};
    for (const Block& block : old.earlier_votes) {
      if (successors_.contains(block)) claim.earlier_votes.push_back(successor(block));
    }
    claim.qc = rebuilt(old.qc, view);
    if (world_.signatures().can_obtain(claim, byzantine())) return claim;
    return new_view_of(claim.report.sender, view);
  }

  /// The same signatures if they still exist, and else the most that can be had.
  Certificate rebuilt(const Certificate& old, View view) const {
    const Signatures& signatures = world_.signatures();
    Certificate qc{successor(old.block)};
    if (qc.block.is_genesis()) return qc;
    for (const ReplicaId voter : old.voters) qc.voters.insert(renamed(voter));
    for (const auto& [voter, block] : old.indirect_votes) {
      qc.indirect_votes.push_back({renamed(voter), successor(block)});
    }
    if (signatures.can_obtain(qc, byzantine())) return qc;
    return world_.model().protocol->traits().counts_descendant_votes
               ? signatures.indirect_certificate(qc.block, byzantine(), view)
               : signatures.direct_certificate(qc.block, byzantine());
  }

  const Failure& original_;
  const Edit& edit_;
  World world_;
  Failure result_;
  std::unordered_map<Block, Block> successors_;
};

}  // namespace

std::optional<Failure> rewrite(const Model& model, const Failure& original, const Edit& edit) {
  return Rewriter(model, original, edit).run();
}

Failure failure_of(const Model& model, const Run& run) {
  World world(model, run.setup);
  Failure failure{{run.setup}};
  for (const Action& action : run.actions) {
    if (world.objection(action)) break;
    failure.run.actions.push_back(action);
    failure.last_view = std::max(failure.last_view, view_of(action));
    for (const Effect& effect : world.apply(action)) {
      if (const auto* proposal = sent<Proposal>(effect))
        failure.proposals.push_back(proposal->block);
    }
    if (world.monitor().is_violated(0)) return failure;
  }
  throw std::invalid_argument("the run to shrink does not violate the property");
}

}  // namespace beegees::fuzzing
