#pragma once

#include <algorithm>
#include <limits>
#include <list>

#include "checker/engines/views/delivery_enumerator.hpp"
#include "checker/engines/views/reductions/leader_inputs/leader_inputs.hpp"
#include "checker/engines/views/reductions/unseen_blocks.hpp"

namespace beegees {

/// Every way in which the next view can go, numbered in a fixed order: by leader and GST, then by
/// what the leader proposes, then by who gets what.
class SuccessorGenerator {
 public:
  /// There are several `sources` only before view 1, one per placement of the faulty replicas. They
  /// and `stop` must outlive the generator. Any member may throw `Stopped`.
  SuccessorGenerator(const Scope& scope, std::span<const Snapshot> sources, Purpose purpose,
                     const StopSignal& stop)
      : purpose_(purpose), card_(scope.model, scope.bounds.replicas) {
    for (const Snapshot& source : sources) {
      const ExpansionContext& context = contexts_.emplace_back(scope, source, purpose, stop);
      add_branches(context, enumerators_.emplace_back(context));
    }
  }

  /// Goes through all the choices. Call it once, and before `delivery_at`.
  void evaluate(Expansion& out) {
    out.clear(card_.scores.size());
    std::uint64_t choices = 0;
    for (const Branch& branch : branches_) {
      const ViewStart& start = branch.candidates->start();
      const std::uint64_t violated_before = start.context.snapshot.monitor.violated();
      DeliveryEnumerator& deliveries = *branch.deliveries;
      deliveries.reset(*branch.candidates, branch.proposals);
      do {
        start.context.stop.heed();
        if (choices > std::numeric_limits<Choice>::max()) {
          throw UnsupportedState("a view can go on in more than 4 billion ways");
        }
        const auto choice = static_cast<Choice>(choices++);
        if (!deliveries.is_possible() || deliveries.is_needless()) continue;
        ++out.transitions;
        MonitorCache::TrieNode& end = deliveries.outcome();
        ensure((violated_before & ~end.monitor.violated()) == 0, "a violated property stays so");
        const std::uint64_t violated = end.monitor.violated() & ~violated_before;
        for (const std::size_t i : EachOf{violated})
          out.violated_by[i] = out.violated_by[i].value_or(choice);
        for (const std::size_t i : EachOf{end.reached}) out.scores[i].reached = true;
        if (purpose_ == Purpose::judge) continue;
        out.successors.push_back({deliveries.key(end), choice, end.reached,
                                  start.turn.gst.has_value(), start.turn.guaranteed});
      } while (deliveries.advance());
    }
    for (std::size_t i = 0; i < out.scores.size(); ++i) out.scores[i].tests = card_.scores[i].tests;
  }

  /// The enumerator of `choice`, standing at its combination until the next call.
  DeliveryEnumerator& delivery_at(Choice choice) {
    if (!is_numbered_) number_choices();
    const auto after =
        std::ranges::upper_bound(branches_, std::uint64_t{choice}, {}, &Branch::first_choice);
    ensure(after != branches_.begin(), "a path goes on only from a state that has choices");
    const Branch& branch = *std::prev(after);
    if (current_branch_ != &branch || current_choice_ > choice) {
      current_branch_ = nullptr;
      branch.deliveries->reset(*branch.candidates, branch.proposals);
      current_branch_ = &branch;
      current_choice_ = branch.first_choice;
    }
    for (; current_choice_ < choice; ++current_choice_)
      ensure(branch.deliveries->advance(), "a path makes only choices that exist");
    ensure(branch.deliveries->is_possible() && !branch.deliveries->is_needless(),
           "a path makes only choices that were offered");
    return *branch.deliveries;
  }

 private:
  struct Branch {
    DeliveryEnumerator* deliveries;
    const CandidateBlocks* candidates;
    ProposalSet proposals;
    std::uint64_t first_choice = 0;
  };

  void add_branches(const ExpansionContext& context, DeliveryEnumerator& deliveries) {
    const auto add_each_set = [&](const CandidateBlocks& candidates) {
      const std::size_t room = unseen_blocks::room_after(context, candidates.start().turn);
      for (ProposalSet& proposals : candidates.proposal_sets()) {
        if (std::cmp_greater(std::popcount(candidates.left_unused(proposals)), room)) continue;
        branches_.push_back({&deliveries, &candidates, std::move(proposals)});
      }
    };
    const std::vector<ScheduledView> turns =
        turns_after(context.scope, context.snapshot.turn, context.snapshot.succeeded);
    ensure(!turns.empty(), "some replica can lead the next view");
    LeaderOutcomes outcomes;
    for (auto turn = turns.begin(); turn != turns.end(); ++turn) {
      context.stop.heed();
      if (!unseen_blocks::can_all_matter_from(context, *turn)) continue;
      const ViewStart& start = starts_.emplace_back(context, *turn);
      if (!start.is_possible) continue;
      const ViewMail& mail = mails_.emplace_back(start, start.new_views);
      MonitorCache& cache = caches_.emplace_back(start, card_);
      if (turn->has_byzantine_leader()) {
        add_each_set(candidates_.emplace_back(start, mail, cache));
        continue;
      }
      // Where GST may start with a leader, the turn in which it does not comes next. They share a
      // search.
      if (turn == turns.begin() || turn[-1].leader != turn->leader || !turn[-1].guaranteed) {
        const bool comes_again = turn + 1 != turns.end() && turn[1].leader == turn->leader;
        outcomes = leader_inputs::explore_leader(start, mail, comes_again || !turn->guaranteed);
      }

      for (LeaderOutcome& leader_outcome : turn->guaranteed ? outcomes.timely : outcomes.any) {
        add_each_set(candidates_.emplace_back(start, mail, cache, std::move(leader_outcome)));
      }
    }
  }

  void number_choices() {
    std::uint64_t count = 0;
    for (Branch& branch : branches_) {
      branch.first_choice = count;
      branch.deliveries->reset(*branch.candidates, branch.proposals);
      for (++count; branch.deliveries->advance();) ++count;
    }
    is_numbered_ = true;
  }

  Purpose purpose_;
  Scorecard card_;
  // Lists, because each of these refers to those above it.
  std::list<ExpansionContext> contexts_;
  std::list<DeliveryEnumerator> enumerators_;
  std::list<ViewStart> starts_;
  std::list<ViewMail> mails_;
  std::list<MonitorCache> caches_;
  std::list<CandidateBlocks> candidates_;
  std::vector<Branch> branches_;
  bool is_numbered_ = false;
  const Branch* current_branch_ = nullptr;
  std::uint64_t current_choice_ = 0;
};

}  // namespace beegees
