#include "core/nodes/value.hpp"

#include <algorithm>

// Inlined, so that programs which link the library do not need libxxhash too.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace beegees::nodes {
namespace {

template <class T>
std::shared_ptr<const T> without_owner(const T* target) {
  return {std::shared_ptr<void>(), target};
}

}  // namespace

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

Value::Value(Kind kind, Body&& body) : kind_(kind) {
  body.has_marks = std::ranges::any_of(body.parts, &Value::has_marks);
  Hasher hasher;
  hasher.add(kind);
  if (kind == Kind::object) {
    body.has_marks = body.has_marks || body.keys->is_mark;
    hasher.add(body.keys->digest);
    for (const std::size_t i : body.keys->order) hasher.add(body.parts[i]);
  } else if (kind == Kind::list) {
    hasher.add(body.parts);
  } else {
    hasher.add(digest_of_text(body.text));
  }
  body.digest = hasher.finish();
  body_ = std::make_shared<const Body>(std::move(body));
}

Value Value::of_number(std::string spelling) { return {Kind::number, Body{std::move(spelling)}}; }
Value Value::of_text(std::string text) { return {Kind::text, Body{std::move(text)}}; }

Value Value::of_list(std::vector<Value> items) {
  return {Kind::list, Body{.parts = std::move(items)}};
}

Value Value::of_object(std::vector<std::string> keys, std::vector<Value> parts) {
  return {Kind::object,
          Body{.keys = std::make_shared<const Keys>(std::move(keys)), .parts = std::move(parts)}};
}

Value Value::of_object(const Keys* keys, std::vector<Value> parts) {
  return {Kind::object, Body{.keys = without_owner(keys), .parts = std::move(parts)}};
}

Value Value::borrowed() const {
  Value copy(kind_, integer_);
  copy.body_ = without_owner(body_.get());
  return copy;
}

const Value* Value::find(std::string_view key) const {
  const std::span<const std::string> all = keys();
  const auto found = std::ranges::find(all, key);
  return found == all.end() ? nullptr : &parts()[static_cast<std::size_t>(found - all.begin())];
}

Value Value::with_parts(std::vector<Value> parts) const {
  return {kind_, Body{.keys = body_->keys, .parts = std::move(parts)}};
}

Value Value::mark_of(Value statement, std::vector<Value> ids) {
  static const Keys keys({"signed", "by"});
  std::vector<Value> parts(2);
  parts[0] = std::move(statement);
  parts[1] = of_list(std::move(ids));
  return of_object(&keys, std::move(parts));
}

}  // namespace beegees::nodes
