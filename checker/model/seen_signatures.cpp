#include "checker/model/seen_signatures.hpp"

#include "checker/model/walk.hpp"

namespace beegees {
namespace {

Digest signature_of(const Vote& vote) { return digest_of('v', vote); }
Digest signature_of(const Report& report) { return digest_of('r', report); }
Digest signature_of(const Block& block) { return digest_of('b', block); }

Digest signature_of(const Proposal& proposal) { return signature_of(proposal.block); }
Digest signature_of(const NewView& new_view) { return signature_of(new_view.report); }

/// Adds the signatures in a message, at any depth, to those that a replica knows.
struct SignatureCollector {
  std::unordered_set<Digest>& known;
  const Traits& traits;
  /// Gets the signer and block of each that is new.
  SmallVector<Vote>& added;
  /// The one that a sender adds by right.
  Digest own{};
  /// Those whose parts are still to be looked at. A chain may be too long for recursion.
  mutable SmallVector<Block> unopened{};

  void collect(const auto& message) const {
    for_each_part(message, *this);
    while (!unopened.empty()) {
      const Block block = std::move(unopened.back());
      unopened.pop_back();
      for_each_part(block.content(), *this);
    }
  }

  bool add(const Digest& signature, ReplicaId signer, const Block& block) const {
    const bool is_new = known.insert(signature).second;
    if (is_new && signature != own) added.push_back({signer, block});
    return is_new;
  }

  void operator()(const Vote& vote) const {
    if (!vote.block.is_genesis()) add(signature_of(vote), vote.voter, vote.block);
  }
  void operator()(const Report& report) const {
    add(signature_of(report), report.sender, report.block);
    if (traits.reported == Traits::Reported::latest_vote)
      (*this)(Vote{report.sender, report.block});
  }
  void operator()(const Certificate& qc) const {
    for (const ReplicaId voter : qc.voters) (*this)(Vote{voter, qc.block});
  }
  void operator()(const NewView& new_view) const {
    for (const Block& block : new_view.earlier_votes) (*this)(Vote{new_view.report.sender, block});
  }
  void operator()(const Block& block) const {
    if (!block.is_genesis() && add(signature_of(block), block.proposer(), block))
      unopened.push_back(block);
  }
};

}  // namespace

void SeenSignatures::receive(const Traits& traits, const Event& event) {
  SmallVector<Vote> added;
  SignatureCollector{known_, traits, added}.collect(event);
}

SmallVector<Vote> SeenSignatures::send(const Traits& traits, ReplicaId replica,
                                       const Message& message) {
  const Digest outer = std::visit([](const auto& held) { return signature_of(held); }, message);
  SmallVector<Vote> added;
  const Digest own = sender_of(message) == replica ? outer : Digest{};
  SignatureCollector{known_, traits, added, own}.collect(message);
  return added;
}

}  // namespace beegees
