#include "traces/nodes/trace.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/nodes/step_words.hpp"
#include "traces/nodes/words.hpp"
#include "traces/story/summary.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {
namespace {

constexpr std::size_t room_in_a_step = 2000;

/// A node may elect its own leaders, or have no views.
bool follows_list_of_leaders(const Run& run) {
  bool has_views = false;
  bool follows = true;
  for (const Step& step : run.steps) {
    has_views = has_views || has_effect<Enter>(step.effects);
    for_each_effect<Propose>(step.effects, [&](const Propose& proposal) {
      const ReplicaId leader = run.cluster.setup.config.leader_of(proposal.view);
      follows = follows && leader == run.cluster.replica_of(step.instance);
    });
  }
  return has_views && follows;
}

std::map<std::size_t, Account::Loss> losses_in(const Trace& trace) {
  const StepWords words(trace, 200);
  std::map<std::size_t, Account::Loss> losses;
  std::map<InstanceId, std::vector<std::string>> unstored;
  for (std::size_t i = 0; i < trace.run.steps.size(); ++i) {
    const Step& step = trace.run.steps[i];
    std::vector<std::string>& sent = unstored[step.instance];
    if (words.is_restart(i) && trace.run.cluster.is_honest(step.instance)) {
      constexpr std::size_t most = 3;
      const auto last = std::span(sent).last(std::min(sent.size(), most));
      losses[i] = {step.instance, sent.empty()
                                      ? "It has sent nothing since it last stored its state."
                                      : "After it last stored its state, and before it "
                                        "crashes, it " +
                                            list_in_words(last) + "."};
      sent.clear();
    }
    for (const Effect& effect : step.done()) {
      if (std::holds_alternative<Store>(effect)) sent.clear();
      if (std::holds_alternative<Send>(effect)) sent.push_back(words.effect(i, effect));
    }
  }
  return losses;
}

}  // namespace

Trace::Trace(Recording recording)
    : hello(std::move(recording.hello)), run(std::move(recording.run)), origins(origins_of(run)) {
  heading = std::move(recording.heading);
  setup = run.cluster.setup;
  for (const Origin& origin : origins) views = std::max(views, origin.view);
  has_leaders = follows_list_of_leaders(run);
  losses = losses_in(*this);

  const std::vector<std::uint64_t>& weights = run.cluster.weights;
  std::vector<std::string> sentences = setting_in_words(*this);
  if (run.gst) sentences.back() = fmt::format("GST comes at {}.", time_in_words(*run.gst));
  if (std::ranges::adjacent_find(weights, std::not_equal_to{}) != weights.end()) {
    sentences.insert(sentences.begin() + 1,
                     fmt::format("Their stakes are {}.", fmt::join(weights, ", ")));
  }
  setting = std::move(sentences);
  excess_of_faults = run.cluster.can_be_faulty(run.cluster.everyone() - setup.honest())
                         ? ""
                         : "the faulty replicas hold a third of the stake, or more";
}

std::vector<ToldStep> Trace::told_steps() const {
  const StepWords words(*this, room_in_a_step);
  std::vector<ToldStep> told;
  View view = 1;
  std::map<InstanceId, Standing> standings;
  for (std::size_t i = 0; const Step& step : run.steps) {
    view = std::max(view, origins[i].view);
    std::vector<Note> notes;
    const auto add = [&](Note::Kind kind, const std::string& deed) {
      notes.push_back({kind, "It " + deed + "."});
    };
    if (words.is_first_after_gst(i))
      notes.push_back({Note::Kind::reason, std::string(gst_in_words)});
    Standing& standing = standings[step.instance];
    for (const Effect& effect : step.done()) {
      standing.take(effect);
      add(Note::Kind::detail, words.effect(i, effect));
      if (const auto* fail = std::get_if<Fail>(&effect)) {
        for (const std::string& line : fail->last_lines)
          notes.push_back({Note::Kind::reason, "| " + line});
      }
    }
    if (const auto crash = words.crash(i)) add(Note::Kind::reason, *crash);
    if (has_effect<Store>(step.done()) || words.is_restart(i))
      notes.push_back(
          {Note::Kind::state, "disk: " + value_in_words(standing.disk, room_in_a_step)});
    const std::string time = run.is_after_gst(step) ? ", at " + time_in_words(step.time) : "";
    told.push_back({run.cluster.replica_of(step.instance), view,
                    as_sentence(words.instance(step.instance) + " " + words.event(i) + time),
                    std::move(notes)});
    ++i;
  }
  return told;
}

}  // namespace beegees::nodes
