#include "replica.hpp"

#include "handlers.hpp"

namespace beegees::bg {

Transition<State> Replica::step(const Config& config, State state, const Event& event) const {
  Transition<State> next{std::move(state)};
  const Step step{rules, config, next.state, next.effects};
  std::visit(Overloaded{
                 [&](const Start&) { on_start(step); },
                 [&](const Proposal& proposal) { on_proposal(step, proposal.block); },
                 [&](const Vote& vote) { on_vote(step, vote); },
                 [&](const NewView& new_view) { on_new_view(step, new_view); },
                 [&](const Timer& timer) {
                   if (timer.kind == Timer::Kind::view) return on_view_timeout(step, timer.view);
                   on_materialization_timeout(step, timer.view);
                 },
                 [&](const Request& request) { next.state.ledger.submit(config, request.id); },
             },
             event);
  return next;
}

Transition<State> Replica::restart(const Config& config, State state) const {
  Transition<State> next{std::move(state)};
  on_restart({rules, config, next.state, next.effects});
  return next;
}

Sketch Replica::sketch(const State& state) {
  return {.reported = state.latest,
          .earlier_votes = state.carried_votes(),
          .committed = state.ledger.head()};
}

// Only the commit rule looks back at a block's New-views, and it asks only what the rivals extend.
Outlook Replica::outlook(const BlockContent& block) const {
  Outlook outlook{.commits = commit_target(rules, block)};
  for (const Report& report : block.new_views) {
    if (!reports_rival(report, block.parent)) continue;
    outlook.cap = Block(common_ancestor(outlook.cap ? *outlook.cap : block.parent, report.block));
  }
  if (rules.traits.carries_earlier_votes) outlook.threshold = block.qc.block.view();
  return outlook;
}

StateFields Replica::describe(const State& state) {
  StateFields fields{{"view", state.view},
                     {"view given up", state.given_up},
                     {"view proposed in", state.proposed},
                     {"latest vote", state.latest},
                     {"earlier votes", state.earlier_votes},
                     {"last commit", state.ledger.head()}};
  for (const Inbox& inbox : state.inboxes) {
    const std::string for_view = " for view " + std::to_string(inbox.view);
    fields.push_back({"votes" + for_view, inbox.votes});
    if (inbox.new_views.empty()) continue;
    fields.push_back({"New-views" + for_view, inbox.new_views});
    fields.push_back({"carried votes" + for_view, inbox.vouched});
    fields.push_back({"parent" + for_view, inbox.parent});
  }
  return fields;
}

}  // namespace beegees::bg
