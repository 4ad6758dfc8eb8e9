#include "traces/nodes/words.hpp"

#include <fmt/format.h>

#include "properties/names.hpp"
#include "traces/io/text.hpp"
#include "traces/nodes/wire.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {
namespace {

std::string whole_letters(std::string_view text) {
  while (!text.empty() && valid_utf8_length(text) == 0) text.remove_prefix(1);
  return std::string(text.substr(0, valid_utf8_length(text)));
}

class ValueTeller {
 public:
  /// `sender` is none inside a list or a certificate, where each signature has to be named.
  std::string tell(const Value& value, std::string_view label, std::optional<ReplicaId> sender,
                   std::size_t room) && {
    room_ = room;
    append(value, label, sender);
    return words_.size() > room ? whole_letters(words_.substr(0, room)) + "…" : words_;
  }

 private:
  void append(const Value& value, std::string_view label, std::optional<ReplicaId> sender) {
    if (words_.size() > room_) return;
    if (value.is(Value::Kind::text)) {
      words_ += block_in_words(value.text());
    } else if (value.is_mark() && value.signers().is(Value::Kind::list)) {
      const bool is_own = sender && is_signed_by_just(*sender, value);
      append(value.statement(), label, is_own ? sender : std::nullopt);
      if (is_own) return;
      std::vector<std::string> signers;
      std::ranges::transform(value.signers().parts(), std::back_inserter(signers), json_of);
      words_ += " signed by " + (signers.empty() ? "nobody" : list_in_words(signers));
    } else if (value.is(Value::Kind::object)) {
      append_fields(value, label, sender);
    } else if (value.is(Value::Kind::list)) {
      words_ += '[';
      for (const char* comma = ""; const Value& item : value.parts()) {
        words_ += std::exchange(comma, ", ");
        append(item, "", std::nullopt);
      }
      words_ += ']';
    } else {
      append_json(value, words_);
    }
  }

  void append_fields(const Value& object, std::string_view label, std::optional<ReplicaId> sender) {
    std::vector<std::size_t> told;
    const Value* type = object.type();
    const bool is_struct = type != nullptr && type->is(Value::Kind::text);
    for (std::size_t i = is_struct ? 1 : 0; i < object.parts().size(); ++i) {
      const Value& part = object.parts()[i];
      const bool is_echo = !label.empty() && part.is(Value::Kind::text) && part.text() == label;
      if (!is_echo && !(is_struct && part.is(Value::Kind::null))) told.push_back(i);
    }
    if (told.size() == 1 && object.keys()[told[0]] == label)
      return append(object.parts()[told[0]], label, sender);
    if (is_struct && label.empty()) words_ += type->text() + ' ';
    words_ += '{';
    for (const char* comma = ""; const std::size_t i : told) {
      words_ += std::exchange(comma, ", ") + object.keys()[i] + ": ";
      const Value& part = object.parts()[i];
      const Value* inner = (part.is_mark() ? part.statement() : part).type();
      // A key that repeats the name of its struct will do for both.
      const bool is_named = inner != nullptr && inner->is(Value::Kind::text) &&
                            same_name(inner->text(), object.keys()[i]);
      append(part, is_named ? type_key : part.is_mark() && !is_struct ? label : "", sender);
    }
    words_ += '}';
  }

  std::size_t room_ = 0;
  std::string words_;
};

}  // namespace

std::string time_in_words(Time time) {
  return fmt::format("{}Δ", static_cast<double>(time) / max_delay);
}

std::string block_in_words(std::string_view name) {
  constexpr std::size_t end = 20;
  const std::string words =
      name.size() > 3 * end
          ? whole_letters(name.substr(0, end)) + "…" + whole_letters(name.substr(name.size() - end))
          : std::string(name);
  const bool is_one_word = !name.empty() && name.find_first_of(" ,") == std::string_view::npos;
  return is_one_word ? words : '"' + words + '"';
}

std::string fork_in_words(std::uint64_t height, std::string_view who, std::string_view block,
                          std::string_view other_who, std::string_view other_block) {
  return fmt::format("{} commits {} at height {}, where {} has committed {}", who,
                     block_in_words(block), height, who == other_who ? "it" : other_who,
                     block_in_words(other_block));
}

std::string value_in_words(const Value& value, std::size_t room) {
  return ValueTeller().tell(value, "", std::nullopt, room);
}

std::string message_in_words(const Value& message, const Caption& caption, ReplicaId sender,
                             std::size_t room) {
  const std::string label = caption.label.empty() ? "" : caption.label + " ";
  if (!caption.text.empty()) return label + caption.text;
  // Bytes tell a reader nothing, but for whether two messages are the same.
  constexpr std::size_t longest_word = 24;
  if (message.is(Value::Kind::text) && message.text().size() > longest_word &&
      message.text().find(' ') == std::string::npos)
    return fmt::format("{}#{:04x}", label.empty() ? "message " : label, message.digest().low >> 48);
  return label + ValueTeller().tell(message, caption.label, sender, room);
}

}  // namespace beegees::nodes
