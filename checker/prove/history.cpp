#include "checker/prove/history.hpp"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>

namespace beegees::proving {
namespace {

// No hostile input comes so near the end of the range, so the rules have counted down from 0.
constexpr View highest_view = 4'294'900'000;
// That makes 54,264 quorums.
constexpr std::size_t most_replicas_for_quorums = 21;
constexpr std::size_t sampled_quorums = 32;

bool has(const auto& values, Value value) { return std::ranges::count(values, value) > 0; }

}  // namespace

History::History(const Model& model, const Setup& setup)
    : world_(model, setup, this),
      pasts_(setup.config.replicas,
             {ShownCertificates(setup.config.quorum()), ViewEnds(setup.config)}) {}

bool History::lists_all_quorums() const {
  return setup().config.replicas <= most_replicas_for_quorums;
}

const std::vector<ReplicaSet>& History::quorums() const {
  if (!quorums_.empty()) return quorums_;
  std::vector<char> is_member(setup().config.replicas);
  std::fill_n(is_member.begin(), setup().config.quorum(), 1);
  const auto add = [&] {
    ReplicaSet& quorum = quorums_.emplace_back();
    for (ReplicaId id = 0; id < is_member.size(); ++id) {
      if (is_member[id] != 0) quorum.insert(id);
    }
  };
  if (lists_all_quorums()) {
    do add();
    while (std::ranges::prev_permutation(is_member).found);
    return quorums_;
  }
  // The lowest ids and the highest share the fewest.
  add();
  std::ranges::reverse(is_member);
  for (Random random(is_member.size()); quorums_.size() < sampled_quorums;
       random.shuffle(is_member))
    add();
  return quorums_;
}

std::vector<Value> History::notable_blocks() const {
  std::set<Value, std::greater<>> notable;
  const auto add_ends_of = [&](const std::vector<Value>& indices, std::size_t newest) {
    constexpr std::size_t oldest = 2;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      if (i >= oldest && i + newest < indices.size()) continue;
      notable.insert({indices[i], block(indices[i]).parent, block(indices[i]).certified});
    }
  };
  std::vector<bool> has_child(blocks_.size());
  for (const BlockEntry& entry : blocks_) has_child[static_cast<std::size_t>(entry.parent)] = true;
  std::vector<Value> all;
  std::vector<Value> leaves;
  std::vector<Value> reporters;
  std::vector<Value> committing;
  for (Value index = 0; const BlockEntry& entry : blocks_) {
    all.push_back(index);
    if (!has_child[static_cast<std::size_t>(index)]) leaves.push_back(index);
    if (std::ranges::any_of(entry.reports, [&](auto one) { return one.second != entry.parent; }))
      reporters.push_back(index);
    if (!entry.commits.empty()) committing.push_back(index);
    ++index;
  }
  add_ends_of(all, 6);
  add_ends_of(leaves, 2);
  add_ends_of(reporters, 2);
  add_ends_of(committing, 3);
  for (const Value index : std::vector(notable.begin(), notable.end())) {
    if (!block(index).commits.empty()) notable.insert(block(index).commits.back().second);
  }
  return {notable.begin(), notable.end()};
}

void History::note_view(View view) {
  if (view > highest_view) {
    throw detail::ProtocolError(
        fmt::format("the protocol's step names view {}, which has wrapped around", view));
  }
  named_views_.insert(view);
}

Value History::index_of(const Block& block) {
  if (const auto found = indices_.find(block); found != indices_.end()) return found->second;
  // The oldest goes first, since a chain may be too long for recursion.
  SmallVector<const Block*> unlisted;
  for (const Block* next = &block; !indices_.contains(*next); next = &next->parent())
    unlisted.push_back(next);
  for (const Block* next : std::views::reverse(unlisted)) add(*next);
  return std::ssize(blocks_) - 1;
}

void History::add(const Block& block) {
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
  indices_[block] = std::ssize(blocks_) - 1;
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

void History::note_restart(ReplicaId replica) {
  for (BlockEntry& entry : blocks_) {
    if ((entry.voters | entry.proposed_by).contains(replica)) entry.restarted.insert(replica);
  }
  if (!world_.model().protocol->defines_restart()) return;
  // What it has heard may be lost, so from here on only what it hears again counts.
  pasts_[replica].proposed_in.clear();
  for (NewViewEntry& entry : new_views_) entry.heard_by.erase(replica);
  for (BlockEntry& entry : blocks_) {
    const auto is_its_own = [&](const auto& heard) { return heard.first == replica; };
    Entries& votes = entry.heard_votes;
    votes.erase(std::remove_if(votes.begin(), votes.end(), is_its_own), votes.end());
  }
}

void History::note_proposal(ReplicaId replica, const Block& block) {
  const Past& past = pasts_[replica];
  const View view = block.view();
  if (view > past.closed) entry_of(block).offered_to.insert(replica);
  if (has(past.timeouts, view) || entry_of(block).received_by.contains(replica)) return;
  entry_of(block).received_by.insert(replica);
  if (past.view_timer > view && past.ends.last() >= view) entry_of(block).overtaken.insert(replica);
}

void History::note_event(ReplicaId replica, const Event& event) {
  Past& past = pasts_[replica];
  past.signatures.receive(world_.model().protocol->traits(), event);
  if (std::holds_alternative<Start>(event)) {
    if (std::exchange(past.has_started, true)) note_restart(replica);
  } else if (const auto* proposal = std::get_if<Proposal>(&event)) {
    note_proposal(replica, proposal->block);
  } else if (const auto* vote = std::get_if<Vote>(&event)) {
    if (has(past.leader_timeouts, vote->block.view() + 1)) return;
    Entries& heard = entry_of(vote->block).heard_votes;
    const std::pair<Value, Value> entry(replica, vote->voter);
    if (std::ranges::find(heard, entry) == heard.end()) heard.push_back(entry);
  } else if (const auto* new_view = std::get_if<NewView>(&event)) {
    if (!has(past.leader_timeouts, new_view->report.view) &&
        new_view->report.sender < pasts_.size())
      entry_of(*new_view).heard_by.insert(replica);
  } else if (const auto* timer = std::get_if<Timer>(&event)) {
    if (timer->kind == Timer::Kind::view) {
      if (timer->view != past.view_timer) return;  // It was replaced.
      past.timeouts.push_back(timer->view);
      past.closed = std::max(past.closed, timer->view);
    } else if (has(past.leader_timers, timer->view)) {
      past.leader_timeouts.push_back(timer->view);
      if (!has(past.proposed_in, timer->view)) past.waited_in.push_back(timer->view);
    }
  }
}

void History::note_sent(ReplicaId replica, const Send& send) {
  const Message& message = send.message;
  Past& past = pasts_[replica];
  const Traits& traits = world_.model().protocol->traits();
  const SmallVector<Vote> forgeries = past.signatures.send(traits, replica, message);
  for (const auto& [signer, block] : forgeries)
    entry_of(block).forgeries.emplace_back(replica, signer);
  // To relay another's message is not to make it.
  if (sender_of(message) != replica && forgeries.empty()) return;
  if (const auto* proposal = std::get_if<Proposal>(&message)) {
    BlockEntry& entry = entry_of(proposal->block);
    entry.proposed_by.insert(replica);
    if (send.to == Send::To::everyone) entry.broadcast_by.insert(replica);
    past.proposed_in.push_back(proposal->block.view());
  } else if (const auto* vote = std::get_if<Vote>(&message)) {
    BlockEntry& entry = entry_of(vote->block);
    if (!entry.voters.contains(replica))
      entry.log_lengths.emplace_back(replica, std::ssize(past.log));
    entry.voters.insert(replica);
    past.closed = std::max(past.closed, vote->block.view());
  } else {
    entry_of(std::get<NewView>(message)).sent_by.insert(replica);
  }
}

// Call it before the step's messages are noted.
void History::note_timer(const Input& input, const Effects& effects) {
  Past& past = pasts_[input.replica];
  const View shown = past.shown.last_end();
  past.shown.show(input.event);
  past.ends.show(input.event);
  past.leader_timers = world_.actor(input.replica).leader_timers();
  const Timer timer{Timer::Kind::view, world_.actor(input.replica).view_timer()};
  const bool ran_before = std::exchange(past.view_timer, timer.view) == timer.view &&
                          !std::holds_alternative<Start>(input.event) &&
                          input.event != Event(timer);
  if (!ran_before || std::ranges::count(effects, Effect(SetTimer{timer})) == 0) return;
  const auto is_new = [&](const Effect& effect) {
    if (const auto* vote = signed_by<Vote>(input.replica, effect))
      return !entry_of(vote->block).voters.contains(input.replica);
    const auto* proposal = signed_by<Proposal>(input.replica, effect);
    return proposal != nullptr && !entry_of(proposal->block).proposed_by.contains(input.replica);
  };
  if (past.shown.last_end() == shown && std::ranges::none_of(effects, is_new))
    past.delayed_timers.push_back(timer.view);
}

void History::on_action(const World& /*world*/, const Action& action, const Effects& effects) {
  if (const auto* forge = std::get_if<Forge>(&action)) index_of(forge->block);
  const auto* input = std::get_if<Input>(&action);
  if (input == nullptr) return;
  meter_.note(world_, input->replica, input->event, effects);
  note_event(input->replica, input->event);
  note_timer(*input, effects);
  const auto* proposal = std::get_if<Proposal>(&input->event);
  // Commits first: a vote counts them, in whichever order the step lists the two.
  for (const Effect& effect : effects) {
    if (const auto* set = std::get_if<SetTimer>(&effect)) note_view(set->timer.view);
    const auto* commit = std::get_if<Commit>(&effect);
    if (commit == nullptr) continue;
    const Value block = index_of(commit->block);
    pasts_[input->replica].log.push_back(block);
    entry_of(commit->block).logged_by.insert(input->replica);
    entry_of(proposal != nullptr ? proposal->block : Block{})
        .commits.emplace_back(input->replica, block);
  }
  for (const Effect& effect : effects) {
    if (const auto* send = std::get_if<Send>(&effect)) note_sent(input->replica, *send);
  }
}

}  // namespace beegees::proving
