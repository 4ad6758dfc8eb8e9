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

Value::Value(Kind kind, Body body) : kind_(kind) {
  const auto own = std::make_shared<Body>(std::move(body));
  body_ = own;
  own->has_marks = is_mark() || std::ranges::any_of(own->parts, &Value::has_marks);
  if (kind == Kind::object) {
    Digest members;
    for (std::size_t i = 0; i < own->keys.size(); ++i)
      members += digest_of(digest_of_text(own->keys[i]), own->parts[i]);
    own->digest = digest_of(kind, members);
  } else {
    own->digest = kind == Kind::list ? digest_of(kind, own->parts)
                                     : digest_of(kind, digest_of_text(own->text));
  }
}

Value Value::of_number(std::string spelling) { return {Kind::number, Body{std::move(spelling)}}; }
Value Value::of_text(std::string text) { return {Kind::text, Body{std::move(text)}}; }

Value Value::of_list(std::vector<Value> items) {
  return {Kind::list, Body{.parts = std::move(items)}};
}

Value Value::of_object(std::vector<std::string> keys, std::vector<Value> parts) {
  return {Kind::object, Body{.keys = std::move(keys), .parts = std::move(parts)}};
}

const Value* Value::find(std::string_view key) const {
  const std::span<const std::string> all = keys();
  const auto found = std::ranges::find(all, key);
  return found == all.end() ? nullptr : &parts()[static_cast<std::size_t>(found - all.begin())];
}

Value Value::with_parts(std::vector<Value> parts) const {
  return {kind_, Body{.keys = body_->keys, .parts = std::move(parts)}};
}

Value Value::mark(Value statement, std::span<const ReplicaId> signers) {
  std::vector<Value> ids;
  ids.reserve(signers.size());
  for (const ReplicaId signer : signers) ids.push_back(of_integer(signer));
  return of_object({"signed", "by"}, {std::move(statement), of_list(std::move(ids))});
}

}  // namespace beegees::nodes
