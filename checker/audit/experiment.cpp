#include "checker/audit/experiment.hpp"

#include <algorithm>

namespace beegees::auditing {

Digest summary_of(const Protocol& protocol, const BlockContent& content, bool valid) {
  const Outlook outlook = valid ? protocol.outlook(content) : Outlook{};
  return digest_of(content.view, content.parent, content.qc.block, valid, outlook.commits,
                   outlook.cap, outlook.threshold, outlook.note);
}

Effects Experiment::step(const Event& event) {
  events.push_back(event);
  Effects effects = node.handle(*protocol, *config, event);
  for (const Effect& effect : effects) {
    if (const auto* commit = std::get_if<Commit>(&effect)) commits.push_back(commit->block);
    if (const auto* proposal = sent<Proposal>(effect)) {
      proposals.push_back(proposal->block);
      has_withheld |= std::get<Send>(effect).to != Send::To::everyone;
    }
    if (const auto* vote = sent<Vote>(effect)) votes.push_back(*vote);
    if (const auto* new_view = sent<NewView>(effect)) new_views.push_back(*new_view);
  }
  return effects;
}

bool Experiment::reacts_to(const Event& event) {
  const ReplicaState before = node.state();
  const auto is_remark = [](const Effect& effect) {
    return std::holds_alternative<Remark>(effect);
  };
  return !std::ranges::all_of(step(event), is_remark) || !protocol->equal(before, node.state());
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
  for (View fired = 0; fired < node.view_timer() && node.view_timer() < view;) {
    fired = node.view_timer();
    step(Timer{Timer::Kind::view, fired});
  }
  return *this;
}

Experiment& Experiment::end_wait(View view) {
  const Timer timer{Timer::Kind::leader, view};
  return node.is_armed(timer) ? give(timer) : *this;
}

Digest Experiment::state_hash() const {
  Hasher hasher;
  node.hash(*protocol, hasher);
  return hasher.finish();
}

Digest Experiment::outcome() const {
  const Sketch kept = sketch();
  Hasher hasher;
  hasher.add(votes, commits, kept.reported, kept.earlier_votes, kept.lock);
  for (const Block& block : proposals) {
    hasher.add(summary_of(*protocol, block.content(), block.valid()));
  }
  return hasher.finish();
}

}  // namespace beegees::auditing
