#include "checker/prove/history.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace beegees::proving {
namespace {

// Quantifiers count through the views, so one that has wrapped around would never be done with.
constexpr View highest_view = 10'000;

Digest signature_of(const Vote& vote) { return digest_of('v', vote); }
Digest signature_of(const Report& report) { return digest_of('r', report); }
Digest signature_of(const Block& block) { return digest_of('b', block); }

Digest signature_of(const Message& message) {
  return std::visit(
      Overloaded{[](const Proposal& proposal) { return signature_of(proposal.block); },
                 [](const Vote& vote) { return signature_of(vote); },
                 [](const NewView& new_view) { return signature_of(new_view.report); }},
      message);
}

/// Adds the signatures in a message, at any depth, to those that a replica knows.
struct SignatureWalk {
  std::unordered_set<Digest>& known;
  bool reports_are_votes;
  /// The one that a sender adds by right.
  Digest own{};
  /// Signer and block of each other one that was new.
  SmallVector<Vote> added{};

  bool add(const Digest& signature, ReplicaId signer, const Block& block) {
    const bool is_new = known.insert(signature).second;
    if (is_new && signature != own) added.push_back({signer, block});
    return is_new;
  }
  void visit(const Vote& vote) {
    if (!vote.block.is_genesis()) add(signature_of(vote), vote.voter, vote.block);
    visit(vote.block);
  }
  void visit(const Report& report) {
    add(signature_of(report), report.sender, report.block);
    reports_are_votes ? visit(Vote{report.sender, report.block}) : visit(report.block);
  }
  void visit(const Certificate& qc) {
    for (const ReplicaId voter : qc.voters) visit(Vote{voter, qc.block});
    for (const Vote& vote : qc.indirect_votes) visit(vote);
    visit(qc.block);
  }
  void visit(const Block& block) {
    if (block.is_genesis() || !add(signature_of(block), block.proposer(), block)) return;
    visit(block.parent());
    visit(block.qc());
    for (const Report& report : block.new_views()) visit(report);
  }
  void visit(const Proposal& proposal) { visit(proposal.block); }
  void visit(const NewView& new_view) {
    visit(new_view.report);
    visit(new_view.qc);
    for (const Block& block : new_view.earlier_votes) visit(Vote{new_view.report.sender, block});
  }
};

bool has(const auto& values, Value value) { return std::ranges::count(values, value) > 0; }

}  // namespace

History::History(const Model& model, const Setup& setup)
    : world_(model, setup, this), pasts_(setup.config.replicas) {}

const std::vector<ReplicaSet>& History::quorums() const {
  if (!quorums_.empty()) return quorums_;
  std::vector<bool> is_member(setup().config.replicas);
  std::fill_n(is_member.begin(), setup().config.quorum(), true);
  do {
    ReplicaSet& quorum = quorums_.emplace_back();
    for (ReplicaId id = 0; id < is_member.size(); ++id) {
      if (is_member[id]) quorum.insert(id);
    }
  } while (std::prev_permutation(is_member.begin(), is_member.end()));
  return quorums_;
}

void History::note_view(View view) {
  if (view > highest_view) {
    throw detail::ProtocolError(
        fmt::format("the protocol's step names view {} in a run of a few views", view));
  }
  last_view_ = std::max(last_view_, view + 1);
}

Value History::index_of(const Block& block) {
  if (const auto found = indices_.find(block); found != indices_.end()) return found->second;
  note_view(block.view());
  BlockEntry entry{block, index_of(block.parent()), index_of(block.certified()), block.qc().voters};
  for (const Vote& vote : block.qc().indirect_votes) {
    if (vote.block == block.certified()) entry.signers.insert(vote.voter);
  }
  for (const Report& report : block.new_views()) {
    const Value reported = index_of(report.block);
    if (report.view == block.view()) entry.reports.emplace_back(report.sender, reported);
  }
  blocks_.push_back(std::move(entry));
  return indices_[block] = std::ssize(blocks_) - 1;
}

History::BlockEntry& History::entry_of(const Block& block) {
  const Value index = index_of(block);
  return blocks_[static_cast<std::size_t>(index)];
}

History::NewViewEntry& History::entry_of(const NewView& new_view) {
  const auto found = std::ranges::find(new_views_, new_view, &NewViewEntry::message);
  if (found != new_views_.end()) return *found;
  note_view(new_view.report.view);
  NewViewEntry entry{new_view, index_of(new_view.report.block)};
  entry.carried.push_back(entry.reported);
  for (const Block& block : new_view.earlier_votes) entry.carried.push_back(index_of(block));
  return new_views_.emplace_back(std::move(entry));
}

void History::note_signatures(ReplicaId replica, const Message& message, bool is_given) {
  const Traits& traits = world_.model().protocol->traits();
  SignatureWalk walk{pasts_[replica].signatures, traits.reported == Traits::Reported::latest_vote};
  walk.own = is_given || sender_of(message) != replica ? Digest{} : signature_of(message);
  std::visit([&](const auto& content) { walk.visit(content); }, message);
  if (is_given) return;
  for (const auto& [signer, block] : walk.added)
    entry_of(block).forgeries.emplace_back(replica, signer);
}

void History::note_event(ReplicaId replica, const Event& event) {
  Past& past = pasts_[replica];
  if (const auto* proposal = std::get_if<Proposal>(&event)) {
    note_signatures(replica, *proposal, true);
    if (proposal->block.view() > past.closed) entry_of(proposal->block).offered_to.insert(replica);
  } else if (const auto* vote = std::get_if<Vote>(&event)) {
    note_signatures(replica, *vote, true);
    if (!has(past.leader_timeouts, vote->block.view() + 1))
      entry_of(vote->block).heard_votes.emplace_back(replica, vote->voter);
  } else if (const auto* new_view = std::get_if<NewView>(&event)) {
    note_signatures(replica, *new_view, true);
    if (!has(past.leader_timeouts, new_view->report.view))
      entry_of(*new_view).heard_by.insert(replica);
  } else if (const auto* timer = std::get_if<Timer>(&event)) {
    if (timer->kind == Timer::Kind::view) {
      past.timeouts.push_back(timer->view);
      past.closed = std::max(past.closed, timer->view);
    } else {
      past.leader_timeouts.push_back(timer->view);
      if (!has(past.proposed_in, timer->view)) past.waited_in.push_back(timer->view);
    }
  }
}

void History::note_sent(ReplicaId replica, const Message& message) {
  Past& past = pasts_[replica];
  note_signatures(replica, message, false);
  std::visit(
      Overloaded{[&](const Proposal& proposal) {
                   entry_of(proposal.block).proposed_by.insert(replica);
                   past.proposed_in.push_back(proposal.block.view());
                 },
                 [&](const Vote& vote) {
                   BlockEntry& entry = entry_of(vote.block);
                   if (!entry.voters.contains(replica))
                     entry.log_lengths.emplace_back(replica, std::ssize(past.log));
                   entry.voters.insert(replica);
                   past.closed = std::max(past.closed, vote.block.view());
                 },
                 [&](const NewView& new_view) { entry_of(new_view).sent_by.insert(replica); }},
      message);
}

void History::on_action(const World& /*world*/, const Action& action, const Effects& effects) {
  if (const auto* forge = std::get_if<Forge>(&action)) index_of(forge->block);
  const auto* input = std::get_if<Input>(&action);
  if (input == nullptr) return;
  note_event(input->replica, input->event);
  const auto* proposal = std::get_if<Proposal>(&input->event);
  // Commits first: a vote counts them, in whichever order the step lists the two.
  for (const Effect& effect : effects) {
    if (const auto* set = std::get_if<SetTimer>(&effect)) note_view(set->timer.view);
    const auto* commit = std::get_if<Commit>(&effect);
    if (commit == nullptr) continue;
    const Value block = index_of(commit->block);
    pasts_[input->replica].log.push_back(block);
    entry_of(proposal != nullptr ? proposal->block : Block{})
        .commits.emplace_back(input->replica, block);
  }
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) note_sent(input->replica, send->message);
  }
}

}  // namespace beegees::proving
