#include "checker/nodes/alteration.hpp"

#include <unordered_set>

#include "checker/support/ranges.hpp"

namespace beegees::nodes {
namespace {

/// Parts that are swapped into each other could make a message grow without end.
bool is_within(const Value& value, std::size_t depth, std::size_t& parts_left) {
  if (depth == 0 || parts_left == 0) return false;
  --parts_left;
  return std::ranges::all_of(
      value.parts(), [&](const Value& part) { return is_within(part, depth - 1, parts_left); });
}

std::size_t size_of(const Value& value) {
  if (value.is_mark()) return 1 + size_of(value.statement());
  std::size_t size = 1;
  for (const Value& part : value.parts().subspan(first_field_of(value))) size += size_of(part);
  return size;
}

Value replaced_everywhere(const Value& part, const Value& from, const Value& to) {
  if (part == from) return to;
  return with_each_part(part, [&](const Value& inner) {
    return part.is_mark() && &inner == &part.signers() ? inner
                                                       : replaced_everywhere(inner, from, to);
  });
}

std::size_t parts_in_common(const Value& one, const Value& other) {
  if (one.parts().empty()) return one == other ? 1 : 0;
  std::size_t count = 0;
  for (std::size_t i = 0; i < std::min(one.parts().size(), other.parts().size()); ++i)
    count += parts_in_common(one.parts()[i], other.parts()[i]);
  return count;
}

bool names(const Value& whole, const Value& name) {
  return whole == name ||
         std::ranges::any_of(whole.parts(), [&](const Value& part) { return names(part, name); });
}

/// The last texts in which two values of one shape differ.
void find_difference(const Value& one, const Value& other,
                     std::optional<std::pair<Value, Value>>& found) {
  if (one.is(Value::Kind::text) && other.is(Value::Kind::text) && one != other)
    found.emplace(one, other);
  for (std::size_t i = 0; i < std::min(one.parts().size(), other.parts().size()); ++i)
    find_difference(one.parts()[i], other.parts()[i], found);
}

/// Those of the outermost mark. `value` must have one.
const Value& first_signers(const Value& value) {
  return value.is_mark() ? value.signers()
                         : first_signers(*std::ranges::find_if(value.parts(), &Value::has_marks));
}

}  // namespace

Value Alteration::of(const Value& message) {
  Value result = message;
  has_spoiled_ = false;
  do {
    replacement_.reset();
    kind_ = {};
    goes_deep_ = random_.flip(Chance::half);
    spreads_ = random_.pick(std::array{Chance::never, Chance::often, Chance::always});
    const Value before = std::exchange(result, changed(result, Place{}));
    if (random_.flip(Chance::often)) result = with_others_kept(before, result);
  } while (random_.flip(Chance::sometimes));

  constexpr std::size_t deepest = 32;
  std::size_t parts_left = 20'000;
  return signed_anew(is_within(result, deepest, parts_left) ? result : message);
}

Value Alteration::with_replacement(const Value& message, const Value& from, const Value& to) {
  return signed_anew(with_true_certificates(replaced_everywhere(message, from, to), to));
}

Value Alteration::with_true_certificates(const Value& part, const Value& name) {
  const auto is_too_small = [this](const Value& one) {
    return one.is_mark() && one.signers().parts().size() > 1 &&
           !signatures_.can_certify(one.statement());
  };
  if (!part.has_marks()) return part;
  if (is_too_small(part)) return other_certificate(part, &name).value_or(part);
  Value result =
      with_each_part(part, [&](const Value& inner) { return with_true_certificates(inner, name); });
  if (result.keys().empty() || result.is_mark() || random_.flip(Chance::sometimes)) return result;
  const auto is_left_out = [&](const Value& one) { return is_too_small(one) && names(one, name); };
  if (std::ranges::none_of(result.parts(), is_left_out)) return result;
  std::vector<std::string> keys;
  std::vector<Value> parts;
  for (std::size_t i = 0; i < result.keys().size(); ++i) {
    if (is_left_out(result.parts()[i])) continue;
    keys.push_back(result.keys()[i]);
    parts.push_back(result.parts()[i]);
  }
  return Value::of_object(std::move(keys), std::move(parts));
}

Value Alteration::rival_of(const Value& name) {
  const std::span<const Place> places = dictionary_.places_of(name);
  if (places.empty()) return nudged(name);
  std::vector<Value> certified;
  for (const Value& statement : dictionary_.at(digest_of_text("signed"))) {
    if (names(statement, name) || !signatures_.can_certify(statement)) continue;
    for (const Value& part : statement.parts()) {
      const std::span<const Place> own = dictionary_.places_of(part);
      if (std::ranges::find_first_of(own, places) != own.end()) certified.push_back(part);
    }
  }
  if (!certified.empty() && random_.flip(Chance::often)) return pick_recent(certified, random_);
  if (random_.flip(Chance::half)) return nudged(name);
  return dictionary_.substitute(name, random_.pick(places), random_).value_or(nudged(name));
}

// A Byzantine replica that withholds its vote may have a certificate that nobody else knows of.
std::optional<Value> Alteration::other_certificate(const Value& mark, const Value* name) {
  std::vector<Value> statements;
  for (const Value& known : dictionary_.shaped_like(mark)) {
    const Value& statement = known.statement();
    if (statement != mark.statement() && (name == nullptr || names(statement, *name)) &&
        signatures_.can_certify(statement))
      statements.push_back(statement);
  }
  if (statements.empty()) return std::nullopt;
  const Value& statement = pick_recent(statements, random_);
  const ReplicaSet able = signatures_.signers_of(statement);
  return Value::mark(statement, able);
}

// Going down at random gives a field at the top as much weight as a whole certificate beside it.
// The kind is the whole way down, since a check that is made in one place may be missing in
// another.
Value Alteration::changed(const Value& part, const Place& place) {
  kind_ = digest_of(kind_, place);
  const std::size_t first = first_field_of(part);
  const auto stops = [&, size = goes_deep_ ? size_of(part) : 0](Chance chance) {
    constexpr std::size_t small = 6;
    return random_.flip(chance) && (size <= small || random_.below(size) < small);
  };
  if (part.is_mark()) {
    const std::size_t signers = part.signers().parts().size();
    if (signers > 1 && stops(Chance::sometimes)) {
      if (const std::optional<Value> other = other_certificate(part)) {
        find_difference(part.statement(), other->statement(), replacement_);
        return *other;
      }
    }
    if (stops(signers == 1 ? Chance::seldom : Chance::sometimes)) {
      kind_ = digest_of(kind_);
      return certificate(part.statement(), signers);
    }
  } else if (part.is(Value::Kind::list) && !is_tuple(part)) {
    if (part.parts().empty() || stops(part.parts().size() > 1 ? Chance::often : Chance::sometimes))
      return relisted(part, place);
  } else if (part.keys().size() > first + 2 && stops(Chance::sometimes)) {
    return crossed(part);
  }
  if (part.parts().size() == first || (place != Place{} && stops(Chance::sometimes)))
    return replaced(part, place);

  std::vector<Value> parts(part.parts().begin(), part.parts().end());
  const std::size_t index = pick_part(part);
  parts[index] = changed(parts[index], place_of_part(part, place, index));
  Value result = part.with_parts(std::move(parts));
  if (!replacement_ || spreads_ == Chance::never || part.is_mark()) return result;
  Value spread = replaced_everywhere(result, replacement_->first, replacement_->second);
  if (spread != result) kind_ += place;
  if (!random_.flip(spreads_)) spreads_ = Chance::never;
  return spread;
}

std::size_t Alteration::pick_part(const Value& whole) {
  if (whole.is_mark()) return whole.layout().order[1];
  std::size_t index = first_field_of(whole);
  if (!goes_deep_) return index + random_.below(whole.parts().size() - index);
  for (std::size_t left = random_.below(size_of(whole) - 1);; ++index) {
    const std::size_t size = size_of(whole.parts()[index]);
    if (left < size) return index;
    left -= size;
  }
}

// Parts that must fit each other, such as two certificates, can only be replaced together.
Value Alteration::crossed(const Value& object) {
  const std::span<const Value> known = dictionary_.shaped_like(object);
  if (known.empty()) return object;
  const Value& other =
      random_.flip(Chance::half) ? pick_recent(known, random_) : random_.pick(known);
  std::vector<Value> parts(object.parts().begin(), object.parts().end());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Value* part = other.find(object.keys()[i]);
    if (part == nullptr || *part == parts[i]) continue;
    if (!random_.flip(parts[i].is(Value::Kind::integer) ? Chance::sometimes : Chance::often))
      continue;
    parts[i] = *part;
    kind_ += place_of_part(object, {}, i);
  }
  return object.with_parts(std::move(parts));
}

Value Alteration::replaced(const Value& part, const Place& place) {
  const bool is_nudged =
      random_.flip(part.is(Value::Kind::integer) ? Chance::half : Chance::seldom);
  const std::optional<Value> other =
      is_nudged ? std::nullopt : dictionary_.substitute(part, place, random_);
  return replacement_.emplace(part, other ? *other : nudged(part)).second;
}

Value Alteration::nudged(const Value& scalar) {
  if (scalar.is(Value::Kind::boolean)) return Value::of_boolean(scalar.integer() == 0);
  if (scalar.is(Value::Kind::text)) {
    // A name that nobody knows, of the same length if it may be a hash.
    std::string text = scalar.text();
    if (text.empty() || std::isxdigit(static_cast<unsigned char>(text.back())) == 0) text += '0';
    text.back() = text.back() == '1' ? '2' : '1';
    return Value::of_text(std::move(text));
  }
  if (!scalar.is(Value::Kind::integer)) return scalar;
  const std::uint64_t step = random_.flip(Chance::mostly) ? 1 + random_.below(4) / 3
                                                          : heavy_tailed(random_, Quantity::gap);
  const auto bits = static_cast<std::uint64_t>(scalar.integer());
  return Value::of_integer(
      static_cast<std::int64_t>(random_.flip(Chance::half) ? bits + step : bits - step));
}

Value Alteration::relisted(const Value& list, const Place& place) {
  std::vector<Value> items(list.parts().begin(), list.parts().end());
  std::span<const Value> known = dictionary_.at(place_of_part(list, place, 0));
  if (!known.empty() && known.back().is(Value::Kind::object))
    known = dictionary_.shaped_like(known.back());
  if (!known.empty() && known.back().has_marks() && random_.flip(Chance::half)) {
    const Value& pivot = pick_recent(known, random_);
    if (pivot.has_marks()) return gathered(pivot, items.size());
  }
  if (items.empty() || random_.flip(Chance::sometimes)) {
    if (known.empty()) return replaced(list, place);
    const Value& added = pick_recent(known, random_);
    items.insert(items.begin() + random_.below(items.size() + 1), added);
  } else if (random_.flip(Chance::half)) {
    random_.shuffle(items);
    items.resize(random_.flip(Chance::half) ? items.size() - 1 : random_.below(items.size() + 1));
  } else {
    const Value repeated = random_.pick(items);
    for (Value& item : items) item = random_.flip(Chance::half) ? repeated : item;
    if (random_.flip(Chance::sometimes)) items.push_back(repeated);
  }
  return list.with_parts(std::move(items));
}

// A certificate that is a list of votes: of each signer, the one that is most like the pivot. If
// too few have signed just that, it is a mixed one.
Value Alteration::gathered(const Value& pivot, std::size_t size) {
  constexpr std::size_t most_candidates = 256;
  const std::span<const Value> known = dictionary_.shaped_like(pivot);
  std::vector<std::pair<std::size_t, Value>> candidates;
  for (const Value& one : known.last(std::min(known.size(), most_candidates))) {
    if (one.has_marks()) candidates.emplace_back(parts_in_common(pivot, one), one);
  }
  random_.shuffle(candidates);
  std::ranges::stable_sort(candidates, std::greater{}, [](const auto& one) { return one.first; });

  if (size == 0 || random_.flip(Chance::sometimes)) size = candidates.size();
  std::vector<Value> items;
  std::unordered_set<Digest> signers;
  for (const auto& [likeness, item] : candidates) {
    if (items.size() < size && signers.insert(first_signers(item).digest()).second)
      items.push_back(item);
  }
  return Value::of_list(std::move(items));
}

// By all who have signed, by too few, or by some of them over and over.
Value Alteration::certificate(const Value& statement, std::size_t usual_size) {
  const ReplicaSet able = signatures_.signers_of(statement);
  const ReplicaSet chosen = random_.flip(Chance::half) ? able : random_.subset(able, Chance::half);
  has_spoiled_ |= usual_size > 1 && (chosen != able || !signatures_.can_certify(statement));
  std::vector<ReplicaId> signers(chosen.begin(), chosen.end());
  if (!signers.empty() && random_.flip(Chance::half)) {
    const std::size_t size = usual_size > 1 ? usual_size : signatures_.replicas();
    while (signers.size() < size) signers.push_back(random_.pick(chosen));
    std::ranges::sort(signers);
  }
  return Value::mark(statement, signers);
}

// In a list of signed statements the sender can change its own, and leave the others' as they were.
Value Alteration::with_others_kept(const Value& before, const Value& after) const {
  if (before == after || !before.has_marks() || before.kind() != after.kind() ||
      before.parts().size() != after.parts().size())
    return after;
  std::vector<Value> parts;
  for (std::size_t i = 0; i < before.parts().size(); ++i) {
    const Value& old = before.parts()[i];
    const Value& now = after.parts()[i];
    if (!before.is(Value::Kind::list) || !old.is_mark() || !now.is_mark() ||
        old.statement() == now.statement() || is_tuple(before)) {
      parts.push_back(with_others_kept(old, now));
      continue;
    }
    std::vector<Value> others(old.signers().parts().begin(), old.signers().parts().end());
    if (std::erase(others, Value::of_integer(sender_)) > 0)
      parts.push_back(Value::mark(now.statement(), std::array{sender_}));
    if (others.empty()) continue;
    parts.push_back(with_each_part(old, [&](const Value& part) {
      return &part == &old.signers() ? Value::of_list(others) : part;
    }));
  }
  return after.with_parts(std::move(parts));
}

Value Alteration::signed_anew(const Value& part) {
  if (!part.has_marks()) return part;
  Value result = with_each_part(part, [this](const Value& inner) { return signed_anew(inner); });
  if (!result.is_mark() || signatures_.is_genuine(result)) return result;
  const std::size_t signers = result.signers().parts().size();
  return signers == 1 ? Value::mark(result.statement(), std::array{sender_})
                      : certificate(result.statement(), signers);
}

}  // namespace beegees::nodes
