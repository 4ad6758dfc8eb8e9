#include "checker/nodes/dictionary.hpp"

#include <algorithm>

namespace beegees::nodes {
namespace {

Digest shape_of(const Value& value) {
  if (!value.is(Value::Kind::object)) return digest_of(value.kind());
  if (value.is_mark()) return digest_of(shape_of(value.statement()));
  Digest shape = value.layout().digest;
  shape += value.type() != nullptr ? value.type()->digest() : Digest{1};
  return shape;
}

bool can_replace(const Value& one, const Value& other) {
  return one != other &&
         (one.kind() == other.kind() || one.is(Value::Kind::null) || other.is(Value::Kind::null));
}

}  // namespace

bool is_tuple(const Value& list) {
  const std::span<const Value> items = list.parts();
  return std::ranges::adjacent_find(items, std::not_equal_to{}, &Value::kind) != items.end();
}

Place place_of_part(const Value& whole, const Place& place, std::size_t index) {
  if (whole.is(Value::Kind::object)) return whole.layout().digests[index];
  return digest_of(place, is_tuple(whole) ? index + 1 : 0);
}

void Dictionary::add(const Value& part, const Place& place) {
  if (!known_.insert(digest_of(place, part))) return;
  values_[place].push_back(part);
  if (part.is(Value::Kind::text)) places_of_texts_[part.digest()].push_back(place);
  if (part.is(Value::Kind::object) && known_.insert(part.digest()))
    values_[shape_of(part)].push_back(part);
  const bool has_one_place = part.is(Value::Kind::list) && !is_tuple(part);
  Place inner;
  for (std::size_t i = first_field_of(part); i < part.parts().size(); ++i) {
    if (i == 0 || !has_one_place) inner = place_of_part(part, place, i);
    add(part.parts()[i], inner);
  }
}

std::span<const Value> Dictionary::at(const Place& place) const {
  const auto* values = values_.find(place);
  return values == nullptr ? std::span<const Value>{} : *values;
}

std::span<const Place> Dictionary::places_of(const Value& text) const {
  const auto* places = places_of_texts_.find(text.digest());
  return places == nullptr ? std::span<const Place>{} : *places;
}

std::span<const Value> Dictionary::shaped_like(const Value& object) const {
  return at(shape_of(object));
}

std::optional<Value> Dictionary::substitute(const Value& part, const Place& place,
                                            Random& random) const {
  constexpr int tries = 4;
  for (int i = 0; i < tries; ++i) {
    std::span<const Value> choices = at(place);
    if (choices.empty()) return std::nullopt;
    if (random.flip(Chance::half)) {
      const Value& example = random.pick(choices);
      if (example.is(Value::Kind::object)) choices = shaped_like(example);
      if (example.is(Value::Kind::text)) choices = at(random.pick(places_of(example)));
    }
    if (const Value& other = pick_recent(choices, random); can_replace(other, part)) return other;
  }
  return std::nullopt;
}

}  // namespace beegees::nodes
