#include "traces/story/chained/stall_story.hpp"

#include <fmt/format.h>

#include "traces/story/chained/message_wording.hpp"
#include "traces/story/summary.hpp"

namespace beegees {
namespace {

/// What the leader gets in a step, what it does then, and what becomes of its mail.
std::string handling_in_words(const Trace& trace, const LeaderStall& stall, std::size_t index) {
  const Trace::Step& step = trace.steps[index];
  std::vector<std::string> deeds;
  for (const Effect& effect : step.effects) {
    const bool is_remark = std::holds_alternative<Remark>(effect);
    deeds.push_back((is_remark ? "notes that " : "") + effect_in_words(trace, effect));
  }
  std::vector<std::string> forgotten;
  const char* lack_of_change = "";
  for (const LeaderStall::Mail& mail : stall.mail) {
    if (mail.forgotten_in != index) continue;
    if (mail.step == index) {
      lack_of_change = mail.is_known ? " It has that already." : " Its state is unchanged.";
    } else {
      forgotten.push_back(message_in_words(trace, trace.steps[mail.step].message().value()));
    }
  }
  std::string words = as_sentence(event_in_words(trace, step));
  if (!deeds.empty()) words += " It " + list_in_words(deeds) + ".";
  words += lack_of_change;
  if (!forgotten.empty()) words += " That pushes out " + list_in_words(forgotten) + ".";
  return words;
}

/// Those with mail, those that push some out, and those that bear on the wait.
std::set<std::size_t> steps_to_tell(const Trace& trace, const LeaderStall& stall) {
  std::set<std::size_t> steps;
  for (const LeaderStall::Mail& mail : stall.mail)
    steps.insert({mail.step, mail.forgotten_in.value_or(mail.step)});
  for (std::size_t i = 0; i <= stall.last_step; ++i) {
    const Trace::Step& step = trace.steps[i];
    const auto* timer = step.get<Timer>();
    const bool is_meanwhile = !steps.empty() && i > *steps.begin();
    const bool is_wait = timer != nullptr && *timer == Timer{Timer::Kind::leader, stall.view};
    const auto* own = step.first_sent<NewView>();
    const bool reports = own != nullptr && own->report.view == stall.view;
    if (step.replica == stall.leader && (is_wait || reports || (is_meanwhile && !step.get<Heal>())))
      steps.insert(i);
  }
  return steps;
}

std::string distance_in_words(const Trace& trace, const LeaderStall& stall,
                              const LeaderStall::Count& count) {
  const auto& [example, senders, lacking, lacks_timer] = count;
  const std::string kind = std::holds_alternative<Vote>(example)
                               ? "votes for " + trace.name_of(block_in(example))
                               : "New-views";
  std::string words = fmt::format("It has kept {} from {}, and a quorum is {}.", kind,
                                  senders.empty() ? "nobody" : replicas_in_words(senders),
                                  trace.setup.config.quorum());
  if (stall.would_propose_on_timer || senders.size() == trace.setup.config.replicas) return words;
  if (lacking.empty()) {
    return fmt::format("{} It would not propose even if all others sent the same as replica {}.",
                       words, sender_of(example));
  }
  return fmt::format("{} It would propose if {} sent the same as replica {}{}.", words,
                     replicas_in_words(lacking), sender_of(example),
                     lacks_timer ? ", and its leader timer then fired" : "");
}

}  // namespace

std::vector<Cause> stall_in_words(const Trace& trace, const LeaderStall& stall) {
  std::vector<Cause> lines{
      {fmt::format("Replica {} leads view {} and proposes nothing. {}", stall.leader, stall.view,
                   stall.mail.empty() ? "It gets no vote and no New-view for that view."
                                      : "This is what it is given.")}};
  const std::set<std::size_t> steps = steps_to_tell(trace, stall);
  constexpr std::size_t most_steps = 24;
  for (std::size_t told = 0; const std::size_t step : steps) {
    if (told++ == most_steps) {
      lines.push_back(
          {fmt::format("It takes {} more.", count_in_words(steps.size() - most_steps, "step")),
           step});
      break;
    }
    lines.push_back({handling_in_words(trace, stall, step), step});
  }
  for (const LeaderStall::Count& count : stall.counts)
    lines.push_back({distance_in_words(trace, stall, count), stall.last_step});
  if (stall.would_propose_on_timer)
    lines.push_back(
        {"It would propose on its leader timer, which has not fired.", stall.last_step});
  lines.push_back({"Its state is then [" + state_in_words(stall.state) + "].", stall.last_step});
  return lines;
}

}  // namespace beegees
