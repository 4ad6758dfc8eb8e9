// What the viewer shows of a run of nodes.

#include <ranges>
#include <unordered_map>

#include "traces/nodes/step_words.hpp"
#include "traces/nodes/words.hpp"

namespace beegees::nodes {
namespace {

/// The blocks that were proposed or committed. One that nobody reports proposing, as one of the
/// adversary's, is drawn where a message first names it, on what its committer has at the height
/// below. A parent that is neither proposed nor committed has no view, and is not drawn.
class BlockTree {
 public:
  BlockTree(const Trace& trace, Drawing& drawing) : trace_(trace), blocks_(drawing.blocks) {
    const std::vector<Step>& steps = trace.run.steps;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      for_each_effect<Propose>(steps[i].done(), [&](const Propose& proposal) {
        reports_.try_emplace(proposal.block, proposal, i, replica_of(i), false);
      });
    }
    std::map<std::pair<InstanceId, std::uint64_t>, std::string> logs;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      if (const auto* receive = steps[i].get<Receive>()) note_texts(receive->message, i);
      for_each_effect<Send>(steps[i].done(),
                            [&](const Send& send) { note_texts(send.message, i); });
      for_each_effect<Commit>(steps[i].done(), [&](const Commit& commit) {
        logs[{steps[i].instance, commit.height}] = commit.block;
        const auto below = logs.find({steps[i].instance, commit.height - 1});
        const std::size_t named = first_mentions_.try_emplace(commit.block, i).first->second;
        const View view = trace.origins[named].view;
        const Propose guess{
            commit.block, below == logs.end() ? std::nullopt : std::optional(below->second), view};
        const bool skips = !guess.parent && commit.height > 1;
        reports_.try_emplace(commit.block, guess, named, std::nullopt, skips);
      });
    }
    if (!reports_.empty()) blocks_.push_back({"genesis", 0, 0, 0, true, 0});
  }

  /// Adds the block and its ancestors, if they are new.
  std::size_t place_of(const std::string& name) {
    std::vector<const Report*> missing;
    for (const std::string* next = &name; next != nullptr && !places_.contains(*next);) {
      // Until it is placed, so that a loop of parents ends at genesis.
      places_[*next] = 0;
      const auto report = reports_.find(*next);
      if (report == reports_.end()) break;
      missing.push_back(&report->second);
      next = report->second.proposal.parent ? &*report->second.proposal.parent : nullptr;
    }
    for (const Report* report : missing | std::views::reverse) {
      const auto& [block, parent, view] = report->proposal;
      const std::size_t below = parent ? places_.at(*parent) : 0;
      places_[block] = blocks_.size();
      blocks_.push_back({block_in_words(block), view, report->maker, below, true, report->step});
      if (report->skips_a_height) blocks_.back().missing_parent = "an unknown block";
      if (parent && below == 0) blocks_.back().missing_parent = block_in_words(*parent);
    }
    return places_.at(name);
  }

 private:
  struct Report {
    Propose proposal;
    std::size_t step;
    std::optional<ReplicaId> maker;
    bool skips_a_height;
  };

  void note_texts(const Value& value, std::size_t step) {
    if (value.is(Value::Kind::text)) first_mentions_.try_emplace(value.text(), step);
    for (const Value& part : value.parts()) note_texts(part, step);
  }

  ReplicaId replica_of(std::size_t step) const {
    return trace_.run.cluster.replica_of(trace_.run.steps[step].instance);
  }

  const Trace& trace_;
  std::vector<Drawing::Block>& blocks_;
  std::unordered_map<std::string, Report> reports_;
  std::unordered_map<std::string, std::size_t> places_;
  std::unordered_map<std::string, std::size_t> first_mentions_;
};

std::vector<Drawing::Mark> marks_of(const Step& step, std::size_t i, const StepWords& words) {
  std::vector<Drawing::Mark> marks;
  if (words.is_first_after_gst(i)) marks.push_back({"heal", "first event after GST"});
  if (words.is_restart(i)) marks.push_back({"restart", "restarts"});
  if (step.get<Expiry>()) marks.push_back({"timeout", "times out"});
  if (has_effect<Propose>(step.done())) {
    marks.push_back({"make", "proposes"});
  } else if (has_effect<Send>(step.done())) {
    marks.push_back({"accept", "sends"});
  }
  if (step.crashes_after) marks.push_back({"crash", "crashes"});
  if (has_effect<Fail>(step.done())) marks.push_back({"crash", "fails"});
  if (marks.empty()) marks.push_back({"quiet", "other event"});
  return marks;
}

/// Three kinds of line must do for any number of labels.
std::string_view line_for(const std::string& label, std::vector<std::string>& labels) {
  constexpr std::array<std::string_view, 3> lines{"bold", "plain", "dashed"};
  if (std::ranges::count(labels, label) == 0) labels.push_back(label);
  const auto place = static_cast<std::size_t>(std::ranges::find(labels, label) - labels.begin());
  return lines[place == 0 ? 0 : 2 - place % 2];
}

}  // namespace

Drawing drawing_of(Trace& trace) {
  constexpr std::size_t room_in_a_cell = 60;
  const StepWords words(trace, room_in_a_cell);
  Drawing drawing{.state_titles = {"View", "Height", "Disk"}};
  BlockTree tree(trace, drawing);
  std::map<InstanceId, Standing> standings;
  std::vector<std::string> labels;
  for (std::size_t i = 0; const Step& step : trace.run.steps) {
    Drawing::Step drawn{marks_of(step, i, words)};
    if (const auto* receive = step.get<Receive>()) {
      const std::string label = step.caption.label.empty() ? "message" : step.caption.label;
      drawn.links.push_back(
          {label, line_for(label, labels), receive->from, trace.origins[i].sent_in});
    }
    for_each_effect<Propose>(step.done(),
                             [&](const Propose& one) { drawn.block = tree.place_of(one.block); });
    for_each_effect<Commit>(step.done(), [&](const Commit& commit) {
      drawn.block = tree.place_of(commit.block);
      drawn.commit = block_in_words(commit.block);
      if (trace.run.cluster.is_honest(step.instance))
        drawing.blocks[*drawn.block].commits.push_back(i);
    });
    Standing& standing = standings[step.instance];
    for (const Effect& effect : step.done()) standing.take(effect);
    drawn.state = {{std::to_string(standing.view())}, {std::to_string(standing.height)}, {}};
    if (!standing.disk.is(Value::Kind::null))
      drawn.state.back() = {value_in_words(standing.disk, room_in_a_cell)};
    drawing.steps.push_back(std::move(drawn));
    ++i;
  }
  for (std::size_t i = 0; i < trace.blamed.size(); ++i) {
    for (const std::string& name : trace.blamed[i])
      trace.outcomes[i].blocks.push_back(tree.place_of(name));
  }
  return drawing;
}

}  // namespace beegees::nodes
