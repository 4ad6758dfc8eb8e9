#include "checker/nodes/signatures.hpp"

#include <fmt/format.h>

#include "traces/io/text.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {

std::optional<ReplicaId> Signatures::replica_in(const Value& signer) const {
  if (!signer.is(Value::Kind::integer) || signer.integer() < 0 ||
      std::cmp_greater_equal(signer.integer(), cluster_.replicas()))
    return std::nullopt;
  return static_cast<ReplicaId>(signer.integer());
}

// A replica may show signatures that nobody has sent, as on genesis. They exist from then on.
void Signatures::add(const Value& message) {
  if (!message.has_marks()) return;
  if (message.is_mark()) {
    ReplicaSet& made = made_[message.statement().digest()];
    for (const Value& signer : message.signers().parts()) {
      if (const auto replica = replica_in(signer)) made.insert(*replica);
    }
  }
  for (const Value& part : message.parts()) add(part);
}

ReplicaSet Signatures::signers_of(const Value& statement) const {
  const ReplicaSet* made = made_.find(statement.digest());
  return made == nullptr ? cluster_.setup.byzantine : cluster_.setup.byzantine | *made;
}

const Value* Signatures::forged_signer(const Value& mark) const {
  const ReplicaSet able = signers_of(mark.statement());
  for (const Value& signer : mark.signers().parts()) {
    const auto replica = replica_in(signer);
    if (!replica || !able.contains(*replica)) return &signer;
  }
  return nullptr;
}

bool Signatures::is_genuine(const Value& mark) const {
  return mark.signers().is(Value::Kind::list) && forged_signer(mark) == nullptr;
}

std::optional<std::string> Signatures::forgery_in(const Value& message) const {
  if (!message.has_marks()) return std::nullopt;
  if (message.is_mark() && !is_genuine(message)) {
    if (!message.signers().is(Value::Kind::list)) return "'by' is not a list of replicas";
    const Value& signer = *forged_signer(message);
    if (!replica_in(signer))
      return fmt::format("no replica {} can sign", in_quotes(json_of(signer)));
    return fmt::format("replica {} has not signed {}", signer.integer(),
                       in_quotes(json_of(message.statement())));
  }
  for (const Value& part : message.parts()) {
    if (auto forgery = forgery_in(part)) return forgery;
  }
  return std::nullopt;
}

}  // namespace beegees::nodes
