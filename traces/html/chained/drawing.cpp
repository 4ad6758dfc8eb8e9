#include "traces/html/chained/drawing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/io/text.hpp"
#include "traces/json/compose.hpp"
#include "traces/story/chained/malformed.hpp"
#include "traces/story/chained/message_wording.hpp"

namespace beegees {
namespace {

/// The block in the step's first message of this kind.
template <class Kind>
const Block* block_sent(const Trace::Step& step) {
  for (const Effect& effect : step.effects) {
    const auto* send = std::get_if<Send>(&effect);
    if (send && std::holds_alternative<Kind>(send->message)) return &block_in(send->message);
  }
  return nullptr;
}

std::vector<Drawing::Mark> marks_of(const Trace::Step& step) {
  const auto* timer = step.get<Timer>();
  if (step.is_restart) return {{"restart", "restarts"}};
  if (step.get<Forge>()) return {{"forge", "makes a Byzantine block"}};
  if (step.get<Crash>()) return {{"crash", "crashes"}};
  if (step.get<Heal>()) return {{"heal", "network heals"}};
  if (timer && timer->kind == Timer::Kind::view) return {{"timeout", "times out"}};
  std::vector<Drawing::Mark> marks;
  if (timer) marks.push_back({"wait", "leader stops waiting"});
  if (block_sent<Proposal>(step)) {
    marks.push_back({"make", "proposes"});
  } else if (block_sent<Vote>(step)) {
    marks.push_back({"accept", "votes"});
  } else if (step.get<Proposal>()) {
    marks.push_back({"refuse", "refuses"});
  }
  if (marks.empty()) marks.push_back({"quiet", "other event"});
  return marks;
}

std::optional<std::size_t> subject_of(const Trace& trace, const Trace::Step& step) {
  if (const Block* proposed = block_sent<Proposal>(step)) return trace.place_of(*proposed);
  if (const auto* forge = step.get<Forge>()) return trace.place_of(forge->block);
  if (const auto message = step.message()) return trace.place_of(block_in(*message));
  return std::nullopt;
}

/// It goes by the sketch, or else by the field that has held the vote's block or view.
bool forgets_vote(const Trace& trace, const Trace::Step& step, const Block& vote) {
  const auto loss = trace.losses.find(static_cast<std::size_t>(&step - trace.steps.data()));
  if (loss == trace.losses.end()) return false;
  const bool reports_votes = trace.traits.reported == Traits::Reported::latest_vote;
  return std::ranges::any_of(loss->second.lost, [&](const Account::Field& field) {
    const bool has_block = field.value == trace.name_of(vote);
    if (field.name.find("vote") == std::string::npos)
      return reports_votes && has_block && step.sketch.reported != vote;
    return has_block || field.value == std::to_string(vote.view());
  });
}

void draw_states(const Trace& trace, Drawing& drawing) {
  const auto add_column = [&](const char* title, bool is_optional, const auto& words_of) {
    const auto is_blank = [&](const Trace::Step& step) { return words_of(step).empty(); };
    if (is_optional && std::ranges::all_of(trace.steps, is_blank)) return;
    drawing.state_titles.emplace_back(title);
    for (std::size_t at = 0; at < trace.steps.size(); ++at)
      drawing.steps[at].state.push_back(words_of(trace.steps[at]));
  };
  using Words = std::vector<std::string>;
  const auto name = [&](const Block& block) {
    return block.is_genesis() ? Words{} : Words{trace.name_of(block)};
  };
  ReplicaSet down;
  std::map<ReplicaId, Block> voted;
  add_column("View", false, [&](const Trace::Step& step) {
    if (step.get<Crash>()) down.insert(step.replica);
    if (down.contains(step.replica)) return Words{"crashed"};
    return step.view_timer == 0 ? Words{} : Words{std::to_string(step.view_timer)};
  });
  add_column("Last vote", false, [&](const Trace::Step& step) {
    if (const Block* block = block_sent<Vote>(step)) voted[step.replica] = *block;
    if (forgets_vote(trace, step, voted[step.replica])) voted[step.replica] = {};
    return name(voted[step.replica]);
  });
  // These three only if the protocol's replicas are seen to keep them.
  add_column("Earlier", true,
             [&](auto& step) { return trace.names_of(step.sketch.earlier_votes); });
  if (trace.traits.reported == Traits::Reported::highest_qc)
    add_column("High QC", true, [&](auto& step) { return name(step.sketch.reported); });
  add_column("Lock", true, [&](auto& step) { return name(step.sketch.lock); });
  add_column("Commit", false, [&](auto& step) { return name(step.sketch.committed); });
}

/// What page/chained/ draws of a block. `votes` are steps.
std::string details_of(const Trace& trace, const Block& block,
                       const std::vector<std::size_t>& votes) {
  std::set<std::size_t> reported;
  std::vector<Message> new_views;
  for (const Report& report : block.new_views()) {
    if (report.block != block.parent()) reported.insert(trace.place_of(report.block));
    new_views.emplace_back(NewView{report});
  }
  std::ranges::stable_sort(new_views, {}, [&](auto& one) { return trace.place_of(block_in(one)); });
  const auto words = [](std::string_view text) { return json::quote(printable(text)); };
  const Defects defects = block.is_genesis() ? Defects{} : defects_of(trace, Proposal{block});
  const std::string malformed =
      list_in_words(defects) + (block.valid() ? ". Yet the rules call it valid" : "");
  const std::string card = json::object_of(
      {{"Malformed", defects.empty() ? "" : words(malformed)},
       {"Invalid", block.valid() ? "" : words(block.flaw()->reason)},
       {"QC", words(qc_in_words(trace, block.qc()))},
       {"New-views", new_views.empty() ? "" : words(mail_in_words(trace, new_views, block.view()))},
       {"Requests",
        block.batch().empty() ? "" : words(fmt::to_string(fmt::join(block.batch(), ", ")))}});
  return fmt::format(R"({{"certified":{},"reported":[{}],"votes":[{}],"card":{}}})",
                     trace.place_of(block.certified()), fmt::join(reported, ","),
                     fmt::join(votes, ","), card);
}

}  // namespace

Drawing drawing_of(const Trace& trace) {
  Drawing drawing;
  for (const auto& [block, name, made_at, voters, committers] : trace.blocks) {
    drawing.blocks.push_back({name, block.view(), block.proposer(), trace.place_of(block.parent()),
                              block.valid(), made_at});
  }
  std::unordered_map<Block, std::vector<std::size_t>> votes;
  for (std::size_t at = 0; const Trace::Step& step : trace.steps) {
    drawing.steps.push_back({.marks = marks_of(step), .block = subject_of(trace, step)});
    for (const Effect& effect : step.effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) {
        drawing.blocks[trace.place_of(commit->block)].commits.push_back(at);
        drawing.steps[at].commit = trace.name_of(commit->block);
      }
      const auto* send = std::get_if<Send>(&effect);
      if (send && std::holds_alternative<Vote>(send->message))
        votes[block_in(send->message)].push_back(at);
    }
    ++at;
  }
  draw_messages(trace, drawing);
  draw_states(trace, drawing);
  drawing.extension = {"chained", json::array_of(trace.blocks, [&](const Trace::NamedBlock& one) {
                         return details_of(trace, one.block, votes[one.block]);
                       })};
  return drawing;
}

}  // namespace beegees
