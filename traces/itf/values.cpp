#include "traces/itf/values.hpp"

#include <fmt/format.h>

#include "traces/json/compose.hpp"

namespace beegees::itf {

using json::array_of;
using json::object_of;

std::string integer(std::uint64_t value) { return fmt::format(R"({{"#bigint":"{}"}})", value); }

std::string string(std::string_view text) { return json::quote(text); }

std::string set(std::string_view items) { return fmt::format(R"({{"#set":{}}})", items); }

std::string variant(std::string_view tag, std::string value) {
  return object_of({{"tag", string(tag)}, {"value", std::move(value)}});
}

// Apalache has neither an empty record nor a type for Quint's empty tuple.
std::string option(std::string value, Layout layout) {
  if (!value.empty()) return variant("Some", std::move(value));
  return variant("None", layout == Layout::first ? "{}" : string("U_OF_UNIT"));
}

std::string option_type(std::string_view type, Layout layout) {
  return fmt::format("None({}) | Some({})", layout == Layout::first ? "{ }" : "UNIT", type);
}

// Apalache takes COPY_OF_A1 for a value of the type A1. With a prime it is a string again.
std::string chosen_name(std::string name, Layout layout) {
  if (layout != Layout::first && name.find("_OF_") != std::string::npos) name += '\'';
  return string(name);
}

std::string Values::name(const Block& block) const {
  return chosen_name(trace.name_of(block), layout);
}

std::string Values::names(const SmallVector<Block>& blocks) const {
  return array_of(blocks, std::bind_front(&Values::name, this));
}

std::string setup_type(Layout layout) {
  return fmt::format(
      "{{ replicas: Int, byzantine: Set(Int), crashed: Set(Int), leaders: Seq(Int), gst: {} }}",
      option_type("Int", layout));
}

std::string Values::setup() const {
  const auto& [config, byzantine, crashed, gst] = trace.setup;
  const std::string leaders = config.leaders.empty()
                                  ? array_of(ReplicaSet::range(0, config.replicas), integer)
                                  : array_of(config.leaders, integer);
  return object_of({{"replicas", integer(config.replicas)},
                    {"byzantine", set(array_of(byzantine, integer))},
                    {"crashed", set(array_of(crashed, integer))},
                    {"leaders", leaders},
                    {"gst", option(gst ? integer(*gst) : "", layout)}});
}

constexpr std::string_view vote_type = "{ voter: Int, block: Str }";

std::string Values::vote(const Vote& vote) const {
  return object_of({{"voter", integer(vote.voter)}, {"block", name(vote.block)}});
}

constexpr std::string_view report_type = "{ view: Int, sender: Int, block: Str }";

std::string Values::report(const Report& report) const {
  return object_of({{"view", integer(report.view)},
                    {"sender", integer(report.sender)},
                    {"block", name(report.block)}});
}

std::string certificate_type() {
  return fmt::format("{{ block: Str, voters: Set(Int), indirectVotes: Seq({}) }}", vote_type);
}

std::string Values::certificate(const Certificate& qc) const {
  return object_of(
      {{"block", name(qc.block)},
       {"voters", set(array_of(qc.voters, integer))},
       {"indirectVotes", array_of(qc.indirect_votes, std::bind_front(&Values::vote, this))}});
}

std::string block_type() {
  return fmt::format(
      "{{ name: Str, view: Int, proposer: Int, parent: Str, qc: {}, batch: Seq(Int), "
      "newViews: Seq({}) }}",
      certificate_type(), report_type);
}

std::string Values::block(const Block& block) const {
  return object_of(
      {{"name", name(block)},
       {"view", integer(block.view())},
       {"proposer", integer(block.proposer())},
       {"parent", name(block.parent())},
       {"qc", certificate(block.qc())},
       {"batch", array_of(block.batch(), integer)},
       {"newViews", array_of(block.new_views(), std::bind_front(&Values::report, this))}});
}

std::string message_type() {
  return fmt::format(
      "Proposal(Str) | Vote({}) | NewView({{ report: {}, earlierVotes: Seq(Str), qc: {} }})",
      vote_type, report_type, certificate_type());
}

std::string Values::message(const Message& message) const {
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

std::string effect_type() {
  return fmt::format(
      "Send({{ to: Str, message: {0} }}) | SetTimer({1}) | CancelTimer({1}) | "
      "Commit({{ block: Str, requests: Seq(Int) }})",
      message_type(), "{ kind: Str, view: Int }");
}

std::string Values::effect(const Effect& effect) const {
  const auto timer = [](const Timer& held) {
    return object_of({{"kind", string(held.kind == Timer::Kind::view ? "view" : "leader")},
                      {"view", integer(held.view)}});
  };
  const auto send = [&](const Send& held) {
    const std::string to = string(held.to == Send::To::everyone ? "everyone" : "leader");
    return variant("Send", object_of({{"to", to}, {"message", message(held.message)}}));
  };
  const auto commit = [&](const Commit& held) {
    return variant("Commit", object_of({{"block", name(held.block)},
                                        {"requests", array_of(held.requests, integer)}}));
  };
  return std::visit(
      Overloaded{send, commit,
                 [&](const SetTimer& held) { return variant("SetTimer", timer(held.timer)); },
                 [&](const CancelTimer& held) { return variant("CancelTimer", timer(held.timer)); },
                 [](const Remark&) { return std::string(); }},
      effect);
}

std::string state_type() {
  return "{ view: Int, reported: Str, earlierVotes: Seq(Str), lock: Str, committed: Str, "
         "crashed: Bool }";
}

std::string Values::state(const Trace::Step& step) const {
  return object_of({{"view", integer(step.view_timer)},
                    {"reported", name(step.sketch.reported)},
                    {"earlierVotes", names(step.sketch.earlier_votes)},
                    {"lock", name(step.sketch.lock)},
                    {"committed", name(step.sketch.committed)},
                    {"crashed", step.get<Crash>() ? "true" : "false"}});
}

}  // namespace beegees::itf
