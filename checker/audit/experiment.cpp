#include "checker/audit/experiment.hpp"

#include <algorithm>

#include "checker/model/timeouts.hpp"

namespace beegees::auditing {

Digest summary_of(const Protocol& protocol, const BlockContent& content, bool valid) {
  const Outlook outlook = valid ? protocol.outlook(content) : Outlook{};
  return digest_of(content.view, content.parent, content.qc.block, valid, outlook.commits,
                   outlook.cap, outlook.threshold, outlook.note);
}

Effects Experiment::step(const Event& event) {
  events.push_back(event);
  Effects effects = actor.handle(*protocol, *config, event);
  for (const Effect& effect : effects) {
    // A timeout may send the view's block or vote again.
    const auto* again =
        has_open_views && is_view_timer(event) ? std::get_if<Send>(&effect) : nullptr;
    if (again != nullptr && !std::holds_alternative<NewView>(again->message) &&
        (sent<Vote>(effect) != nullptr || view_of(again->message) <= std::get<Timer>(event).view))
      continue;
    if (const auto* send = std::get_if<Send>(&effect))
      has_relayed |= sender_of(send->message) != self;
    if (const auto* commit = std::get_if<Commit>(&effect)) commits.push_back(commit->block);
    if (const auto* proposal = signed_by<Proposal>(self, effect);
        proposal != nullptr && proposal->block.view() >= first_view) {
      proposals.push_back(proposal->block);
      has_withheld |= std::get<Send>(effect).to != Send::To::everyone;
    }
    if (const auto* vote = signed_by<Vote>(self, effect)) votes.push_back(*vote);
    if (const auto* new_view = signed_by<NewView>(self, effect)) new_views.push_back(*new_view);
  }
  return effects;
}

bool Experiment::reacts_to(const Event& event) {
  const ReplicaState before = actor.state();
  const auto is_remark = [](const Effect& effect) {
    return std::holds_alternative<Remark>(effect);
  };
  return !std::ranges::all_of(step(event), is_remark) || !protocol->equal(before, actor.state());
}

Experiment& Experiment::give(const Event& event) {
  step(event);
  return *this;
}

Experiment& Experiment::give(std::span<const Event> mail) {
  for (const Event& event : mail) step(event);
  return *this;
}

Experiment& Experiment::time_out_to(View view) {
  fire_timers_through(view - 1, actor, [&](const Event& timer) { step(timer); });
  return *this;
}

Experiment& Experiment::end_wait(View view) {
  const Timer timer{Timer::Kind::leader, view};
  return actor.is_armed(timer) ? give(timer) : *this;
}

Digest Experiment::state_hash() const {
  Hasher hasher;
  actor.hash(*protocol, hasher);
  return hasher.finish();
}

Digest Experiment::outcome() const {
  const Sketch kept = sketch();
  Hasher hasher;
  hasher.add(votes, kept.reported, kept.earlier_votes, kept.lock);
  // Where views are open, mail of any kind may commit, and that is tested apart.
  if (!has_open_views) hasher.add(commits);
  for (const Block& block : proposals) {
    hasher.add(summary_of(*protocol, block.content(), block.valid()));
  }
  return hasher.finish();
}

}  // namespace beegees::auditing
