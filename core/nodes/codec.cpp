#include "core/nodes/codec.hpp"

#include <charconv>

namespace beegees::nodes::detail {
namespace {

std::vector<std::string> keys_for(std::string_view field_names) {
  std::vector<std::string> keys{std::string(type_key)};
  if (!field_names.empty()) keys.emplace_back();
  for (const char letter : field_names) {
    if (letter == ',') {
      keys.emplace_back();
    } else if (letter != ' ') {
      keys.back() += letter;
    }
  }
  return keys;
}

}  // namespace

Layout::Layout(const char* struct_name, std::string_view field_names)
    : name_(Value::of_constant(struct_name)), keys_(keys_for(field_names)) {}

Value::Builder Layout::begin() const {
  Value::Builder object(keys_);
  object.add(name_);
  return object;
}

bool Layout::fits(const Value& value) const {
  if (!value.is(Value::Kind::object) || value.is_mark()) return false;
  const Value* type = value.type() != nullptr ? value.type() : value.find(type_key);
  return type == nullptr || *type == name_;
}

const Value& Layout::field(const Value& object, std::size_t index) const {
  static const Value null;
  if (&object.layout() == &keys_) return object.parts()[index + 1];
  const Value* part = object.find(keys_.names[index + 1]);
  return part != nullptr ? *part : null;
}

Value encode_unsigned(std::uint64_t number) {
  return std::in_range<std::int64_t>(number) ? Value::of_integer(static_cast<std::int64_t>(number))
                                             : Value::of_number(std::to_string(number));
}

bool decode_unsigned(const Value& value, std::uint64_t& number) {
  if (value.is(Value::Kind::number)) {
    const char* end = value.text().data() + value.text().size();
    const auto [stop, error] = std::from_chars(value.text().data(), end, number);
    return stop == end && error == std::errc{};
  }
  number = static_cast<std::uint64_t>(value.integer());
  return value.is(Value::Kind::integer) && value.integer() >= 0;
}

}  // namespace beegees::nodes::detail
