#include "traces/story/summary.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "traces/wording.hpp"

namespace beegees {
namespace {

void add_breaches(const Account& account, std::span<const ToldStep> told, bool are_causes,
                  std::vector<Cause>& causes) {
  std::vector<Account::Breach> breaches = account.conformance->breaches;
  std::erase_if(breaches, [&](const Account::Breach& one) { return one.is_cause != are_causes; });
  if (breaches.empty()) return;
  const bool is_one = breaches.size() == 1;
  causes.push_back(
      {fmt::format("{} rules break {} of the contract {}{}.", are_causes ? "Cause: the" : "The",
                   is_one ? "a clause" : count_in_words(breaches.size(), "clause"),
                   account.conformance->contract,
                   are_causes && !is_one ? ", and at least one of them is to blame" : "")});
  for (const auto& [step, replica, view, clause, statement, instance, is_cause] : breaches) {
    const View chapter = std::clamp<View>(view, 1, std::max<View>(account.views, 1));
    causes.push_back({fmt::format("In view {}, {}: \"{}\" is false{}.",
                                  step < told.size() ? told[step].view : chapter, clause, statement,
                                  instance.empty() ? "" : " of " + instance),
                      step});
  }
}

/// A restart breaks no clause itself: it loses something that a later step needs.
void add_restarts(const Account& account, const ReplicaSet& suspects, std::size_t last,
                  std::vector<Cause>& causes) {
  for (const auto& [step, loss] : account.losses) {
    if (step > last || !suspects.contains(loss.replica)) continue;
    causes.push_back(
        {fmt::format("Replica {} has restarted by then. {}", loss.replica, loss.sentence), step});
  }
}

std::string lack_of_quorum_in(const Setup& setup) {
  const std::size_t honest = setup.honest().size();
  if (honest >= setup.config.quorum()) return "";
  return fmt::format("only {} of the {} replicas {} honest, and a quorum is {}", honest,
                     setup.config.replicas, honest == 1 ? "is" : "are", setup.config.quorum());
}

}  // namespace

std::string state_in_words(std::span<const Account::Field> fields) {
  std::string words;
  for (const auto& [name, value] : fields)
    words += fmt::format("{}{}: {}", words.empty() ? "" : "; ", name, value);
  return words.empty() ? "nothing" : words;
}

std::vector<std::string> setting_in_words(const Account& account) {
  if (account.setting) return *account.setting;
  const Setup& setup = account.setup;
  std::vector<std::string> sentences{
      fmt::format("{} replicas run {}.", setup.config.replicas,
                  rules_in_words(account.heading.protocol, account.heading.mutations))};
  if (!setup.byzantine.empty()) {
    sentences.push_back(as_sentence(replicas_in_words(setup.byzantine) +
                                    (setup.byzantine.size() == 1 ? " is" : " are") + " Byzantine"));
  }
  if (!setup.crashed.empty()) {
    sentences.push_back(as_sentence(replicas_in_words(setup.crashed) + " may crash"));
  }
  if (setup.honest().size() == setup.config.replicas) sentences.emplace_back("None is faulty.");
  const char* otherwise = account.heals ? "GST comes as the network heals." : "GST never comes.";
  sentences.push_back(setup.gst ? fmt::format("GST comes with view {}.", *setup.gst) : otherwise);
  return sentences;
}

std::string correction_in_words(const Heading& heading) {
  return fmt::format(
      "The built-in rules of {} have been corrected since this file was written, so the run is "
      "told and judged as it was recorded. To try it on today's rules, name them with "
      "--protocol{}.",
      heading.protocol, heading.mutations.empty() ? "" : " and --mutate");
}

std::vector<std::string> course_in_words(const Account& account) {
  std::vector<std::string> sentences;
  const bool holds = account.first_violation() == nullptr;
  if (account.is_as_recorded) sentences.push_back(correction_in_words(account.heading));
  if (account.loop_view && account.departure.empty()) {
    sentences.push_back(fmt::format("From view {} on, this repeats forever.", *account.loop_view));
  }
  if (!account.departure.empty()) {
    sentences.push_back("The run departs from the file at " + account.departure + ".");
  }
  if (!account.death.empty() &&
      account.setup.byzantine.size() > account.setup.config.tolerated_faults())
    sentences.emplace_back(
        "The run ends there. With more than f Byzantine replicas, a death is no violation.");
  if (!account.stopped.empty()) {
    sentences.push_back(fmt::format(
        "{}: {}.", holds ? "Under these rules the attack no longer works" : "The run stops early",
        account.stopped));
  } else if (account.attack_failed()) {
    sentences.emplace_back(
        "Under these rules the attack no longer works: it runs to its end and breaks nothing.");
  }
  return sentences;
}

std::string definition_in_words(const Account::Outcome& outcome) {
  if (outcome.summary.empty()) return "";
  return fmt::format("{} says: \"{}\".", outcome.property, outcome.summary);
}

std::vector<std::string> ending_in_words(const Account& account) {
  std::vector<std::string> sentences = course_in_words(account);
  if (account.first_violation() == nullptr) sentences.emplace_back("No property is violated.");

  std::vector<Account::Outcome> outcomes = account.outcomes;
  std::ranges::stable_sort(outcomes, {}, &Account::Outcome::step);
  for (const Account::Outcome& outcome : outcomes) {
    if (outcome.verdict != Verdict::violated) continue;
    sentences.push_back(fmt::format("This violates {} in view {}: {}.", outcome.property,
                                    outcome.views, outcome.explanation));
    if (!outcome.summary.empty()) sentences.push_back("  " + definition_in_words(outcome));
  }
  return sentences;
}

std::vector<Cause> causes_in_words(const Account& account, std::span<const ToldStep> told) {
  const Setup& setup = account.setup;
  // A death needs no clause to explain it.
  const Account::Outcome* violation = account.first_violation();
  const bool is_violated = violation != nullptr && violation->property != no_crash_name;
  std::vector<Cause> causes = account.stall;
  const std::string excess = account.excess_of_faults.value_or(lack_of_quorum_in(setup));
  if (is_violated && !excess.empty()) causes.push_back({"Cause: " + excess + "."});
  if (!account.conformance) {
    if (is_violated) add_restarts(account, setup.honest(), violation->step, causes);
    return causes;
  }
  const auto& [contract, claims_violated, breaches, cut_short] = *account.conformance;
  for (const bool are_causes : {true, false}) add_breaches(account, told, are_causes, causes);
  if (!cut_short.empty()) {
    causes.push_back({fmt::format("Not every step was held to the contract: {}.", cut_short)});
  } else if (is_violated && contract.empty()) {
    causes.push_back({"The protocol has no contract, so no step is marked as the cause."});
  } else if (is_violated && breaches.empty()) {
    causes.push_back({fmt::format("No step breaks a clause of the contract {}{}.", contract,
                                  claims_violated ? ""
                                                  : ", but that makes no claim about " +
                                                        account.first_violation()->property)});
  }
  if (is_violated && !breaches.empty()) {
    add_restarts(account, {breaches.front().replica}, breaches.front().step, causes);
  } else if (is_violated) {
    add_restarts(account, setup.honest(), account.first_violation()->step, causes);
  }
  return causes;
}

}  // namespace beegees
