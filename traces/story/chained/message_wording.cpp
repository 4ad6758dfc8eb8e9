#include "traces/story/chained/message_wording.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace beegees {
namespace {

std::string timer_in_words(const Timer& timer) {
  return fmt::format("its {} timer for view {}",
                     timer.kind == Timer::Kind::view ? "view" : "leader's", timer.view);
}

/// Votes for one block, or New-views for one view with one report, that come one after another.
struct MailRun {
  bool is_vote;
  View view;
  Block block;
  bool is_repeat;
  ReplicaSet senders{};

  bool is_of_the_kind_of(const MailRun& other) const {
    return is_vote == other.is_vote && (is_vote || view == other.view);
  }
};

std::vector<MailRun> runs_in(std::span<const Message> mail) {
  std::vector<MailRun> runs;
  for (auto message = mail.begin(); message != mail.end(); ++message) {
    const MailRun run{std::holds_alternative<Vote>(*message), view_of(*message), block_in(*message),
                      std::find(mail.begin(), message, *message) != message};
    const ReplicaId sender = sender_of(*message);
    const bool goes_on = !runs.empty() && runs.back().is_of_the_kind_of(run) &&
                         runs.back().block == run.block && runs.back().is_repeat == run.is_repeat &&
                         !runs.back().senders.contains(sender);
    if (!goes_on) runs.push_back(run);
    runs.back().senders.insert(sender);
  }
  return runs;
}

/// The runs are all of one kind.
std::string runs_in_words(const Trace& trace, std::span<const MailRun> runs, View usual_view) {
  std::vector<std::string> blocks;
  for (const MailRun& run : runs) {
    blocks.push_back(fmt::format("{} (from {}{})", trace.name_of(run.block),
                                 ids_in_words(run.senders), run.is_repeat ? " again" : ""));
  }
  const MailRun& first = runs.front();
  const bool is_one = runs.size() == 1 && first.senders.size() == 1;
  if (first.is_vote) return (is_one ? "a vote for " : "votes for ") + list_in_words(blocks);
  return fmt::format("{}{} that report{} {}", is_one ? "a New-view" : "New-views",
                     first.view == usual_view ? "" : fmt::format(" for view {}", first.view),
                     is_one ? "s" : "", list_in_words(blocks));
}

std::string sending_in_words(const Trace& trace, const Message& message) {
  return std::visit(
      Overloaded{[&](const Proposal& sent) { return "proposes " + trace.name_of(sent.block); },
                 [&](const Vote& sent) { return "votes for " + trace.name_of(sent.block); },
                 [&](const NewView& sent) { return "sends a " + new_view_in_words(trace, sent); }},
      message);
}

}  // namespace

std::string qc_in_words(const Trace& trace, const Certificate& qc) {
  std::string words = "a QC for " + trace.name_of(qc.block);
  if (qc.block.is_genesis() && qc.indirect_votes.empty()) return words;
  if (qc.voters.empty() && qc.indirect_votes.empty()) return words + " that nobody signed";
  if (!qc.voters.empty()) words += " from " + ids_in_words(qc.voters);
  if (qc.indirect_votes.empty()) return words;
  const std::vector<Message> others(qc.indirect_votes.begin(), qc.indirect_votes.end());
  return fmt::format("{} that {}counts {}", words, qc.voters.empty() ? "" : "also ",
                     mail_in_words(trace, others, 0));
}

std::string new_view_in_words(const Trace& trace, const NewView& new_view) {
  std::string content = "reporting " + trace.name_of(new_view.report.block);
  if (!new_view.qc.block.is_genesis() || !new_view.qc.indirect_votes.empty())
    content += ", with " + qc_in_words(trace, new_view.qc);
  const std::vector<std::string> names = trace.names_of(new_view.earlier_votes);
  if (!names.empty()) {
    content += fmt::format(", with {} for {}", names.size() == 1 ? "a vote" : "votes",
                           list_in_words(names));
  }
  return fmt::format("New-view for view {} ({})", new_view.report.view, content);
}

std::string message_in_words(const Trace& trace, const Message& message) {
  return std::visit(
      Overloaded{
          [&](const Proposal& proposal) { return "the proposal " + trace.name_of(proposal.block); },
          [&](const Vote& vote) {
            return fmt::format("{}'s vote for {}", vote.voter, trace.name_of(vote.block));
          },
          [&](const NewView& new_view) {
            return fmt::format("{}'s {}", new_view.report.sender,
                               new_view_in_words(trace, new_view));
          }},
      message);
}

std::string mail_in_words(const Trace& trace, std::span<const Message> mail, View view) {
  const std::vector<MailRun> runs = runs_in(mail);
  std::string words;
  for (auto first = runs.begin(), last = first; first != runs.end(); first = last) {
    while (last != runs.end() && last->is_of_the_kind_of(*first)) ++last;
    words += (words.empty() ? "" : ", followed by ") + runs_in_words(trace, {first, last}, view);
  }
  return words;
}

std::string event_in_words(const Trace& trace, const Trace::Step& step) {
  const std::string what = step.visit(
      Overloaded{[](const Start&) { return std::string("starts"); },
                 [](const Crash&) { return std::string("crashes"); },
                 [](const Trace::Restart&) { return std::string("restarts"); },
                 [](const Heal&) { return std::string("sees the network heal"); },
                 [](const Request& request) { return fmt::format("gets request {}", request.id); },
                 [&](const Forge& forge) { return "makes " + trace.name_of(forge.block); },
                 [&](const Message& message) { return "gets " + message_in_words(trace, message); },
                 [](const Timer& timer) {
                   if (timer.kind == Timer::Kind::view) {
                     return fmt::format("times out in view {}", timer.view);
                   }
                   return fmt::format("stops waiting for New-views for view {}", timer.view);
                 }});
  return fmt::format("replica {} {}", step.replica, what);
}

std::string effect_in_words(const Trace& trace, const Effect& effect) {
  return std::visit(
      Overloaded{
          [&](const Send& send) { return sending_in_words(trace, send.message); },
          [](const SetTimer& set) { return "sets " + timer_in_words(set.timer); },
          [](const CancelTimer& cancel) { return "cancels " + timer_in_words(cancel.timer); },
          [&](const Commit& commit) { return "commits " + trace.name_of(commit.block); },
          [](const Remark& remark) { return std::string(remark.text); }},
      effect);
}

}  // namespace beegees
