// The file of a run of nodes. Its events are the requests and replies of the wire protocol.

#include <fmt/format.h>

#include "traces/formats/common.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/nodes/trace.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {
namespace {

Time read_time(const json::Value& value) {
  return static_cast<Time>(value.number(0, std::numeric_limits<Time>::max() / 4));
}

/// The wire's readers do not know where in a file they are.
auto read_as_on_wire(const json::Value& value, const auto& read) try {
  return read(parse_value(value.as_json()));
} catch (const InputError& error) {
  value.fail(error.what());
}

Cluster read_cluster(const json::Value& root) {
  Cluster cluster{formats::read_setup(root)};
  cluster.weights.assign(cluster.replicas(), 1);
  if (const auto weights = root.find("weights")) {
    const std::vector<json::Value> items = weights->items();
    if (items.size() != cluster.replicas()) weights->fail("there must be one for each replica");
    std::ranges::transform(items, cluster.weights.begin(),
                           [](const json::Value& item) { return item.number(1, max_weight); });
  }
  for (const json::Value& leader : root.at("leaders").items())
    cluster.setup.config.leaders.push_back(formats::read_replica(leader, cluster.setup));
  if (cluster.setup.config.leaders.empty()) root.at("leaders").fail("there must be a leader");
  if (const auto time = root.find("progress_time")) cluster.progress_time = read_time(*time);
  return cluster;
}

Event read_event(const json::Value& event, const Setup& setup) {
  const std::string_view op =
      formats::read_choice(event.at("op"), "op", {"start", "receive", "timer", "request"});
  if (op == "start")
    return Start{static_cast<std::uint32_t>(event.at("seed").number(0, INT32_MAX))};
  if (op == "timer") return Expiry{event.at("name").text()};
  if (op == "request") return Request{event.at("id").number(0, INT32_MAX)};
  const auto message = event.find("message");
  return Receive{formats::read_replica(event.at("from"), setup),
                 message ? read_as_on_wire(*message, std::identity{}) : Value{}};
}

Step read_step(const json::Value& event, const Cluster& cluster) {
  event.allow_keys({"time", "replica", "twin", "op", "seed", "from", "label", "text", "message",
                    "name", "id", "effects", "crashes_after"});
  Step step{read_time(event.at("time")), formats::read_replica(event.at("replica"), cluster.setup),
            read_event(event, cluster.setup)};
  if (const auto twin = event.find("twin"); twin && twin->number(0, 1) == 1)
    step.instance = cluster.twin_of(step.instance);
  if (const auto label = event.find("label")) step.caption.label = label->text();
  if (const auto text = event.find("text")) step.caption.text = text->text();
  if (const auto effects = event.find("effects")) {
    step.effects = read_as_on_wire(*effects, [&](Value list) {
      return read_effects(Value::of_object({"effects"}, {std::move(list)}), cluster.replicas());
    });
  }
  if (const auto count = event.find("crashes_after"))
    step.crashes_after = count->number(0, step.effects.size());
  return step;
}

json::Raw written_step(const Step& step, const Cluster& cluster) {
  json::Object line;
  line.add("time", static_cast<std::uint64_t>(step.time));
  line.add("replica", cluster.replica_of(step.instance));
  if (step.instance >= cluster.replicas()) line.add("twin", 1U);
  const Overloaded write{
      [&](const Start& start) { line.add("op", "start").add("seed", start.seed); },
      [&](const Receive& receive) {
        line.add("op", "receive").add("from", receive.from);
        line.add_unless_empty("label", step.caption.label)
            .add_unless_empty("text", step.caption.text);
        line.add("message", json::Raw{json_of(receive.message)});
      },
      [&](const Expiry& expiry) { line.add("op", "timer").add("name", expiry.timer); },
      [&](const Request& request) { line.add("op", "request").add("id", request.id); }};
  std::visit(write, step.event);
  std::vector<json::Raw> effects;
  for (const Effect& effect : step.effects) effects.push_back({json_of(value_of(effect))});
  line.add_unless_empty("effects", effects).add("crashes_after", step.crashes_after);
  return {line.on_one_line()};
}

}  // namespace

bool is_node_trace(const json::Value& root) {
  const auto format = root.is_object() ? root.find("format") : std::nullopt;
  return format && format->is_text() && same_name(format->text(), trace_format);
}

Recording read_recording(const json::Value& root) {
  formats::require_format(root, trace_format, trace_version);
  root.allow_keys({"format", "version", "release", "description", "protocol", "mutations",
                   "violates", "replicas", "byzantine", "crashed", "weights", "leaders",
                   "signatures", "claims", "progress_time", "gst_time", "end_time", "events"});
  Recording recording{formats::read_heading(root), {}, {read_cluster(root)}};
  Hello& hello = recording.hello;
  hello.name = root.at("protocol").text();
  hello.marks_signatures = formats::read_choice(root.at("signatures"), "kind of signatures",
                                                {"opaque", "marked"}) == "marked";
  for (const json::Value& claim : formats::items_under(root, "claims"))
    hello.claims.push_back(claim.text());

  Run& run = recording.run;
  const std::vector<json::Value> events = root.at("events").items();
  if (events.size() > max_run_steps + max_effects)
    root.at("events").fail(fmt::format("more events than the limit of {}", max_run_steps));
  for (const json::Value& event : events) run.steps.push_back(read_step(event, run.cluster));
  if (const auto time = root.find("gst_time")) run.gst = read_time(*time);
  const auto end = root.find("end_time");
  run.end = end ? read_time(*end) : run.steps.empty() ? 0 : run.steps.back().time;
  return recording;
}

std::string write_recording(const Recording& recording) {
  const auto& [heading, hello, run] = recording;
  json::Object root =
      formats::write_opening(trace_format, heading, run.cluster.setup, trace_version);
  root.add("weights", run.cluster.weights).add("leaders", run.cluster.setup.config.leaders);
  root.add("signatures", hello.marks_signatures ? "marked" : "opaque");
  root.add_unless_empty("claims", hello.claims);
  const auto add_time = [&](const char* key, std::optional<Time> time) {
    if (time) root.add(key, static_cast<std::uint64_t>(*time));
  };
  add_time("progress_time", run.cluster.progress_time);
  add_time("gst_time", run.gst);
  if (run.gst) add_time("end_time", run.end);
  std::vector<json::Raw> events;
  events.reserve(run.steps.size());
  for (const Step& step : run.steps) events.push_back(written_step(step, run.cluster));
  return root.add("events", json::in_lines(events, "    ")).as_file();
}

}  // namespace beegees::nodes
