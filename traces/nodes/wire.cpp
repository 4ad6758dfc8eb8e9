#include "traces/nodes/wire.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::nodes {
namespace {

using Kind = Value::Kind;

/// The fields of one JSON object. One that is null counts as absent.
class Fields {
 public:
  Fields(const Value& object, std::string_view what) : object_(object), what_(what) {
    if (!object.is(Kind::object))
      throw InputError(fmt::format("{} must be an object, not {}", what, shown(object)));
  }

  const Value* find(std::string_view key) const {
    const Value* value = object_.find(key);
    return value != nullptr && !value->is(Kind::null) ? value : nullptr;
  }
  const Value& at(std::string_view key) const {
    if (const Value* value = object_.find(key)) return *value;
    throw InputError(fmt::format("{} has no '{}'", what_, key));
  }
  [[noreturn]] void fail(std::string_view key, std::string_view wanted) const {
    throw InputError(fmt::format("'{}' must be {}, not {}", key, wanted, shown(at(key))));
  }

  /// A block may be named by a number too.
  std::string name(std::string_view key) const {
    const Value& value = at(key);
    if (value.is(Kind::integer)) return std::to_string(value.integer());
    return value.is(Kind::number) ? value.text() : text(key);
  }
  std::string text(std::string_view key) const {
    if (!at(key).is(Kind::text)) fail(key, "text");
    return at(key).text();
  }
  std::string text_or_empty(std::string_view key) const { return find(key) ? text(key) : ""; }
  std::span<const Value> list(std::string_view key) const {
    if (!at(key).is(Kind::list)) fail(key, "a list");
    return at(key).parts();
  }

  double real(std::string_view key) const {
    const Value& value = at(key);
    if (value.is(Kind::integer)) return static_cast<double>(value.integer());
    if (!value.is(Kind::number)) fail(key, "a number");
    double real = 0;
    std::from_chars(value.text().data(), value.text().data() + value.text().size(), real);
    return real;
  }
  /// Byzantine input can take a node to any view, and no verdict but sequentiality's reads one.
  View view(std::string_view key) const {
    return static_cast<View>(std::clamp<double>(real(key), 1, std::numeric_limits<View>::max()));
  }

 private:
  static std::string shown(const Value& value) { return in_quotes(json_of(value)); }

  const Value& object_;
  std::string_view what_;
};

Effect read_send(const Fields& fields, std::size_t replicas) {
  Send send{.message = fields.at("send"),
            .caption = {fields.text_or_empty("label"), fields.text_or_empty("text")}};
  if (fields.find("to") == nullptr) return send;
  send.to.emplace();
  for (const Value& id : fields.list("to")) {
    if (!id.is(Kind::integer)) fields.fail("to", "a list of replicas");
    if (id.integer() < 0 || std::cmp_greater_equal(id.integer(), replicas)) {
      throw InputError(
          fmt::format("there is no replica {}; ids run from 0 to {}", id.integer(), replicas - 1));
    }
    send.to->insert(static_cast<ReplicaId>(id.integer()));
  }
  return send;
}

Effect read_set_timer(const Fields& fields, std::size_t /*replicas*/) {
  const double after = fields.real("after");
  if (after < 0) fields.fail("after", "0 or more");
  return SetTimer{fields.text("set_timer"),
                  std::llround(std::min<double>(after * max_delay, longest_timer))};
}

Effect read_commit(const Fields& fields, std::size_t /*replicas*/) {
  const Value& height = fields.at("height");
  if (!height.is(Kind::integer) || height.integer() < 1)
    fields.fail("height", "a whole number from 1 up");
  return Commit{fields.name("commit"), static_cast<std::uint64_t>(height.integer())};
}

Effect read_propose(const Fields& fields, std::size_t /*replicas*/) {
  Propose propose{fields.name("propose"), std::nullopt, fields.view("view")};
  if (fields.find("parent") != nullptr) propose.parent = fields.name("parent");
  return propose;
}

Effect read_fail(const Fields& fields, std::size_t /*replicas*/) {
  Fail fail{fields.text("fail")};
  if (fields.find("stderr") == nullptr) return fail;
  for (const Value& line : fields.list("stderr")) {
    if (!line.is(Kind::text)) fields.fail("stderr", "a list of lines");
    fail.last_lines.push_back(line.text());
  }
  return fail;
}

struct EffectKind {
  std::string_view key;
  Effect (*read)(const Fields&, std::size_t replicas);
};

constexpr auto effect_kinds = std::to_array<EffectKind>({
    {"send", read_send},
    {"set_timer", read_set_timer},
    {"cancel_timer",
     [](const Fields& all, std::size_t) -> Effect {
       return CancelTimer{all.text("cancel_timer")};
     }},
    {"store", [](const Fields& all, std::size_t) -> Effect { return Store{all.at("store")}; }},
    {"commit", read_commit},
    {"enter", [](const Fields& all, std::size_t) -> Effect { return Enter{all.view("enter")}; }},
    {"propose", read_propose},
    {"fail", read_fail},
});

// A struct with a field for each kind is written with nulls for the others. So null says nothing,
// unless it stands alone, as in {"store": null}.
const EffectKind* kind_of(const Value& effect, const Fields& fields) {
  const EffectKind* found = nullptr;
  for (const EffectKind& kind : effect_kinds) {
    const bool is_alone = effect.keys().size() == 1 && effect.keys().front() == kind.key;
    if (fields.find(kind.key) == nullptr && !is_alone) continue;
    if (found != nullptr)
      throw InputError(fmt::format("one effect has both '{}' and '{}'", found->key, kind.key));
    found = &kind;
  }
  return found;
}

class ObjectWriter {
 public:
  ObjectWriter& add(const char* key, Value value) {
    keys_.emplace_back(key);
    parts_.push_back(std::move(value));
    return *this;
  }
  ObjectWriter& add(const char* key, const std::string& text) {
    return add(key, Value::of_text(text));
  }
  ObjectWriter& add(const char* key, std::integral auto number) {
    return add(key, Value::of_integer(static_cast<std::int64_t>(number)));
  }
  Value value() && { return Value::of_object(std::move(keys_), std::move(parts_)); }

 private:
  std::vector<std::string> keys_;
  std::vector<Value> parts_;
};

Value list_of(const auto& items, const auto& value_of_item) {
  std::vector<Value> parts;
  std::ranges::transform(items, std::back_inserter(parts), value_of_item);
  return Value::of_list(std::move(parts));
}

}  // namespace

Hello read_hello(const Value& reply) {
  const Fields fields(reply, "the reply");
  if (fields.at("version") != Value::of_integer(wire_version))
    fields.fail("version", fmt::format("{}, which this beegees speaks", wire_version));
  Hello hello{fields.find("name") ? fields.text("name") : "node"};
  if (fields.find("signatures") != nullptr) {
    constexpr std::array<std::string_view, 2> kinds{"opaque", "marked"};
    hello.marks_signatures = find_name("kind of signatures", fields.text("signatures"), kinds) == 1;
  }
  if (fields.find("claims") == nullptr) return hello;
  for (const Value& claim : fields.list("claims")) {
    if (!claim.is(Kind::text)) fields.fail("claims", "a list of names");
    hello.claims.push_back(claim.text());
  }
  return hello;
}

Effects read_effects(const Value& holder, std::size_t replicas) {
  const Fields outer(holder, "the reply");
  // Go writes an empty list as null.
  if (outer.at("effects").is(Kind::null)) return {};
  const std::span<const Value> list = outer.list("effects");
  if (list.size() > max_effects)
    throw InputError(fmt::format("it has more effects than the limit of {}", max_effects));
  Effects effects;
  effects.reserve(list.size());
  for (const Value& effect : list) {
    const Fields fields(effect, "an effect");
    if (const EffectKind* kind = kind_of(effect, fields))
      effects.push_back(kind->read(fields, replicas));
  }
  return effects;
}

Value value_of(const Effect& effect) {
  ObjectWriter out;
  const Overloaded write{
      [&](const Send& send) {
        out.add("send", send.message);
        if (send.to) out.add("to", list_of(*send.to, Value::of_integer));
        if (!send.caption.label.empty()) out.add("label", send.caption.label);
        if (!send.caption.text.empty()) out.add("text", send.caption.text);
      },
      [&](const SetTimer& timer) {
        const double after = static_cast<double>(timer.after) / max_delay;
        out.add("set_timer", timer.name).add("after", Value::of_number(fmt::format("{}", after)));
      },
      [&](const CancelTimer& timer) { out.add("cancel_timer", timer.name); },
      [&](const Store& store) { out.add("store", store.disk); },
      [&](const Commit& commit) { out.add("commit", commit.block).add("height", commit.height); },
      [&](const Enter& enter) { out.add("enter", enter.view); },
      [&](const Propose& propose) {
        out.add("propose", propose.block)
            .add("parent", propose.parent ? Value::of_text(*propose.parent) : Value{})
            .add("view", propose.view);
      },
      [&](const Fail& fail) {
        out.add("fail", fail.why);
        if (!fail.last_lines.empty()) out.add("stderr", list_of(fail.last_lines, Value::of_text));
      }};
  std::visit(write, effect);
  return std::move(out).value();
}

std::string hello_request() {
  return fmt::format("{{\"op\":\"hello\",\"version\":{}}}\n", wire_version);
}

std::string request_for(const Cluster& cluster, InstanceId instance, const Event& event) {
  constexpr std::array ops{"start", "receive", "timer", "request"};
  std::string line = fmt::format(R"({{"op":"{}","instance":{},)", ops.at(event.index()), instance);
  const Overloaded write{
      [&](const Start& start) {
        line += fmt::format(
            R"("replica":{},"replicas":{},"seed":{},"weights":[{}],"leaders":[{}],"disk":)",
            cluster.replica_of(instance), cluster.replicas(), start.seed,
            fmt::join(cluster.weights, ","), fmt::join(cluster.setup.config.leaders, ","));
        append_json(start.disk, line);
      },
      [&](const Receive& receive) {
        line.append(R"("from":)").append(std::to_string(receive.from)).append(R"(,"message":)");
        append_json(receive.message, line);
      },
      [&](const Expiry& expiry) { line += R"("name":)" + json_of(Value::of_text(expiry.timer)); },
      [&](const Request& request) { line += R"("id":)" + std::to_string(request.id); }};
  std::visit(write, event);
  return line += "}\n";
}

}  // namespace beegees::nodes
