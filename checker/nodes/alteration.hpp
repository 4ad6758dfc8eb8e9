#pragma once

#include "checker/nodes/dictionary.hpp"
#include "checker/nodes/signatures.hpp"

namespace beegees::nodes {

/// Changes messages by their structure alone, in the name of one Byzantine replica.
class Alteration {
 public:
  Alteration(const Dictionary& dictionary, const Signatures& signatures, Random& random,
             ReplicaId sender)
      : dictionary_(dictionary), signatures_(signatures), random_(random), sender_(sender) {}

  /// With one part changed, or one value wherever it stands in some part, and now and then more. It
  /// forges nothing: where a statement has changed, only the signatures that exist are left on it.
  Value of(const Value& message);

  /// Names the kind of the last change: where it was, and how it was made.
  const Digest& kind() const { return kind_; }
  /// Whether the last result has a certificate with fewer signers than it needs or could have.
  bool has_spoiled_certificate() const { return has_spoiled_; }
  /// A value that the last result has replaced, and by what.
  const std::optional<std::pair<Value, Value>>& replacement() const { return replacement_; }

  /// With `to` wherever `from` stands. A certificate gives way to one that names `to`, or else may
  /// be left out.
  Value with_replacement(const Value& message, const Value& from, const Value& to);
  /// Another name for a block: mostly one that can be certified, if there is any.
  Value rival_of(const Value& name);

 private:
  Value changed(const Value& part, const Place& place);
  std::size_t pick_part(const Value& whole);
  Value crossed(const Value& object);
  Value replaced(const Value& part, const Place& place);
  Value nudged(const Value& scalar);
  Value relisted(const Value& list, const Place& place);
  Value gathered(const Value& pivot, std::size_t size);
  Value certificate(const Value& statement, std::size_t usual_size);
  std::optional<Value> other_certificate(const Value& mark, const Value* name = nullptr);
  Value with_true_certificates(const Value& part, const Value& name);
  Value with_others_kept(const Value& before, const Value& after) const;
  Value signed_anew(const Value& part);

  const Dictionary& dictionary_;
  const Signatures& signatures_;
  Random& random_;
  ReplicaId sender_;
  Digest kind_;
  bool has_spoiled_ = false;
  /// Whether it goes down by the sizes of the parts, and so gets to those that lie deep.
  bool goes_deep_ = false;
  /// That a value which is replaced is also replaced in the next part around it.
  Chance spreads_ = Chance::never;
  std::optional<std::pair<Value, Value>> replacement_;
};

/// `whole` with `change(part)` in place of each of its parts.
Value with_each_part(const Value& whole, const auto& change) {
  const std::span<const Value> old = whole.parts();
  std::vector<Value> parts;
  for (std::size_t i = 0; i < old.size(); ++i) {
    Value part = change(old[i]);
    if (part == old[i]) continue;
    if (parts.empty()) parts.assign(old.begin(), old.end());
    parts[i] = std::move(part);
  }
  return parts.empty() ? whole : whole.with_parts(std::move(parts));
}

}  // namespace beegees::nodes
