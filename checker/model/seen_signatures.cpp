#include "checker/model/seen_signatures.hpp"

namespace beegees {
namespace {

Digest signature_of(const Vote& vote) { return digest_of('v', vote); }
Digest signature_of(const Report& report) { return digest_of('r', report); }
Digest signature_of(const Block& block) { return digest_of('b', block); }

Digest signature_of(const Message& message) {
  return std::visit(
      Overloaded{[](const Proposal& proposal) { return signature_of(proposal.block); },
                 [](const Vote& vote) { return signature_of(vote); },
                 [](const NewView& new_view) { return signature_of(new_view.report); }},
      message);
}

/// Adds the signatures in a message, at any depth, to those that a replica knows.
struct SignatureWalk {
  std::unordered_set<Digest>& known;
  bool reports_are_votes;
  /// The one that a sender adds by right.
  Digest own{};
  /// Signer and block of each other one that was new.
  SmallVector<Vote> added{};

  bool add(const Digest& signature, ReplicaId signer, const Block& block) {
    const bool is_new = known.insert(signature).second;
    if (is_new && signature != own) added.push_back({signer, block});
    return is_new;
  }
  void visit(const Vote& vote) {
    if (!vote.block.is_genesis()) add(signature_of(vote), vote.voter, vote.block);
    visit(vote.block);
  }
  void visit(const Report& report) {
    add(signature_of(report), report.sender, report.block);
    reports_are_votes ? visit(Vote{report.sender, report.block}) : visit(report.block);
  }
  void visit(const Certificate& qc) {
    for (const ReplicaId voter : qc.voters) visit(Vote{voter, qc.block});
    for (const Vote& vote : qc.indirect_votes) visit(vote);
    visit(qc.block);
  }
  void visit(const Block& block) {
    if (block.is_genesis() || !add(signature_of(block), block.proposer(), block)) return;
    visit(block.parent());
    visit(block.qc());
    for (const Report& report : block.new_views()) visit(report);
  }
  void visit(const Proposal& proposal) { visit(proposal.block); }
  void visit(const NewView& new_view) {
    visit(new_view.report);
    visit(new_view.qc);
    for (const Block& block : new_view.earlier_votes) visit(Vote{new_view.report.sender, block});
  }
};

}  // namespace

void SeenSignatures::receive(const Traits& traits, const Message& message) {
  SignatureWalk walk{known_, traits.reported == Traits::Reported::latest_vote};
  std::visit([&](const auto& content) { walk.visit(content); }, message);
}

SmallVector<Vote> SeenSignatures::send(const Traits& traits, ReplicaId replica,
                                       const Message& message) {
  SignatureWalk walk{known_, traits.reported == Traits::Reported::latest_vote,
                     sender_of(message) == replica ? signature_of(message) : Digest{}};
  std::visit([&](const auto& content) { walk.visit(content); }, message);
  return std::move(walk.added);
}

}  // namespace beegees
