// Algorithm 3: the slow view change, with QC materialization.

#include <algorithm>

#include "handlers.hpp"

namespace beegees::bg {
namespace {

bool is_well_formed(const Step& step, const NewView& new_view) {
  const Report& report = new_view.report;
  const auto is_earlier = [&](const Block& block) { return block.view() < report.view; };
  return report.sender < step.config.replicas && is_earlier(report.block) &&
         step.rules.may_refer_to(report.block) &&
         std::ranges::all_of(new_view.earlier_votes, is_earlier);
}

/// Returns false for a second New-view from one sender.
bool collect(const Step& step, Inbox& inbox, const NewView& new_view) {
  const Report& report = new_view.report;
  const auto place = std::ranges::lower_bound(inbox.new_views, report.sender, {}, &Report::sender);
  if (place != inbox.new_views.end() && place->sender == report.sender) return false;

  if (step.rules.displaces_parent(step.rules, step.config, inbox, report.block)) {
    inbox.parent = report.block;
  }
  inbox.new_views.insert(place, report);
  inbox.vouched.add(report.sender, report.block);
  if (step.rules.traits.carries_earlier_votes) {
    for (const Block& block : new_view.earlier_votes) inbox.vouched.add(report.sender, block);
  }
  return true;
}

std::optional<Certificate> materialize(const Rules& rules, const Config& config, const Tally& votes,
                                       const Block& block) {
  ReplicaSet supporters;
  for (const auto& [voted, voters] : votes) {
    if (rules.counts_for(voted, block)) supporters |= voters;
  }
  if (supporters.size() < rules.quorum(config)) return std::nullopt;

  Certificate qc{block};
  for (const auto& [voted, voters] : votes) {
    if (voted == block) {
      qc.voters = voters;
    } else if (rules.counts_for(voted, block)) {
      for (const ReplicaId voter : voters) qc.indirect_votes.push_back({voter, voted});
    }
  }
  return qc;
}

}  // namespace

// The earliest report wins a tie.
bool displaces_parent(const Rules& rules, const Config& /*config*/, const Inbox& inbox,
                      const Block& reported) {
  return inbox.new_views.empty() || rules.outranks(reported, inbox.parent);
}

Certificate highest_qc(const Rules& rules, const Config& config, const Inbox& inbox) {
  const Certificate& inherited = inbox.parent.qc();
  for (const Block* block = &inbox.parent; block->view() > inherited.block.view();
       block = &block->parent()) {
    if (auto qc = materialize(rules, config, inbox.vouched, *block)) return *std::move(qc);
  }
  return inherited;
}

void on_view_timeout(const Step& step, View view) {
  const auto& [rules, config, state, effects] = step;
  if (view != state.view) return;
  state.given_up = view;
  state.view = view + 1;
  discard_spent_inboxes(step);
  effects.emplace_back(SetTimer{{Timer::Kind::view, state.view}});
  effects.emplace_back(
      Send{Send::To::leader, NewView{{state.view, state.id, state.latest}, state.carried_votes()}});
}

void on_new_view(const Step& step, const NewView& new_view) {
  const auto& [rules, config, state, effects] = step;
  const View view = new_view.report.view;
  if (!is_collecting(step, view) || !is_well_formed(step, new_view)) return;
  Inbox& inbox = inbox_for(state, view);
  if (!collect(step, inbox, new_view) || inbox.new_views.size() < rules.quorum(config)) return;

  Certificate qc = rules.choose_qc(rules, config, inbox);
  if (qc.block == inbox.parent) {
    propose(step, view, inbox.parent, std::move(qc), inbox.new_views);
  } else if (inbox.new_views.size() == rules.quorum(config)) {
    effects.emplace_back(SetTimer{{Timer::Kind::leader, view}});
  }
}

void on_materialization_timeout(const Step& step, View view) {
  const auto& [rules, config, state, effects] = step;
  const auto inbox = std::ranges::find(state.inboxes, view, &Inbox::view);
  if (inbox == state.inboxes.end() || inbox->new_views.size() < rules.quorum(config)) return;
  propose(step, view, inbox->parent, rules.choose_qc(rules, config, *inbox), inbox->new_views);
}

}  // namespace beegees::bg
