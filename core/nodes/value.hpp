#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <boost/smart_ptr/intrusive_ptr.hpp>

#include "core/digest.hpp"

namespace beegees::nodes {

/// Many times faster than `digest_of`, which takes a word for each letter.
Digest digest_of_text(std::string_view text);

/// An object that stands for a struct has its name under this key, which comes first.
inline constexpr std::string_view type_key = "$type";

/// The keys of an object, and what follows from them alone. Many objects can share them.
struct Keys {
  explicit Keys(std::vector<std::string> keys);

  std::vector<std::string> names;
  std::vector<Digest> digests;
  std::vector<std::size_t> order;  ///< The indices, by name.
  Digest digest;                   ///< Of the set of names.
  bool has_type;
  bool is_mark;
};

/// A message or a disk: whatever JSON can say. It never changes, and copies share their parts.
class Value {
 public:
  /// A `number` is one that no 64-bit integer holds. It keeps its spelling.
  enum class Kind : std::uint8_t { null, boolean, integer, number, text, list, object };

  class Builder;

  Value() = default;
  static Value of_boolean(bool value) { return {Kind::boolean, value ? 1 : 0}; }
  static Value of_integer(std::int64_t value) { return {Kind::integer, value}; }
  static Value of_number(std::string spelling);
  static Value of_text(std::string text);
  static Value of_list(std::vector<Value> items);
  /// There is a part for each key.
  static Value of_object(std::vector<std::string> keys, std::vector<Value> parts);
  /// It is never freed, so threads that copy it do not contend for a count.
  static Value of_constant(std::string text);

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }
  /// Of an integer or a boolean.
  std::int64_t integer() const { return integer_; }
  /// Of a text or a number.
  const std::string& text() const { return body_->text; }
  /// The items of a list, or the values of an object. Anything else has none.
  std::span<const Value> parts() const {
    return body_ ? std::span(body_->parts(), body_->size) : std::span<const Value>{};
  }
  std::span<const std::string> keys() const {
    return is(Kind::object) ? layout().names : std::span<const std::string>{};
  }
  /// Of an object.
  const Keys& layout() const { return *body_->keys; }
  /// The part of an object under `key`, or null.
  const Value* find(std::string_view key) const;
  /// The name of the struct that an object stands for, or null.
  const Value* type() const {
    return is(Kind::object) && layout().has_type ? parts().data() : nullptr;
  }
  /// A list or an object like this one, with other parts.
  Value with_parts(std::vector<Value> parts) const;

  /// A *mark* is an object with just the keys `signed` and `by`. It stands for signatures.
  bool is_mark() const { return is(Kind::object) && layout().is_mark; }
  /// Whether it is one, or has one inside.
  bool has_marks() const { return body_ && body_->has_marks; }
  const Value& statement() const { return body_->parts()[layout().order[1]]; }
  const Value& signers() const { return body_->parts()[layout().order[0]]; }
  static Value mark(Value statement, const std::ranges::range auto& signers);

  /// The order of an object's keys does not count.
  Digest digest() const {
    return body_ ? body_->digest
                 : Digest{static_cast<std::uint64_t>(kind_), static_cast<std::uint64_t>(integer_)};
  }
  bool operator==(const Value& other) const { return digest() == other.digest(); }
  void hash(Hasher& hasher) const { hasher.add(digest()); }

 private:
  /// Its parts follow it in memory. A run makes thousands, and each takes one allocation.
  struct Body {
    mutable std::atomic<std::uint32_t> owners{1};
    bool is_constant = false;
    bool has_marks = false;
    std::size_t size = 0;
    Digest digest{};
    std::shared_ptr<const Keys> keys{};
    std::string text{};

    Value* parts() { return reinterpret_cast<Value*>(this + 1); }
    const Value* parts() const { return reinterpret_cast<const Value*>(this + 1); }
    void destroy() const;

    friend void intrusive_ptr_add_ref(const Body* body) {
      if (!body->is_constant) body->owners.fetch_add(1, std::memory_order_relaxed);
    }
    friend void intrusive_ptr_release(const Body* body) {
      if (!body->is_constant && body->owners.fetch_sub(1, std::memory_order_acq_rel) == 1)
        body->destroy();
    }
  };

  Value(Kind kind, std::int64_t integer) : kind_(kind), integer_(integer) {}
  static Value of_letters(Kind kind, std::string text);
  static Value mark_of(Value statement, Value signers);

  Kind kind_ = Kind::null;
  std::int64_t integer_ = 0;
  boost::intrusive_ptr<Body> body_;
};

/// Makes a list or an object. It must be given as many parts as it has room for.
class Value::Builder {
 public:
  /// A list.
  explicit Builder(std::size_t size) : Builder(Kind::list, size, nullptr) {}
  /// An object. `keys` must outlive the result and its copies.
  explicit Builder(const Keys& keys);

  void add(Value part) {
    Body& body = *value_.body_;
    std::construct_at(body.parts() + body.size++, std::move(part));
  }
  Value finish() &&;

 private:
  friend class Value;
  Builder(Kind kind, std::size_t size, std::shared_ptr<const Keys> keys);
  Value finish_with(std::vector<Value> parts) &&;

  Value value_;
};

Value Value::mark(Value statement, const std::ranges::range auto& signers) {
  Builder ids(signers.size());
  for (const ReplicaId signer : signers) ids.add(of_integer(signer));
  return mark_of(std::move(statement), std::move(ids).finish());
}

}  // namespace beegees::nodes
