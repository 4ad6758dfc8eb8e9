// A scenario is drafted from the trace, view by view. It forgets the order of events, so the draft
// is then run: only if it does what the trace did is it handed out.

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "checker/model/catalog.hpp"
#include "checker/replay/players.hpp"
#include "traces/input_error.hpp"
#include "traces/limits.hpp"

namespace beegees {
namespace {

bool is_commit(const Effect& effect) { return std::holds_alternative<Commit>(effect); }

class ScenarioDrafter {
 public:
  explicit ScenarioDrafter(const Trace& trace)
      : trace_(trace),
        setup_(trace.setup),
        mail_(std::size_t{trace.views} + 1),
        closed_(setup_.config.replicas, 0) {}

  Scenario draft() && {
    scenario_ = {trace_.heading, setup_, std::vector<Scenario::Round>(trace_.views),
                 trace_.loop_view};
    scenario_.heading.release.clear();
    if (trace_.views == 0) throw Mismatch("nothing happens in it");
    for (std::size_t i = 0; i < trace_.steps.size(); ++i) take_step(i);
    for (const auto& [replica, view] : restarted_) round(view).restarts.insert(replica);
    for (const Block& block : blocks_in_order()) add_proposal(block);
    for (View view = 1; view <= trace_.views; ++view) {
      if (setup_.honest_after_gst(view) && round(view).proposals.empty()) {
        const auto is_honest = [&](const NewView* new_view) {
          return setup_.is_honest(new_view->report.sender);
        };
        const bool after_timeouts = std::ranges::any_of(mail_[view], is_honest);
        round(view).stalls = after_timeouts ? mail_of(mail_[view]) : Scenario::Mail{};
      }
    }
    return std::move(scenario_);
  }

 private:
  /// The New-views that have reached a leader, and not led to a block yet.
  using Heard = std::vector<const NewView*>;

  Scenario::Round& round(View view) { return scenario_.views[view - 1]; }

  /// As they were made. But a block that commits without a vote may have come after its rivals.
  std::vector<Block> blocks_in_order() const {
    std::vector<Block> blocks;
    for (const Trace::NamedBlock& named : std::span(trace_.blocks).subspan(1))
      blocks.push_back(named.block);
    std::ranges::stable_partition(blocks, [&](const Block& block) {
      return !committers_.contains(block) || !trace_.entry_of(block).voters.empty();
    });
    return blocks;
  }

  void take_step(std::size_t index) {
    const Trace::Step& step = trace_.steps[index];
    if (step.get<Heal>()) throw Mismatch("the network heals in it");
    const View view = step.view;
    if (view == 0 || view > trace_.views) return;
    View& closed = closed_[step.replica];

    if (const auto* proposal = step.get<Proposal>()) {
      const bool votes = step.first_sent<Vote>() != nullptr;
      if (votes || closed < view) recipients_[proposal->block].insert(step.replica);
      if (!votes && std::ranges::any_of(step.effects, is_commit))
        committers_[proposal->block].insert(step.replica);
      // A scenario delivers blocks in the order of their making, whichever came first here.
      if (votes && restarted_.erase({step.replica, view}) > 0)
        restarts_before_[later_of(proposal->block, last_voted_[step.replica])].insert(step.replica);
      if (votes) {
        closed = std::max(closed, view);
        last_voted_[step.replica] = proposal->block;
        voters_in_[view].insert(step.replica);
      }
    } else if (const auto* new_view = step.get<NewView>()) {
      if (step.replica == setup_.config.leader_of(view)) mail_[view].push_back(new_view);
    } else if (const auto* timer = step.get<Timer>()) {
      if (timer->kind == Timer::Kind::view) closed = std::max(closed, view);
    } else if (step.is_restart) {
      restarted_.emplace(step.replica, std::max<View>(closed, 1));
    } else if (step.get<Crash>()) {
      // Its last New-view, or its block, may be for the view after the last that it closed.
      const View last = std::max(closed + (step.view_timer > closed ? 1 : 0), view);
      if (last <= trace_.views) round(last).crashes.insert(step.replica);
    }
    const auto* made = step.first_sent<Proposal>();
    const bool on_new_views = step.get<NewView>() || step.get<Timer>();
    if (made != nullptr && on_new_views && trace_.entry_of(made->block).made_at == index) {
      grounds_[made->block] = std::exchange(mail_[view], {});
    }
  }

  const Block& later_of(const Block& one, const Block& other) const {
    return trace_.place_of(one) < trace_.place_of(other) ? other : one;
  }

  /// Leaves out what no leader heeds: repeats, and reports that lack their QC or their place in the
  /// block.
  Scenario::Mail mail_of(const Heard& heard, const Reports& held = {}) const {
    Scenario::Mail mail;
    const Traits& traits = trace_.traits;
    for (const NewView* new_view : heard) {
      const Report& report = new_view->report;
      const bool lacks_qc = traits.reported == Traits::Reported::highest_qc &&
                            (new_view->qc.block != report.block || !is_quorum(new_view->qc));
      const bool is_repeat =
          mail.new_views && std::ranges::count(*mail.new_views, report.sender) > 0;
      if (lacks_qc || is_repeat || (!held.empty() && std::ranges::count(held, report) == 0))
        continue;
      add_report(mail, report);
      if (!setup_.byzantine.contains(report.sender) || !traits.carries_earlier_votes) continue;
      mail.earlier_votes[report.sender] = trace_.names_of(new_view->earlier_votes);
    }
    return mail;
  }

  void add_report(Scenario::Mail& mail, const Report& report) const {
    if (!mail.new_views) mail.new_views.emplace();
    mail.new_views->push_back(report.sender);
    if (setup_.byzantine.contains(report.sender) && !report.block.is_genesis()) {
      mail.claims[report.sender] = trace_.name_of(report.block);
    }
  }

  bool is_quorum(const Certificate& qc) const {
    const ReplicaSet signers = trace_.traits.counts_descendant_votes ? signers_of(qc) : qc.voters;
    return qc.block.is_genesis() ||
           signers.size() + trace_.traits.quorum_shortfall >= setup_.config.quorum();
  }

  void add_proposal(const Block& block) {
    // Nobody votes for such a block. If the run needs it all the same, the draft will fail.
    if (block.proposer() != setup_.config.leader_of(block.view())) return;
    // Whoever voted for another block of the view must not get this one instead.
    const Trace::NamedBlock& named = trace_.entry_of(block);
    ReplicaSet to = recipients_[block];
    if (block.valid()) to = to - (voters_in_[block.view()] - named.voters);
    to |= committers_[block];
    // A trace may end in the middle of a view, but a scenario plays each to its end.
    if (setup_.honest_after_gst(block.view()) && round(block.view()).proposals.empty()) {
      to |= setup_.honest() - voters_in_[block.view()];
    }

    Scenario::Proposal proposal{.name = named.name,
                                .to = {to.begin(), to.end()},
                                .parent = trace_.name_of(block.parent()),
                                .qc = trace_.name_of(block.certified()),
                                .restarts = restarts_before_[block]};
    if (setup_.byzantine.contains(block.proposer())) {
      for (const Report& report : block.new_views()) {
        add_report(proposal.mail, report);
        if (report.view != block.view()) proposal.new_views_for = report.view;
      }
      if (!is_quorum(block.qc())) proposal.qc_voters = block.qc().voters;
    } else if (const auto grounds = grounds_.find(block); grounds != grounds_.end()) {
      proposal.mail = mail_of(grounds->second, block.new_views());
      if (!proposal.mail.new_views) proposal.mail.new_views.emplace();  // Its timer alone.
    }
    round(block.view()).proposals.push_back(std::move(proposal));
  }

  const Trace& trace_;
  const Setup& setup_;
  std::vector<Heard> mail_;                           // by view
  std::unordered_map<Block, ReplicaSet> recipients_;  // who got it before closing its view
  std::vector<View> closed_;                  // by replica: the last view it voted or timed out in
  std::unordered_map<Block, Heard> grounds_;  // for the blocks that New-views led to
  std::unordered_map<Block, ReplicaSet> committers_;  // who commits on it without a vote
  std::unordered_map<View, ReplicaSet> voters_in_;
  std::set<std::pair<ReplicaId, View>> restarted_;  // with no further vote in that view
  std::unordered_map<ReplicaId, Block> last_voted_;
  std::unordered_map<Block, ReplicaSet> restarts_before_;
  Scenario scenario_;
};

/// Throws `Mismatch` unless every vote, commit and violation of `original` is in `copy` too.
void require_same_course(const Trace& original, const Trace& copy) {
  std::unordered_map<std::string_view, const Trace::NamedBlock*> by_name;
  for (const Trace::NamedBlock& named : copy.blocks) by_name[named.name] = &named;
  for (const Trace::NamedBlock& then : std::span(original.blocks).subspan(1)) {
    const std::string& name = then.name;
    const Trace::NamedBlock& now = by_name.contains(name) ? *by_name[name] : copy.blocks.front();
    if (const ReplicaSet lost = then.voters - now.voters; !lost.empty()) {
      throw Mismatch(
          fmt::format("view by view, replica {} would not vote for {}", *lost.begin(), name));
    }
    if (const ReplicaSet lost = then.committed_by - now.committed_by; !lost.empty()) {
      throw Mismatch(
          fmt::format("view by view, replica {} would not commit {}", *lost.begin(), name));
    }
  }
  for (std::size_t i = 0; i < original.outcomes.size(); ++i) {
    if (original.outcomes[i].verdict == Verdict::violated &&
        copy.outcomes[i].verdict != Verdict::violated) {
      throw Mismatch("view by view, it would not violate " + original.outcomes[i].property);
    }
  }
}

/// The text, once it has been read back and run.
std::string proven_text(const Model& model, const Trace& trace, const Scenario& scenario) {
  std::string text = write_scenario(scenario);
  Scenario read_back;
  try {
    read_back = read_scenario(json::Document("the draft", text).root());
  } catch (const InputError& error) {
    throw Mismatch(error.what());
  }
  require_same_course(trace, play_scenario(model, read_back).trace);
  return text;
}

Scenario without_earlier_votes(Scenario scenario) {
  for (Scenario::Round& round : scenario.views) {
    for (Scenario::Proposal& proposal : round.proposals) proposal.mail.earlier_votes.clear();
    if (round.stalls) round.stalls->earlier_votes.clear();
  }
  return scenario;
}

}  // namespace

std::string scenario_text(Model model, const Trace& trace) {
  // A scenario has no effects, so it can only be run under today's rules.
  if (trace.is_as_recorded)
    model.protocol = make_model(model.protocol_name, model.mutations).protocol;
  try {
    if (trace.views > max_file_views) throw Mismatch("it has too many views");
    const Scenario exact = ScenarioDrafter(trace).draft();
    try {
      return proven_text(model, trace, without_earlier_votes(exact));
    } catch (const Mismatch&) {
      return proven_text(model, trace, exact);
    }
  } catch (const Mismatch& mismatch) {
    throw InputError(fmt::format(
        "this run cannot be expressed as a scenario: {}; keep it as a trace", mismatch.what()));
  }
}

}  // namespace beegees
