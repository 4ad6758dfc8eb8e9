#include "core/nodes/value.hpp"

#include <algorithm>

// Inlined, so that programs which link the library do not need libxxhash too.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace beegees::nodes {

Digest digest_of_text(std::string_view text) {
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  return {hash.high64, hash.low64};
}

Keys::Keys(std::vector<std::string> keys)
    : names(std::move(keys)), has_type(!names.empty() && names.front() == type_key) {
  digests.reserve(names.size());
  order.reserve(names.size());
  for (const std::string& name : names) {
    order.push_back(digests.size());
    digest += digests.emplace_back(digest_of_text(name));
  }
  std::ranges::sort(order, {}, [this](std::size_t i) -> std::string_view { return names[i]; });
  is_mark = names.size() == 2 && names[order[0]] == "by" && names[order[1]] == "signed";
}

void Value::Body::destroy() const {
  std::destroy_n(parts(), size);
  std::destroy_at(this);
  ::operator delete(const_cast<Body*>(this));
}

Value::Builder::Builder(Kind kind, std::size_t size, std::shared_ptr<const Keys> keys)
    : value_(kind, 0) {
  void* memory = ::operator new(sizeof(Body) + size * sizeof(Value));
  value_.body_ = {new (memory) Body{.keys = std::move(keys)}, /*add_ref=*/false};
}

Value::Builder::Builder(const Keys& keys)
    : Builder(Kind::object, keys.names.size(), {std::shared_ptr<void>(), &keys}) {}

Value Value::Builder::finish() && {
  Body& body = *value_.body_;
  body.has_marks = std::ranges::any_of(value_.parts(), &Value::has_marks);
  Hasher hasher;
  hasher.add(value_.kind());
  if (value_.is(Kind::object)) {
    body.has_marks = body.has_marks || body.keys->is_mark;
    hasher.add(body.keys->digest);
    for (const std::size_t i : body.keys->order) hasher.add(body.parts()[i]);
  } else if (value_.is(Kind::list)) {
    hasher.add(value_.parts());
  } else {
    hasher.add(digest_of_text(body.text));
  }
  body.digest = hasher.finish();
  return std::move(value_);
}

Value Value::Builder::finish_with(std::vector<Value> parts) && {
  for (Value& part : parts) add(std::move(part));
  return std::move(*this).finish();
}

Value Value::of_letters(Kind kind, std::string text) {
  Builder builder(kind, 0, nullptr);
  builder.value_.body_->text = std::move(text);
  return std::move(builder).finish();
}

Value Value::of_number(std::string spelling) {
  return of_letters(Kind::number, std::move(spelling));
}

Value Value::of_text(std::string text) { return of_letters(Kind::text, std::move(text)); }

Value Value::of_constant(std::string text) {
  Value value = of_text(std::move(text));
  value.body_->is_constant = true;
  return value;
}

Value Value::of_list(std::vector<Value> items) {
  return Builder(items.size()).finish_with(std::move(items));
}

Value Value::of_object(std::vector<std::string> keys, std::vector<Value> parts) {
  return Builder(Kind::object, parts.size(), std::make_shared<const Keys>(std::move(keys)))
      .finish_with(std::move(parts));
}

const Value* Value::find(std::string_view key) const {
  const std::span<const std::string> all = keys();
  const auto found = std::ranges::find(all, key);
  return found == all.end() ? nullptr : &parts()[static_cast<std::size_t>(found - all.begin())];
}

Value Value::with_parts(std::vector<Value> parts) const {
  return Builder(kind_, parts.size(), body_->keys).finish_with(std::move(parts));
}

Value Value::mark_of(Value statement, Value signers) {
  static const Keys keys({"signed", "by"});
  Builder mark(keys);
  mark.add(std::move(statement));
  mark.add(std::move(signers));
  return std::move(mark).finish();
}

}  // namespace beegees::nodes
