// Puts the steps of a run into words, one after another.

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "traces/story/chained/block_story.hpp"
#include "traces/story/chained/commit_story.hpp"
#include "traces/story/chained/malformed.hpp"
#include "traces/story/chained/message_wording.hpp"
#include "traces/story/chained/step_story.hpp"

namespace beegees {
namespace {

/// What brings a QC in the event, and the block that it certifies.
std::pair<std::string, Block> qc_in(const Trace& trace, const Trace::Step& step) {
  if (const auto* proposal = step.get<Proposal>())
    return {trace.name_of(proposal->block), proposal->block.certified()};
  if (const auto* vote = step.get<Vote>()) return {"The tally", vote->block};
  const auto* new_view = step.get<NewView>();
  return {"The New-view", new_view != nullptr ? new_view->qc.block : Block{}};
}

class StepTeller {
 public:
  explicit StepTeller(const Trace& trace)
      : trace_(trace), pasts_(trace.setup.config.replicas), fates_(trace.blocks.size()) {
    for (const Trace::Step& step : trace_.steps) {
      has_requests_ |= step.get<Request>() != nullptr;
      if (const auto* proposal = step.get<Proposal>())
        fate_of(proposal->block).is_ever_received = true;
    }
  }

  StepStory next() {
    story_ = {step().view_about().value_or(std::max(past().view_timer, past().last_about))};
    past().last_about = story_.view;
    tell_event();
    std::vector<Message> relayed;
    for (const Effect& effect : step().effects) {
      const auto* send = std::get_if<Send>(&effect);
      if (send == nullptr) continue;
      if (sender_of(send->message) == step().replica) {
        tell_sending(send->message);
      } else if (const auto* proposal = std::get_if<Proposal>(&send->message)) {
        add(Act::Kind::routine, "pass", " on " + trace_.name_of(proposal->block));
      } else {
        relayed.push_back(send->message);
      }
    }
    if (!relayed.empty())
      add(Act::Kind::routine, "pass", " on " + mail_in_words(trace_, relayed, story_.view));
    tell_commits();
    tell_remarks();
    if (is_fatal()) tell_death();
    for (const std::string& clause : breaches())
      story_.notes.push_back(
          {Note::Kind::breach, fmt::format("This breaks the clause {}.", clause)});
    past().view_timer = step().view_timer;
    past().lock = step().sketch.lock;
    ++index_;
    return std::move(story_);
  }

 private:
  /// What a replica has done before the step at hand.
  struct Past {
    Block voted{};  ///< Its vote of the highest view.
    View given_up = 0;
    View last_about = 1;  ///< The view of its last step.
    /// Since that vote, and since that timeout.
    bool has_restarted_since_vote = false;
    bool has_restarted_since_timeout = false;
    Block held_back{};  ///< The top of the last chain of QCs that it did not commit by.
    View view_timer = 0;
    Block lock{};
    std::map<View, std::vector<Message>> mail{};  ///< Its votes and New-views, each once.
  };

  /// What has become of a block before the step at hand.
  struct Fate {
    ReplicaSet reached{};
    ReplicaSet voters{};
    ReplicaSet committers{};
    bool is_ever_received = false;  ///< By the end of the run.
  };

  const Trace::Step& step() const { return trace_.steps[index_]; }
  bool is_fatal() const { return !trace_.death.empty() && index_ + 1 == trace_.steps.size(); }
  Past& past() { return pasts_[step().replica]; }
  Fate& fate_of(const Block& block) { return fates_[trace_.place_of(block)]; }

  Act& add(Act::Kind kind, std::string verb, std::string rest = "") {
    return story_.acts.emplace_back(Act{kind, std::move(verb), std::move(rest)});
  }

  void tell_event() {
    using enum Act::Kind;
    step().visit(Overloaded{
        [&](const Start&) { add(routine, "start"); }, [&](const Crash&) { add(other, "crash"); },
        [&](const Trace::Restart&) { tell_restart(); }, [&](const Heal&) { has_healed_ = true; },
        [&](const Request& request) { add(other, "get", fmt::format(" request {}", request.id)); },
        [&](const Forge& forge) { tell_making(forge.block); },
        [&](const Proposal& received) { tell_reception(received.block); },
        [&](const Vote& vote) { tell_mail(vote); },
        [&](const NewView& new_view) { tell_mail(new_view); },
        [&](const Timer& timer) {
          if (timer.kind == Timer::Kind::view)
            return timer.view == past().view_timer ? tell_timeout(timer.view)
                                                   : tell_late_expiry(timer.view);
          add(wait, "stop", fmt::format(" waiting for New-views for view {}", timer.view));
        }});
  }

  /// Whether the step has a vote of its replica for `block`.
  bool votes_for(const Block& block) const {
    return std::ranges::any_of(step().effects, [&](const Effect& effect) {
      const auto* vote = sent<Vote>(effect);
      return vote != nullptr && *vote == Vote{step().replica, block};
    });
  }

  void tell_reception(const Block& block) {
    const bool is_repeat = fate_of(block).reached.contains(step().replica);
    fate_of(block).reached.insert(step().replica);
    if (votes_for(block)) return;
    if (is_repeat || is_fatal()) {
      add(Act::Kind::routine, "get", " " + trace_.name_of(block) + (is_repeat ? " again" : ""));
      return;
    }
    Act& refusal = add(Act::Kind::other, "refuse", " " + trace_.name_of(block));
    const Block& lock = past().lock;
    const bool is_open = block.view() > std::max(past().voted.view(), past().given_up);
    if (!is_open || !block.valid() || block.extends(lock)) return;
    refusal.notes.push_back(
        {Note::Kind::reason,
         fmt::format(
             "The lock is on {}, of view {}. {} does not extend it, and has a QC of view {}.",
             trace_.name_of(lock), lock.view(), trace_.name_of(block), block.certified().view())});
  }

  void tell_mail(const Message& message) {
    std::vector<Message>& mail = past().mail[view_of(message)];
    const std::string words = message_in_words(trace_, message);
    if (std::ranges::count(mail, message) > 0) {
      add(Act::Kind::repeated_mail, "get", " " + words + " again");
      return;
    }
    Act& act = add(Act::Kind::mail, "get", " " + words);
    Defects defects = defects_of(trace_, message);
    const ReplicaId sender = sender_of(message);
    const auto is_other_version = [&](const Message& earlier) {
      return earlier.index() == message.index() && sender_of(earlier) == sender;
    };
    if (trace_.setup.byzantine.contains(sender) && std::ranges::any_of(mail, is_other_version))
      defects.emplace_back("it differs from one that came from the same sender for the same view");
    mail.push_back(message);
    for (const std::string& defect : defects) {
      act.notes.push_back(
          {Note::Kind::malformed,
           fmt::format("Replica {}'s {} is malformed: {}.", sender,
                       std::holds_alternative<Vote>(message) ? "vote" : "New-view", defect)});
    }
  }

  void tell_timeout(View view) {
    const bool is_repeat = past().given_up >= view;
    const bool has_voted = past().voted.view() >= view;
    const bool is_silent = step().first_sent<NewView>() == nullptr;
    const bool is_last = step().view_timer == 0;
    const char* manner = is_repeat ? " again" : has_voted ? "" : " without voting";
    // Until the network heals, a New-view that is sent again is as good as a late one.
    const bool is_routine = (is_repeat ? !has_healed_ : has_voted) && !is_silent && !is_last;
    Act& act = add(is_routine ? Act::Kind::routine : Act::Kind::timeout, "time",
                   fmt::format(" out in view {}{}", view, manner));
    if (is_silent) act.notes.push_back({Note::Kind::reason, "No New-view is sent."});
    if (is_last) act.notes.push_back({Note::Kind::reason, "No view timer is set again."});
    if (view <= past().given_up) return;
    past().given_up = view;
    past().has_restarted_since_timeout = false;
  }

  void tell_late_expiry(View view) {
    Act& act = add(Act::Kind::other, "get",
                   fmt::format(" the expiry of the timer for view {}, which was replaced", view));
    const auto* new_view = step().first_sent<NewView>();
    if (new_view == nullptr) return;
    past().given_up = std::max(past().given_up, new_view->report.view - 1);
    act.notes.push_back({Note::Kind::reason,
                         fmt::format("It takes that for the end of view {}.", past().given_up)});
  }

  void tell_restart() {
    past().has_restarted_since_vote = past().has_restarted_since_timeout = true;
    Act& act = add(Act::Kind::other, "restart");
    if (const auto loss = trace_.losses.find(index_); loss != trace_.losses.end())
      act.notes.push_back({Note::Kind::reason, loss->second.sentence});
  }

  void tell_death() {
    if (step().get<Forge>()) {
      story_.notes.push_back({Note::Kind::reason, "Any replica that looks at it dies."});
      return;
    }
    // All that the step tells so far is its event, and the lack of effects is no news.
    Act& event = story_.acts.front();
    std::erase_if(event.notes, [](const Note& note) { return note.kind == Note::Kind::reason; });
    event.kind = Act::Kind::other;
    story_.acts.resize(1, event);
    add(Act::Kind::other, "die", ": its " + trace_.death);
  }

  void tell_sending(const Message& message) {
    const auto* proposal = std::get_if<Proposal>(&message);
    if (const auto* vote = std::get_if<Vote>(&message)) {
      tell_vote(vote->block);
    } else if (proposal == nullptr) {
      tell_new_view(std::get<NewView>(message));
    } else if (trace_.entry_of(proposal->block).made_at != index_) {
      add(Act::Kind::routine, "send", " " + trace_.name_of(proposal->block) + " again");
    } else {
      tell_making(proposal->block);
    }
  }

  void tell_new_view(const NewView& new_view) {
    Act& act = add(Act::Kind::routine, "send", " a " + new_view_in_words(trace_, new_view));
    if (trace_.traits.reported != Traits::Reported::latest_vote || breaches().empty()) return;
    std::vector<std::string> missing;
    for (const Trace::NamedBlock& named : std::span(trace_.blocks).subspan(1)) {
      const Block& block = named.block;
      if (fate_of(block).voters.contains(step().replica) && !carries(new_view, block))
        missing.push_back(trace_.name_of(block));
    }
    if (missing.empty()) return;
    act.notes.push_back(
        {Note::Kind::reason, fmt::format("It leaves out the replica's vote{} for {}.",
                                         missing.size() == 1 ? "" : "s", list_in_words(missing))});
  }

  void tell_making(const Block& block) {
    const std::vector<Message>& heard = past().mail[block.view()];
    const bool is_byzantine = trace_.setup.byzantine.contains(step().replica);
    const bool is_lost = !fate_of(block).is_ever_received && block.view() < trace_.views;
    story_.acts.push_back(proposal_of(
        trace_, block,
        {is_byzantine ? nullptr : &heard, most_recent_quorum_, has_requests_, is_lost}));
  }

  void tell_vote(const Block& block) {
    Past& own = past();
    const View view = block.view();
    const bool has_voted = own.voted.view() >= view && own.voted != block;
    const bool has_given_up = own.given_up >= view;
    std::vector<std::string> earlier;
    if (has_voted) earlier.push_back("voting for " + trace_.name_of(own.voted));
    if (has_given_up) earlier.push_back(fmt::format("giving up view {}", own.given_up));
    if ((has_voted && own.has_restarted_since_vote) ||
        (has_given_up && own.has_restarted_since_timeout)) {
      earlier.emplace_back("restarting");
    }
    add(Act::Kind::other, "vote",
        fmt::format(" for {}{}{}", trace_.name_of(block),
                    fate_of(block).voters.contains(step().replica) ? " again" : "",
                    earlier.empty() ? "" : ", after " + list_in_words(earlier)))
        .view = view;

    fate_of(block).voters.insert(step().replica);
    if (fate_of(block).voters.size() >= trace_.setup.config.quorum() &&
        view > most_recent_quorum_.view())
      most_recent_quorum_ = block;
    if (view < own.voted.view()) return;
    own.voted = block;
    own.has_restarted_since_vote = false;
  }

  // A chain of as many QCs as the protocol has phases may commit its last block. If that does not
  // happen, the reader needs the chain as much as if it does.
  void tell_commits() {
    std::vector<std::string> committed;
    for (const Effect& effect : step().effects) {
      const auto* commit = std::get_if<Commit>(&effect);
      if (commit == nullptr) continue;
      const bool is_repeat = fate_of(commit->block).committers.contains(step().replica);
      fate_of(commit->block).committers.insert(step().replica);
      committed.push_back(trace_.name_of(commit->block) + (is_repeat ? " again" : ""));
    }
    const auto* proposal = step().get<Proposal>();
    const bool votes = proposal != nullptr && votes_for(proposal->block);
    if (committed.empty() && !votes) return;

    const auto [holder, certified] = qc_in(trace_, step());
    const QcChain chain = qc_chain_from(certified, trace_.traits.phases);
    story_.holds_back = votes && !chain.empty() && chain.size() == trace_.traits.phases &&
                        !fate_of(chain.back()).committers.contains(step().replica) &&
                        std::exchange(past().held_back, certified) != certified;
    if (!committed.empty()) add(Act::Kind::commit, "commit", " " + list_in_words(committed));
    if (story_.holds_back) {
      Act& act = add(Act::Kind::commit, "do", " not commit " + trace_.name_of(chain.back()));
      const Block lower = highest_undisputed(chain);
      if (lower != chain.back() && !lower.is_genesis() &&
          !fate_of(lower).committers.contains(step().replica))
        act.rest += ", nor even " + trace_.name_of(lower);
    }
    if (chain.empty() || (committed.empty() && !story_.holds_back)) return;
    for (std::string& sentence : qc_chain_in_words(trace_, holder, chain))
      story_.acts.back().notes.push_back({Note::Kind::reason, std::move(sentence)});
  }

  void tell_remarks() {
    const auto* proposal = step().get<Proposal>();
    std::vector<std::string> remarks;
    for (const Effect& effect : step().effects) {
      if (const auto* remark = std::get_if<Remark>(&effect)) remarks.emplace_back(remark->text);
    }
    if (remarks.empty()) return;
    Act& first = story_.acts.front();
    if (proposal == nullptr || votes_for(proposal->block)) {
      add(Act::Kind::other, "note", " that " + list_in_words(remarks));
    } else if (const auto& flaw = proposal->block.flaw();
               flaw && remarks == std::vector{std::string(flaw->reason)}) {
      first.notes.push_back(
          {Note::Kind::detail, fmt::format("{} is invalid, because {}.",
                                           trace_.name_of(proposal->block), remarks.front())});
    } else {
      first.rest += ": " + list_in_words(remarks);
    }
  }

  /// The clauses that the step is the first to break.
  std::vector<std::string> breaches() const {
    std::vector<std::string> clauses;
    if (!trace_.conformance) return clauses;
    for (const Account::Breach& breach : trace_.conformance->breaches) {
      if (breach.step == index_) clauses.push_back(breach.clause);
    }
    return clauses;
  }

  const Trace& trace_;
  bool has_requests_ = false;
  std::size_t index_ = 0;
  bool has_healed_ = false;
  StepStory story_;
  std::vector<Past> pasts_;
  std::vector<Fate> fates_;
  Block most_recent_quorum_;
};

}  // namespace

void tell_steps(const Trace& trace,
                const std::function<void(const Trace::Step&, StepStory)>& take) {
  StepTeller teller(trace);
  for (const Trace::Step& step : trace.steps) take(step, teller.next());
}

}  // namespace beegees
