#include "traces/formats/common.hpp"
#include "traces/trace_format.hpp"

namespace beegees {
namespace formats {
namespace {

using json::Object;

class TraceWriter {
 public:
  explicit TraceWriter(const Trace& trace) : trace_(trace) {}

  std::string write() const {
    Object root = write_opening(trace_format, trace_.heading, trace_.setup);
    root.add_unless_empty("leaders", trace_.setup.config.leaders);
    if (trace_.loop_start) root.add("loop_from_event", *trace_.loop_start + 1);
    root.add("blocks", json::in_lines(all(std::span(trace_.blocks).subspan(1)), "    "));
    auto end = std::ranges::find_if(trace_.steps, &Trace::Step::get<Heal>);
    if (end != trace_.steps.end()) ++end;
    root.add("events", json::in_lines(all(std::span(trace_.steps.begin(), end)), "    "));
    return root.as_file();
  }

 private:
  template <class Parts>
  std::vector<json::Raw> all(const Parts& parts) const {
    std::vector<json::Raw> texts;
    texts.reserve(parts.size());
    for (const auto& part : parts) texts.push_back({object_of(part).on_one_line()});
    return texts;
  }

  template <class Part>
  Object object_of(const Part& part) const {
    Object object;
    add(object, part);
    return object;
  }

  void add(Object& object, const Vote& vote) const {
    object.add("from", vote.voter).add("block", trace_.name_of(vote.block));
  }

  void add(Object& object, const Report& report) const {
    object.add("from", report.sender).add("view", report.view);
    object.add("block", trace_.name_of(report.block));
  }

  void add(Object& object, const Certificate& qc) const {
    object.add("block", trace_.name_of(qc.block)).add_unless_empty("voters", qc.voters);
    object.add_unless_empty("indirect_votes", all(qc.indirect_votes));
  }

  void add(Object& object, const Trace::NamedBlock& named) const {
    const Block& block = named.block;
    object.add("name", named.name).add("view", block.view()).add("proposer", block.proposer());
    object.add("parent", trace_.name_of(block.parent())).add("qc", object_of(block.qc()));
    object.add_unless_empty("batch", block.batch());
    object.add_unless_empty("new_views", all(block.new_views()));
  }

  void add(Object& object, const NewView& new_view) const {
    add(object, new_view.report);
    object.add_unless_empty("earlier_votes", trace_.names_of(new_view.earlier_votes));
    if (new_view.qc != Certificate{}) object.add("qc", object_of(new_view.qc));
  }

  void add(Object& object, const Message& message) const {
    std::visit(
        Overloaded{[&](const Proposal& proposal) {
                     object.add("type", "proposal").add("block", trace_.name_of(proposal.block));
                   },
                   [&](const Vote& vote) { add(object.add("type", "vote"), vote); },
                   [&](const NewView& sent) { add(object.add("type", "new-view"), sent); }},
        message);
  }

  static void add(Object& object, const Timer& timer) {
    object.add("timer", timer.kind == Timer::Kind::view ? "view" : "leader");
    object.add("view", timer.view);
  }

  void add(Object& object, const Effect& effect) const {
    std::visit(
        Overloaded{
            [&](const Send& send) {
              object.add("type", send.to == Send::To::leader ? "send" : "broadcast");
              object.add("message", object_of(send.message));
            },
            [&](const SetTimer& set) { add(object.add("type", "set-timer"), set.timer); },
            [&](const CancelTimer& cancel) {
              add(object.add("type", "cancel-timer"), cancel.timer);
            },
            [&](const Commit& commit) {
              object.add("type", "commit").add("block", trace_.name_of(commit.block));
              object.add_unless_empty("requests", commit.requests);
            },
            [&](const Remark& note) { object.add("type", "remark").add("text", note.text); }},
        effect);
  }

  void add(Object& object, const Trace::Step& step) const {
    if (!step.get<Heal>()) object.add("replica", step.replica);
    step.visit(Overloaded{
        [&](const Start&) { object.add("type", "start"); },
        [&](const Crash&) { object.add("type", "crash"); },
        [&](const Heal&) { object.add("type", "heal"); },
        [&](const Trace::Restart&) { object.add("type", "restart"); },
        [&](const Timer& timer) { add(object.add("type", "timeout"), timer); },
        [&](const Request& request) { object.add("type", "request").add("id", request.id); },
        [&](const Forge& forge) {
          object.add("type", "forge").add("block", trace_.name_of(forge.block));
        },
        [&](const auto& message) {
          object.add("type", "receive").add("message", object_of(Message{message}));
        }});
    object.add_unless_empty("effects", all(step.effects));
  }

  const Trace& trace_;
};

}  // namespace
}  // namespace formats

std::string write_trace(const Trace& trace) { return formats::TraceWriter(trace).write(); }

}  // namespace beegees
