// A node's own structs as values, and back. The tool knows messages and disks only as values.
#pragma once

#include <optional>
#include <tuple>
#include <utility>
#include <variant>

#include "core/nodes/value.hpp"

/// Goes last in a struct, and names it and all its fields. It does not compile if one is left out.
/// A field is a bool, an integer, an enum, a string of UTF-8, such a struct, a `Signed` one, a
/// variant of those two, or an optional, pair, vector, set or map of any of these.
#define BEEGEES_STRUCT(Type, ...)                                 \
  using Described = Type;                                         \
  static constexpr const char* struct_name = #Type;               \
  static constexpr const char* field_names = #__VA_ARGS__;        \
  auto tied_fields() const { return std::tie(__VA_ARGS__); }      \
  auto tied_fields() {                                            \
    __VA_OPT__({ [[maybe_unused]] auto& [__VA_ARGS__] = *this; }) \
    return std::tie(__VA_ARGS__);                                 \
  }                                                               \
  std::strong_ordering operator<=>(const Type&) const = default

namespace beegees::nodes {

template <class T>
class Signed;

template <class T>
Value encode(const T& thing);

namespace detail {

template <class T>
concept described = std::same_as<typename T::Described, T>;

template <class T, template <class...> class Template>
inline constexpr bool is_a = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool is_a<Template<Arguments...>, Template> = true;

/// A set's elements, or a map's, in a form that can be assigned.
template <class Container>
struct ElementOf : std::type_identity<typename Container::value_type> {};
template <class Map>
  requires requires { typename Map::mapped_type; }
struct ElementOf<Map>
    : std::type_identity<std::pair<typename Map::key_type, typename Map::mapped_type>> {};

/// What all the values of one struct have in common.
class Layout {
 public:
  Layout(const char* struct_name, std::string_view field_names);

  /// A new value, which lacks only its fields.
  Value::Builder begin() const;
  /// An object without a type may be of any, so that properties can read other languages' messages.
  bool fits(const Value& value) const;
  /// Null if it is missing. Fields count from 0.
  const Value& field(const Value& object, std::size_t index) const;

 private:
  Value name_;
  Keys keys_;
};

template <described T>
const Layout& layout_of() {
  static const Layout layout(T::struct_name, T::field_names);
  return layout;
}

Value encode_unsigned(std::uint64_t number);
bool decode_unsigned(const Value& value, std::uint64_t& number);

/// Returns false, and may leave `thing` half filled, if the value is not of its type.
template <class T>
bool decode_into(const Value& value, T& thing);

template <class Integer>
bool decode_integer(const Value& value, Integer& number) {
  if constexpr (std::is_unsigned_v<Integer>) {
    std::uint64_t wide = 0;
    if (!decode_unsigned(value, wide)) return false;
    number = static_cast<Integer>(wide);
    return number == wide;
  } else {
    number = static_cast<Integer>(value.integer());
    return value.is(Value::Kind::integer) && number == value.integer();
  }
}

template <class... Cases>
bool decode_variant(const Value& value, std::variant<Cases...>& thing) {
  return (decode_into(value, thing.template emplace<Cases>()) || ...);
}

template <class Container>
bool decode_list(const Value& value, Container& items) {
  items.clear();
  for (const Value& part : value.parts()) {
    typename ElementOf<Container>::type item{};
    if (!decode_into(part, item)) return false;
    items.insert(items.end(), std::move(item));
  }
  return value.is(Value::Kind::list);
}

template <class T>
bool decode_into(const Value& value, T& thing) {
  using enum Value::Kind;
  if constexpr (described<T>) {
    const Layout& layout = layout_of<T>();
    const auto decode_fields = [&](auto&... fields) {
      [[maybe_unused]] std::size_t index = 0;
      return (decode_into(layout.field(value, index++), fields) && ...);
    };
    return layout.fits(value) && std::apply(decode_fields, thing.tied_fields());
  } else if constexpr (is_a<T, Signed>) {
    return thing.decode(value);
  } else if constexpr (std::same_as<T, bool>) {
    thing = value.integer() != 0;
    return value.is(boolean);
  } else if constexpr (std::is_enum_v<T>) {
    std::underlying_type_t<T> code{};
    const bool fits = decode_integer(value, code);
    thing = static_cast<T>(code);
    return fits;
  } else if constexpr (std::integral<T>) {
    return decode_integer(value, thing);
  } else if constexpr (std::same_as<T, std::string>) {
    if (value.is(text)) thing = value.text();
    return value.is(text);
  } else if constexpr (is_a<T, std::optional>) {
    thing.reset();
    return value.is(null) || decode_into(value, thing.emplace());
  } else if constexpr (is_a<T, std::variant>) {
    return decode_variant(value, thing);
  } else if constexpr (is_a<T, std::pair>) {
    return value.is(list) && value.parts().size() == 2 &&
           decode_into(value.parts()[0], thing.first) &&
           decode_into(value.parts()[1], thing.second);
  } else {
    return decode_list(value, thing);
  }
}

template <class... Cases>
Value encode_variant(const std::variant<Cases...>& thing) {
  static_assert(((described<Cases> || is_a<Cases, Signed>) && ...),
                "only structs, signed or not, can be told apart in a variant");
  return std::visit([](const auto& held) { return encode(held); }, thing);
}

}  // namespace detail

template <class T>
Value encode(const T& thing) {
  using detail::is_a;
  if constexpr (detail::described<T>) {
    Value::Builder object = detail::layout_of<T>().begin();
    std::apply([&](const auto&... fields) { (object.add(encode(fields)), ...); },
               thing.tied_fields());
    return std::move(object).finish();
  } else if constexpr (is_a<T, Signed>) {
    return thing.mark();
  } else if constexpr (std::same_as<T, bool>) {
    return Value::of_boolean(thing);
  } else if constexpr (std::is_enum_v<T>) {
    return encode(+static_cast<std::underlying_type_t<T>>(thing));
  } else if constexpr (std::unsigned_integral<T>) {
    return detail::encode_unsigned(thing);
  } else if constexpr (std::integral<T>) {
    return Value::of_integer(thing);
  } else if constexpr (std::same_as<T, std::string>) {
    return Value::of_text(thing);
  } else if constexpr (is_a<T, std::optional>) {
    static_assert(!is_a<typename T::value_type, std::optional>, "both would be written as null");
    return thing ? encode(*thing) : Value();
  } else if constexpr (is_a<T, std::variant>) {
    return detail::encode_variant(thing);
  } else if constexpr (is_a<T, std::pair>) {
    Value::Builder pair(2);
    pair.add(encode(thing.first));
    pair.add(encode(thing.second));
    return std::move(pair).finish();
  } else {
    static_assert(
        requires(T items) { items.clear(); },
        "a message or a disk cannot hold this type: does it lack BEEGEES_STRUCT?");
    Value::Builder items(thing.size());
    for (const auto& item : thing) items.add(encode(item));
    return std::move(items).finish();
  }
}

/// Nothing, if the value is not of that type. Keys that are not among its fields are ignored.
template <class T>
std::optional<T> decode(const Value& value) {
  std::optional<T> thing = T{};
  if (!detail::decode_into(value, *thing)) thing.reset();
  return thing;
}

}  // namespace beegees::nodes
