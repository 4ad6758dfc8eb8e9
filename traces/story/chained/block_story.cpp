#include "traces/story/chained/block_story.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "traces/story/chained/malformed.hpp"
#include "traces/story/chained/message_wording.hpp"

namespace beegees {
namespace {

using Kind = Note::Kind;

Note held_new_views(const Trace& trace, const Block& block, const std::vector<Message>* heard) {
  Reports reports = block.new_views();
  std::ranges::stable_sort(reports, std::greater{}, [&](const Report& one) {
    return std::pair(one.view, trace.place_of(one.block));
  });
  std::vector<Message> held;
  held.reserve(reports.size());
  for (const Report& report : reports) held.emplace_back(NewView{report});
  std::vector<Report> received;
  for (const Message& message : heard != nullptr ? *heard : std::vector<Message>{}) {
    if (const auto* new_view = std::get_if<NewView>(&message)) received.push_back(new_view->report);
  }
  // The story by views has just listed the leader's mail.
  const bool is_its_mail = std::ranges::is_permutation(block.new_views(), received);
  return {
      is_its_mail ? Kind::detail : Kind::reason,
      fmt::format("{} holds {}.", trace.name_of(block), mail_in_words(trace, held, block.view()))};
}

/// How far the votes for `voted` have got towards the leader that makes `block`.
std::string whereabouts_of_votes(const Trace& trace, const Block& block, const Block& voted,
                                 std::span<const Message> heard) {
  ReplicaSet voters;
  ReplicaSet carriers;
  for (const Message& message : heard) {
    const auto* new_view = std::get_if<NewView>(&message);
    if (new_view != nullptr ? carries(*new_view, voted) : block_in(message) == voted)
      (new_view != nullptr ? carriers : voters).insert(sender_of(message));
  }
  const View next = voted.view() + 1;
  const std::string route =
      next != block.view() ? fmt::format("They were sent to replica {}, the leader of view {}",
                                         trace.setup.config.leader_of(next), next)
      : voters.empty()     ? "None of them has reached this leader"
                           : "They have reached this leader from " + replicas_in_words(voters);
  const bool carries_votes = trace.traits.reported == Traits::Reported::latest_vote;
  const std::string cargo =
      fmt::format("{} for {}", carries_votes ? "a vote" : "a QC", trace.name_of(voted));
  if (carriers.empty()) return fmt::format("{}. No New-view brings this leader {}.", route, cargo);
  return fmt::format("{}. Through New-views, this leader gets {} from {}.", route, cargo,
                     replicas_in_words(carriers));
}

/// A QC in a reported block, if one is higher than the block's own.
std::string higher_qc_in_reports(const Trace& trace, const Block& block) {
  Block best = block;
  for (const Report& report : block.new_views()) {
    if (report.block.certified().view() > best.certified().view()) best = report.block;
  }
  if (best == block) return "";
  return fmt::format(" The reported block {} has a higher QC, for {}, which is {} the chain of {}.",
                     trace.name_of(best), trace.name_of(best.certified()),
                     block.extends(best.certified()) ? "on" : "off", trace.name_of(block));
}

/// A block of the usual form that a replica makes and its own rules refuse may show a check that is
/// too strict, and one of another form that they accept a check that is missing.
void tell_validity(const Trace& trace, const Block& block, bool is_by_rules,
                   std::vector<Note>& notes) {
  const std::string name = trace.name_of(block);
  const std::string_view flaw = block.valid() ? "" : block.flaw()->reason;
  const Defects defects = defects_of(trace, Proposal{block});
  for (const std::string& defect : defects) {
    notes.push_back({Kind::malformed,
                     fmt::format("{} is malformed{}: {}.", name,
                                 flaw.empty() ? ", yet the rules call it valid" : "", defect)});
  }
  if (flaw.empty()) return;
  notes.push_back({Kind::reason, is_by_rules && defects.empty()
                                     ? fmt::format("{} is well-formed, yet the rules call it "
                                                   "invalid, because {}.{}",
                                                   name, flaw, higher_qc_in_reports(trace, block))
                                     : fmt::format("{} is invalid, because {}.", name, flaw)});
}

std::optional<Note> passed_over(const Trace& trace, const Block& block,
                                const Circumstances& circumstances) {
  const Block& voted = circumstances.most_recent_quorum;
  const View view = voted.view();
  if (circumstances.heard == nullptr || view >= block.view() || view <= block.certified().view()) {
    return std::nullopt;
  }
  return Note{Kind::reason,
              fmt::format("{} {} {}, which has a quorum of votes. {}", trace.name_of(block),
                          block.extends(voted) ? "has no QC for" : "abandons", trace.name_of(voted),
                          whereabouts_of_votes(trace, block, voted, *circumstances.heard))};
}

}  // namespace

Act proposal_of(const Trace& trace, const Block& block, const Circumstances& circumstances) {
  Act act{Act::Kind::proposal, "propose",
          fmt::format(" {} on {}, with {}{}", trace.name_of(block), trace.name_of(block.parent()),
                      qc_in_words(trace, block.qc()),
                      circumstances.is_lost ? ", but nobody gets it" : "")};
  act.view = block.view();
  if (!block.new_views().empty())
    act.notes.push_back(held_new_views(trace, block, circumstances.heard));
  if (circumstances.has_requests && !block.batch().empty()) {
    std::vector<std::string> requests;
    for (const RequestId request : block.batch()) requests.push_back(std::to_string(request));
    act.notes.push_back(
        {Kind::reason, fmt::format("{} holds request{} {}.", trace.name_of(block),
                                   requests.size() == 1 ? "" : "s", list_in_words(requests))});
  }
  tell_validity(trace, block, circumstances.heard != nullptr, act.notes);
  if (auto note = passed_over(trace, block, circumstances)) act.notes.push_back(*std::move(note));
  return act;
}

}  // namespace beegees
