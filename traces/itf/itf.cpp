// A state holds what its event did, and never the history: the file grows with the run, and not
// with its square.

#include "traces/itf/itf.hpp"

#include <map>

#include <fmt/format.h>

#include "traces/json/compose.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace itf {
namespace {

using json::array_of;
using json::object_of;
using json::quote;

std::string integer(std::uint64_t value) { return fmt::format(R"({{"#bigint":"{}"}})", value); }

/// `items` is a JSON array.
std::string set(std::string_view items) { return fmt::format(R"({{"#set":{}}})", items); }

std::string variant(std::string_view tag, std::string value) {
  return object_of({{"tag", quote(tag)}, {"value", std::move(value)}});
}

/// An action's name and its arguments, of which those that it does not have are empty.
struct NamedAction {
  std::string_view name;
  std::string setup{};
  std::string replica{};
  std::string message{};
  std::string view{};
  std::string request{};
};

/// The value, or the type, of each variable.
struct Variables {
  std::string action{};
  std::string picks{};
  std::string made{};
  std::string effects{};
  std::string replicas{};
  std::string violated{};

  std::string object(std::string meta = {}) const {
    return object_of({{"#meta", std::move(meta)},
                      {"mbt::actionTaken", action},
                      {"mbt::nondetPicks", picks},
                      {"made", made},
                      {"effects", effects},
                      {"replicas", replicas},
                      {"violated", violated}});
  }
};

constexpr std::string_view variable_names =
    R"(["mbt::actionTaken","mbt::nondetPicks","made","effects","replicas","violated"])";

/// What `None` holds.
struct Unit {
  std::string_view type;
  std::string_view value;
};

Unit unit_of(Layout layout) {
  if (layout == Layout::first) return {"{ }", "{}"};
  if (layout == Layout::second) return {"UNIT", R"("U_OF_UNIT")"};
  return {"{ tag: Str }", R"({"tag":"UNIT"})"};
}

/// In Apalache's syntax.
std::string variable_types(Layout layout) {
  const auto option = [&](std::string_view type) {
    return fmt::format("None({}) | Some({})", unit_of(layout).type, type);
  };
  const std::string setup = fmt::format(
      "{{ replicas: Int, byzantine: Set(Int), crashed: Set(Int), leaders: Seq(Int), gst: {} }}",
      option("Int"));
  const std::string vote = "{ voter: Int, block: Str }";
  const std::string report = "{ view: Int, sender: Int, block: Str }";
  const std::string qc =
      fmt::format("{{ block: Str, voters: Set(Int), indirectVotes: Seq({}) }}", vote);
  const std::string block = fmt::format(
      "{{ name: Str, view: Int, proposer: Int, parent: Str, qc: {}, batch: Seq(Int), "
      "newViews: Seq({}) }}",
      qc, report);
  const std::string message = fmt::format(
      "Proposal(Str) | Vote({}) | NewView({{ report: {}, earlierVotes: Seq(Str), qc: {} }})", vote,
      report, qc);
  const std::string effect = fmt::format(
      "Send({{ to: Str, message: {0} }}) | SetTimer({1}) | CancelTimer({1}) | "
      "Commit({{ block: Str, requests: Seq(Int) }})",
      message, "{ kind: Str, view: Int }");
  const std::string picks =
      fmt::format("{{ setup: {0}, replica: {2}, message: {1}, view: {2}, request: {2} }}",
                  option(setup), option(message), option("Int"));
  const Variables types{
      .action = quote("Str"),
      .picks = quote(picks),
      .made = quote(fmt::format("Seq({})", block)),
      .effects = quote(fmt::format("Seq({})", effect)),
      .replicas = quote("Int -> { view: Int, reported: Str, earlierVotes: Seq(Str), lock: Str, "
                        "committed: Str, crashed: Bool }"),
      .violated = quote("Set(Str)")};
  return types.object();
}

/// Writes the states in order, each from the one before, and blocks by name.
class Writer {
 public:
  Writer(const Trace& trace, Layout layout) : trace_(trace), layout_(layout) {
    for (const ReplicaId id : trace.setup.running()) replicas_[id] = replica_after({});
  }

  std::string write() && {
    const Heading& heading = trace_.heading;
    const std::string meta =
        object_of({{"format", quote("ITF")},
                   {"source", quote(rules_in_words(heading.protocol, heading.mutations))},
                   {"description", quote(heading.description)},
                   {"layout", quote(fmt::format("beegees-itf/{}", static_cast<int>(layout_)))},
                   {"varTypes", variable_types(layout_)}});
    std::string text = fmt::format("{{\"#meta\":{},\n\"vars\":{},\n", meta, variable_names);
    if (trace_.loop_start) text += fmt::format("\"loop\":{},\n", *trace_.loop_start + 1);
    text += "\"states\":[\n" + state(0, {"init", setup()}, {}, {});
    for (std::size_t step = 0; step < trace_.steps.size(); ++step)
      text += ",\n" + state_after(step);
    return text += "\n]}\n";
  }

 private:
  std::string state_after(std::size_t index) {
    const Trace::Step& step = trace_.steps[index];
    if (!step.get<Forge>()) replicas_[step.replica] = replica_after(step);
    std::vector<std::string> made;
    while (next_block_ < trace_.blocks.size() && trace_.blocks[next_block_].made_at <= index)
      made.push_back(block(trace_.blocks[next_block_++].block));
    std::vector<std::string> effects;
    for (const Effect& held : step.effects) {
      if (std::string value = effect(held); !value.empty()) effects.push_back(std::move(value));
    }
    return state(index + 1, action_of(step), made, effects);
  }

  std::string state(std::size_t steps_done, const NamedAction& action,
                    const std::vector<std::string>& made,
                    const std::vector<std::string>& effects) const {
    std::vector<std::string> violated;
    for (const Account::Outcome& outcome : trace_.outcomes) {
      if (outcome.verdict == Verdict::violated && outcome.step < steps_done) {
        violated.push_back(chosen_name(outcome.property));
      }
    }
    const auto entry = [](const auto& replica) {
      return fmt::format("[{},{}]", integer(replica.first), replica.second);
    };
    const std::string picks = object_of({{"setup", option(action.setup)},
                                         {"replica", option(action.replica)},
                                         {"message", option(action.message)},
                                         {"view", option(action.view)},
                                         {"request", option(action.request)}});
    const Variables variables{.action = quote(action.name),
                              .picks = picks,
                              .made = array_of(made, std::identity{}),
                              .effects = array_of(effects, std::identity{}),
                              .replicas = object_of({{"#map", array_of(replicas_, entry)}}),
                              .violated = set(array_of(violated, std::identity{}))};
    return variables.object(object_of({{"index", std::to_string(steps_done)}}));
  }

  NamedAction action_of(const Trace::Step& step) const {
    const auto timeout = [](const Timer& timer) {
      return timer.kind == Timer::Kind::view ? "viewTimeout" : "leaderTimeout";
    };
    NamedAction action{step.visit(Overloaded{
        timeout, [](const Start&) { return "start"; },
        [](const Proposal&) { return "receiveProposal"; },
        [](const Vote&) { return "receiveVote"; }, [](const NewView&) { return "receiveNewView"; },
        [](const Request&) { return "receiveRequest"; }, [](const Crash&) { return "crash"; },
        [](const Trace::Restart&) { return "restart"; }, [](const Heal&) { return "heal"; },
        [](const Forge&) { return "forge"; }})};
    action.replica = integer(step.replica);
    if (const auto arrival = step.message()) action.message = message(*arrival);
    if (const auto* timer = step.get<Timer>()) action.view = integer(timer->view);
    if (const auto* request = step.get<Request>()) action.request = integer(request->id);
    return action;
  }

  /// An empty `value` is `None`.
  std::string option(const std::string& value) const {
    if (!value.empty()) return variant("Some", value);
    return variant("None", std::string(unit_of(layout_).value));
  }

  /// Apalache takes a user's name COPY_OF_A1 for a value of the type A1. With a prime it is a
  /// string again.
  std::string chosen_name(std::string name) const {
    if (layout_ != Layout::first && name.find("_OF_") != std::string::npos) name += '\'';
    return quote(name);
  }

  std::string name(const Block& block) const { return chosen_name(trace_.name_of(block)); }

  std::string names(const SmallVector<Block>& blocks) const {
    return array_of(blocks, std::bind_front(&Writer::name, this));
  }

  std::string setup() const {
    const auto& [config, byzantine, crashed, gst] = trace_.setup;
    const std::string leaders = config.leaders.empty()
                                    ? array_of(ReplicaSet::range(0, config.replicas), integer)
                                    : array_of(config.leaders, integer);
    return object_of({{"replicas", integer(config.replicas)},
                      {"byzantine", set(array_of(byzantine, integer))},
                      {"crashed", set(array_of(crashed, integer))},
                      {"leaders", leaders},
                      {"gst", option(gst ? integer(*gst) : "")}});
  }

  std::string vote(const Vote& vote) const {
    return object_of({{"voter", integer(vote.voter)}, {"block", name(vote.block)}});
  }

  std::string report(const Report& report) const {
    return object_of({{"view", integer(report.view)},
                      {"sender", integer(report.sender)},
                      {"block", name(report.block)}});
  }

  std::string certificate(const Certificate& qc) const {
    return object_of(
        {{"block", name(qc.block)},
         {"voters", set(array_of(qc.voters, integer))},
         {"indirectVotes", array_of(qc.indirect_votes, std::bind_front(&Writer::vote, this))}});
  }

  std::string block(const Block& block) const {
    return object_of(
        {{"name", name(block)},
         {"view", integer(block.view())},
         {"proposer", integer(block.proposer())},
         {"parent", name(block.parent())},
         {"qc", certificate(block.qc())},
         {"batch", array_of(block.batch(), integer)},
         {"newViews", array_of(block.new_views(), std::bind_front(&Writer::report, this))}});
  }

  std::string message(const Message& message) const {
    const auto new_view = [&](const NewView& sent) {
      return variant("NewView", object_of({{"report", report(sent.report)},
                                           {"earlierVotes", names(sent.earlier_votes)},
                                           {"qc", certificate(sent.qc)}}));
    };
    return std::visit(
        Overloaded{[&](const Proposal& sent) { return variant("Proposal", name(sent.block)); },
                   [&](const Vote& sent) { return variant("Vote", vote(sent)); }, new_view},
        message);
  }

  /// Empty for a remark, which is no part of a replica's behaviour.
  std::string effect(const Effect& effect) const {
    const auto timer = [](const Timer& held) {
      return object_of({{"kind", quote(held.kind == Timer::Kind::view ? "view" : "leader")},
                        {"view", integer(held.view)}});
    };
    const auto send = [&](const Send& held) {
      const std::string to = quote(held.to == Send::To::everyone ? "everyone" : "leader");
      return variant("Send", object_of({{"to", to}, {"message", message(held.message)}}));
    };
    const auto commit = [&](const Commit& held) {
      return variant("Commit", object_of({{"block", name(held.block)},
                                          {"requests", array_of(held.requests, integer)}}));
    };
    return std::visit(
        Overloaded{
            send, commit,
            [&](const SetTimer& held) { return variant("SetTimer", timer(held.timer)); },
            [&](const CancelTimer& held) { return variant("CancelTimer", timer(held.timer)); },
            [](const Remark&) { return std::string(); }},
        effect);
  }

  std::string replica_after(const Trace::Step& step) const {
    return object_of({{"view", integer(step.view_timer)},
                      {"reported", name(step.sketch.reported)},
                      {"earlierVotes", names(step.sketch.earlier_votes)},
                      {"lock", name(step.sketch.lock)},
                      {"committed", name(step.sketch.committed)},
                      {"crashed", step.get<Crash>() ? "true" : "false"}});
  }

  const Trace& trace_;
  Layout layout_;
  std::map<ReplicaId, std::string> replicas_;
  std::size_t next_block_ = 1;
};

}  // namespace
}  // namespace itf

std::string write_itf(const Trace& trace, itf::Layout layout) {
  return itf::Writer(trace, layout).write();
}

}  // namespace beegees
