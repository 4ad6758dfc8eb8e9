#pragma once

#include <stdexcept>

#include "core/nodes/codec.hpp"

namespace beegees::nodes {

/// A statement with the signatures of some replicas: a vote if there is one, and a certificate if
/// there are enough. It stands for signatures that have been verified, so the adversary can send
/// any but those that an honest replica has not made. Who has signed is for the receiver to check.
///
/// A signature on one struct is none on another, whatever their fields. Copies are cheap.
template <class T>
class Signed {
 public:
  /// `T{}`, signed by nobody.
  Signed() = default;
  /// Signed by nobody, as the certificate of genesis is.
  explicit Signed(T statement) : Signed(std::move(statement), ReplicaSet{}) {}

  const T& operator*() const { return body().statement; }
  const T* operator->() const { return &body().statement; }
  const ReplicaSet& signers() const { return body().signers; }
  bool is_by(ReplicaId replica) const {
    return signers().contains(replica) && signers().size() == 1;
  }
  /// Of the statement, whoever has signed it.
  Digest digest() const { return mark().statement().digest(); }

  /// Adds the signatures of `other`. Unless this has none so far, the statements must be the same.
  void add(const Signed& other) {
    if (signers().empty()) {
      body_ = other.body_;
    } else if (digest() != other.digest()) {
      throw std::logic_error("signatures on two different statements cannot be combined");
    } else if (!signers().includes(other.signers())) {
      body_ = make_body(**this, mark().statement(), signers() | other.signers());
    }
  }

  bool operator==(const Signed& other) const { return mark() == other.mark(); }
  std::strong_ordering operator<=>(const Signed& other) const {
    return mark().digest() <=> other.mark().digest();
  }

 private:
  friend struct Self;
  template <class Other>
  friend Value encode(const Other& thing);
  template <class Other>
  friend bool detail::decode_into(const Value& value, Other& thing);

  struct Body {
    T statement;
    ReplicaSet signers;
    Value mark;
  };

  Signed(T statement, const ReplicaSet& signers) {
    static_assert(detail::described<T>, "only a struct with BEEGEES_STRUCT can be signed");
    Value value = encode(statement);
    body_ = make_body(std::move(statement), std::move(value), signers);
  }

  static std::shared_ptr<const Body> make_body(T statement, Value value,
                                               const ReplicaSet& signers) {
    return std::make_shared<const Body>(
        Body{std::move(statement), signers, Value::mark(std::move(value), signers)});
  }

  const Body& body() const { return body_ ? *body_ : blank(); }
  static const Body& blank() {
    static const Signed only{T{}};
    return *only.body_;
  }
  const Value& mark() const { return body().mark; }

  // It is encoded anew, so that equal statements have one digest however they were spelled.
  bool decode(const Value& value) {
    T statement{};
    if (!value.is_mark() || !detail::decode_into(value.statement(), statement)) return false;
    ReplicaSet signers;
    for (const Value& signer : value.signers().parts()) {
      ReplicaId id = 0;
      if (!detail::decode_integer(signer, id) || id >= max_replicas) return false;
      signers.insert(id);
    }
    *this = Signed(std::move(statement), signers);
    return true;
  }

  std::shared_ptr<const Body> body_;
};

/// What all replicas agree on before they start.
struct Committee {
  std::vector<std::uint64_t> weights{1, 1, 1, 1};  ///< Each replica's stake.
  /// The leaders of views 1, 2, and so on. The list repeats.
  std::vector<ReplicaId> leaders{0, 1, 2, 3};

  std::size_t replicas() const { return weights.size(); }
  ReplicaId leader_of(View view) const { return leaders[(view - 1) % leaders.size()]; }
  /// Whether they hold over two thirds of the stake. With equal stakes, that is n − f replicas.
  bool is_quorum(const ReplicaSet& some) const;
  /// Whether they hold over a third. With equal stakes, that is at least f + 1.
  bool has_honest(const ReplicaSet& some) const;
};

/// What a running replica knows without being told.
struct Self : Committee {
  ReplicaId id = 0;
  /// A small number that differs between the twins of a Byzantine replica, and between the lives of
  /// any. Put it in each new block.
  std::uint32_t seed = 0;

  template <class T>
  Signed<T> sign(T statement) const {
    return {std::move(statement), ReplicaSet{id}};
  }
};

/// A name for a block that a story can tell, such as "3:k2x9a0qz". It keeps 41 bits of the digest.
std::string block_name(View view, const Digest& digest);

}  // namespace beegees::nodes
