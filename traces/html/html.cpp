// The page is the viewer in page/, with the run inside it as JSON. page/types.d.ts has its types.

#include "traces/html/html.hpp"

#include <ranges>
#include <set>

#include <boost/algorithm/string/replace.hpp>

#include "traces/io/text.hpp"
#include "traces/json/compose.hpp"
#include "traces/story/summary.hpp"

namespace beegees {
namespace {

using json::array_of;
using json::object_of;

constexpr std::string_view empty_page =
#include "traces/html/page.inc"
    ;

constexpr auto number = [](std::integral auto value) { return std::to_string(value); };

std::string number_or_null(const auto& optional) { return optional ? number(*optional) : "null"; }

std::string text(std::string_view words) { return json::quote(printable(words)); }

/// As text, since JavaScript's numbers are too short for it.
std::string request_text(RequestId request) { return text(number(request)); }

std::string place(const Trace& trace, const Block& block) { return number(trace.place_of(block)); }

std::string block_data(const Trace& trace, const Trace::NamedBlock& named) {
  const Block& block = named.block;
  const auto vote = [&](const Vote& cast) {
    return object_of({{"replica", number(cast.voter)}, {"block", place(trace, cast.block)}});
  };
  const auto report = [&](const Report& sent) {
    return object_of({{"replica", number(sent.sender)},
                      {"block", place(trace, sent.block)},
                      {"view", number(sent.view)}});
  };
  return object_of({{"name", text(named.name)},
                    {"view", number(block.view())},
                    {"proposer", number(block.proposer())},
                    {"parent", place(trace, block.parent())},
                    {"certified", place(trace, block.certified())},
                    {"qcVoters", array_of(block.qc().voters, number)},
                    {"indirectVotes", array_of(block.qc().indirect_votes, vote)},
                    {"reports", array_of(block.new_views(), report)},
                    {"batch", array_of(block.batch(), request_text)},
                    {"flaw", block.valid() ? "null" : text(block.flaw()->reason)},
                    {"made", block.is_genesis() ? "-1" : number(named.made_at)}});
}

std::string_view kind_of(const Proposal& /*proposal*/) { return "proposal"; }
std::string_view kind_of(const Vote& /*vote*/) { return "vote"; }
std::string_view kind_of(const NewView& /*new_view*/) { return "new-view"; }
std::string_view kind_of(const Start& /*start*/) { return "start"; }
std::string_view kind_of(const Request& /*request*/) { return "request"; }
std::string_view kind_of(const Crash& /*crash*/) { return "crash"; }
std::string_view kind_of(const Trace::Restart& /*restart*/) { return "restart"; }
std::string_view kind_of(const Heal& /*heal*/) { return "heal"; }
std::string_view kind_of(const Forge& /*forge*/) { return "forge"; }
std::string_view kind_of(const Timer& timer) {
  return timer.kind == Timer::Kind::view ? "timeout" : "leader-timeout";
}
constexpr auto kind_text = [](const auto& held) { return text(kind_of(held)); };

std::string message_data(const Trace& trace, const Message& message, std::string to = {}) {
  const View view = view_of(message);
  return object_of({{"kind", std::visit(kind_text, message)},
                    {"sender", number(sender_of(message))},
                    {"block", place(trace, block_in(message))},
                    {"view", number(view)},
                    {"leader", to.empty() ? "" : number(trace.setup.config.leader_of(view))},
                    {"to", std::move(to)}});
}

/// An array of those of the step's effects that are an `E`.
template <class E>
std::string effects_data(const Trace::Step& step, const auto& write) {
  std::vector<std::string> items;
  for (const Effect& effect : step.effects) {
    if (const auto* held = std::get_if<E>(&effect)) items.push_back(write(*held));
  }
  return array_of(items, std::identity{});
}

std::string state_data(const Trace& trace, const Trace::Step& step) {
  return object_of({{"view", number(step.view_timer)},
                    {"reported", place(trace, step.sketch.reported)},
                    {"earlierVotes",
                     array_of(step.sketch.earlier_votes, std::bind_front(place, std::cref(trace)))},
                    {"lock", place(trace, step.sketch.lock)}});
}

std::string note_data(const Note& note) {
  constexpr std::array kinds{"reason", "detail", "state", "malformed", "breach"};
  return object_of(
      {{"kind", text(kinds.at(static_cast<std::size_t>(note.kind)))}, {"text", text(note.text)}});
}

std::string cause_data(const Cause& cause) {
  return object_of({{"text", text(cause.text)}, {"step", number_or_null(cause.step)}});
}

std::string step_data(const Trace& trace, std::size_t index, const ToldStep& told) {
  const Trace::Step& step = trace.steps[index];
  const std::optional<Message> message = step.message();
  const auto* forge = step.get<Forge>();
  const auto send = [&](const Send& sent) {
    if (sent.to == Send::To::everyone) return message_data(trace, sent.message, "null");
    const ReplicaId leader = trace.setup.config.leader_of(view_of(sent.message));
    return message_data(trace, sent.message, number(leader));
  };
  const auto commit = [&](const Commit& made) { return place(trace, made.block); };
  return object_of({{"kind", step.visit(kind_text)},
                    {"replica", number(step.replica)},
                    {"view", number(told.view)},
                    {"message", message ? message_data(trace, *message) : ""},
                    {"block", forge != nullptr ? place(trace, forge->block) : ""},
                    {"sends", effects_data<Send>(step, send)},
                    {"commits", effects_data<Commit>(step, commit)},
                    {"holdsBack", told.holds_back ? "true" : ""},
                    {"headline", text(told.headline)},
                    {"notes", array_of(told.notes, note_data)},
                    {"state", forge != nullptr ? "" : state_data(trace, step)}});
}

std::string verdict_data(const Account::Outcome& outcome) {
  const bool violated = outcome.verdict == Verdict::violated;
  return object_of({{"name", text(outcome.property)},
                    {"verdict", text(name_of(outcome.verdict))},
                    {"view", number(outcome.views)},
                    {"explanation", text(outcome.explanation)},
                    {"blamed", array_of(outcome.blocks, number)},
                    {"step", violated ? number(outcome.step) : "null"}});
}

std::string run_data(const Trace& trace) {
  const Setup& setup = trace.setup;
  const std::vector<ToldStep> transcript = trace.told_steps();
  std::set<View> views;
  for (const ToldStep& entry : transcript) views.insert(entry.view);
  for (const Trace::NamedBlock& named : trace.blocks) views.insert(named.block.view());
  views.erase(0);

  const auto indices = [](const auto& items) { return std::views::iota(0UL, items.size()); };
  const auto view = [&](View at) {
    return object_of({{"view", number(at)}, {"leader", number(setup.config.leader_of(at))}});
  };
  const auto block = [&](const Trace::NamedBlock& named) { return block_data(trace, named); };
  const auto step = [&](std::size_t at) { return "\n" + step_data(trace, at, transcript[at]); };
  return object_of(
      {{"protocol", text(trace.heading.protocol)},
       {"mutations", array_of(trace.heading.mutations, text)},
       {"description",
        text(trace.heading.description +
             (trace.is_as_recorded ? " " + correction_in_words(trace.heading) : ""))},
       {"departure", text(trace.departure)},
       {"stopped", text(trace.stopped)},
       {"replicas", number(setup.config.replicas)},
       {"byzantine", array_of(setup.byzantine, number)},
       {"crashed", array_of(setup.crashed, number)},
       {"gst", number_or_null(setup.gst)},
       {"loop", number_or_null(trace.loop_view)},
       {"reported",
        text(trace.traits.reported == Traits::Reported::highest_qc ? "highest QC" : "latest vote")},
       {"views", array_of(views, view)},
       {"verdicts", array_of(trace.outcomes, verdict_data)},
       {"causes", array_of(causes_in_words(trace), cause_data)},
       {"blocks", array_of(trace.blocks, block)},
       {"steps", array_of(indices(trace.steps), step)}});
}

}  // namespace

std::string write_html(const Trace& trace) {
  // Inside a script element, only "<" can start something that the HTML parser acts on.
  const std::string data = boost::algorithm::replace_all_copy(run_data(trace), "<", "\\u003c");
  return boost::algorithm::replace_first_copy(std::string(empty_page), "{{run}}", data);
}

}  // namespace beegees
