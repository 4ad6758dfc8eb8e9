#include <fmt/format.h>

#include "traces/formats/common.hpp"
#include "traces/limits.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace formats {
namespace {

using json::Value;

class TraceReader {
 public:
  Trace read(const Value& root) && {
    require_format(root, trace_format);
    root.allow_keys({"format", "version", "release", "description", "protocol", "mutations",
                     "violates", "replicas", "byzantine", "crashed", "gst", "leaders",
                     "loop_from_event", "blocks", "events"});
    trace_.heading = read_heading(root);
    trace_.setup = read_setup(root);
    for (const Value& leader : items_under(root, "leaders")) {
      trace_.setup.config.leaders.push_back(replica(leader));
    }
    for (const Value& value : items_under(root, "blocks")) add_block(value);
    for (const Value& value : root.at("events").items()) trace_.steps.push_back(step(value));
    if (const auto loop = root.find("loop_from_event")) {
      trace_.loop_start = loop->number(1, trace_.steps.size()) - 1;
    }
    return std::move(trace_);
  }

 private:
  ReplicaId replica(const Value& value) const { return read_replica(value, trace_.setup); }

  /// Anyone can sign under an id that no replica has.
  ReplicaId signer(const Value& value) const {
    return value.number() < max_replicas ? static_cast<ReplicaId>(value.number()) : replica(value);
  }

  // After GST every view is judged, so none can be skipped.
  View view(const Value& value, View least = 1) const {
    if (trace_.setup.gst) return read_view(value, least);
    return static_cast<View>(value.number(least, max_view_without_gst));
  }

  Block block(const Value& name) const { return trace_.blocks[names_.find(name)].block; }

  static Batch requests(const Value& object, std::string_view key) {
    Batch batch;
    for (const Value& request : items_under(object, key)) batch.push_back(request.number());
    return batch;
  }

  Vote vote(const Value& value) const {
    return {signer(value.at("from")), block(value.at("block"))};
  }

  Report report(const Value& value) const {
    return {view(value.at("view"), 0), signer(value.at("from")), block(value.at("block"))};
  }

  Certificate certificate(const Value& value) const {
    value.allow_keys({"block", "voters", "indirect_votes"});
    Certificate qc{block(value.at("block"))};
    if (const auto voters = value.find("voters"))
      qc.voters = read_replica_set(*voters, {.config = {max_replicas}});
    for (const Value& item : items_under(value, "indirect_votes")) {
      item.allow_keys({"from", "block"});
      qc.indirect_votes.push_back(vote(item));
    }
    return qc;
  }

  void add_block(const Value& value) {
    value.allow_keys({"name", "view", "proposer", "parent", "qc", "batch", "new_views"});
    BlockContent content{.view = view(value.at("view")),
                         .proposer = replica(value.at("proposer")),
                         .parent = block(value.at("parent")),
                         .qc = certificate(value.at("qc")),
                         .batch = requests(value, "batch")};
    for (const Value& item : items_under(value, "new_views")) {
      item.allow_keys({"from", "view", "block"});
      content.new_views.push_back(report(item));
    }
    if (++blocks_in_view_[content.view] > max_blocks_per_view) {
      value.fail(fmt::format("more blocks in one view than the limit of {}", max_blocks_per_view));
    }
    trace_.add({Block(std::move(content), std::nullopt), names_.define(value.at("name"))});
  }

  Message message(const Value& value) const {
    const auto type = read_choice(value.at("type"), "message", {"proposal", "vote", "new-view"});
    if (type == "proposal") {
      value.allow_keys({"type", "block"});
      return Proposal{block(value.at("block"))};
    }
    if (type == "vote") {
      value.allow_keys({"type", "from", "block"});
      return vote(value);
    }
    value.allow_keys({"type", "from", "view", "block", "earlier_votes", "qc"});
    NewView new_view{report(value)};
    for (const Value& name : items_under(value, "earlier_votes")) {
      new_view.earlier_votes.push_back(block(name));
    }
    if (const auto qc = value.find("qc")) new_view.qc = certificate(*qc);
    return new_view;
  }

  Timer timer(const Value& value) const {
    const bool is_view = read_choice(value.at("timer"), "timer", {"view", "leader"}) == "view";
    return {is_view ? Timer::Kind::view : Timer::Kind::leader, view(value.at("view"))};
  }

  Effect effect(const Value& value) {
    const auto type =
        read_choice(value.at("type"), "effect",
                    {"broadcast", "send", "set-timer", "cancel-timer", "commit", "remark"});
    if (type == "broadcast" || type == "send") {
      value.allow_keys({"type", "message"});
      return Send{type == "send" ? Send::To::leader : Send::To::everyone,
                  message(value.at("message"))};
    }
    if (type == "commit") {
      value.allow_keys({"type", "block", "requests"});
      return Commit{block(value.at("block")), requests(value, "requests")};
    }
    if (type == "remark") {
      value.allow_keys({"type", "text"});
      return trace_.remark(value.at("text").text());
    }
    value.allow_keys({"type", "timer", "view"});
    if (type == "set-timer") return SetTimer{timer(value)};
    return CancelTimer{timer(value)};
  }

  Action action(const Value& value, std::string_view type) const {
    if (type == "heal") {
      value.allow_keys({"type"});
      return Heal{};
    }
    const auto actor = [&] { return replica(value.at("replica")); };
    if (type == "receive") {
      value.allow_keys({"replica", "type", "message", "effects"});
      return Input{actor(), arrival_of(message(value.at("message")))};
    }
    if (type == "timeout") {
      value.allow_keys({"replica", "type", "timer", "view", "effects"});
      return Input{actor(), timer(value)};
    }
    if (type == "request") {
      value.allow_keys({"replica", "type", "id", "effects"});
      return Input{actor(), Request{value.at("id").number()}};
    }
    if (type == "forge") {
      value.allow_keys({"replica", "type", "block"});
      const Block forged = block(value.at("block"));
      if (forged.is_genesis() || forged.proposer() != actor())
        value.fail("a block is forged by its own proposer");
      return Forge{forged};
    }
    value.allow_keys({"replica", "type", "effects"});
    if (type == "crash") return Crash{actor()};
    return Input{actor(), Start{}};
  }

  Trace::Step step(const Value& value) {
    const auto type = read_choice(
        value.at("type"), "event",
        {"start", "receive", "timeout", "request", "crash", "forge", "restart", "heal"});
    Trace::Step step{.action = action(value, type), .is_restart = type == "restart"};
    if (type == "heal") return step;
    step.replica = replica(value.at("replica"));
    for (const Value& item : items_under(value, "effects")) step.effects.push_back(effect(item));
    return step;
  }

  Trace trace_;
  BlockNames names_;
  std::unordered_map<View, std::size_t> blocks_in_view_;
};

}  // namespace
}  // namespace formats

Trace read_trace(const json::Value& root) { return formats::TraceReader().read(root); }

}  // namespace beegees
