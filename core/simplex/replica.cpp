#include "core/simplex/replica.hpp"

#include "core/simplex/handlers.hpp"

namespace beegees::nodes::simplex {
namespace {

void on_start(const Step& step, const Disk& disk) {
  step.state.journal = disk.journal;
  step.state.blocks = BlockStore(disk.ledger);
  View left = step.state.finalized();
  for (const auto& [view, record] : disk.journal.views) {
    if (record.notarization || record.nullification) left = view;
  }
  enter(step, left + 1);
}

/// A proposal or a vote must come from its signer, and a certificate needs a quorum.
bool is_sound(const Self& self, ReplicaId from, const Message& message) {
  return std::visit(Overloaded{[&]<class T>(const Signed<T>& votes) {
                                 return votes.is_by(from) || self.is_quorum(votes.signers());
                               },
                               [](const auto& /*not_signed*/) { return true; }},
                    message);
}

void on_message(const Step& step, ReplicaId from, const Message& message) {
  if (!is_sound(step.self, from, message)) return;
  std::visit(Overloaded{
                 [&](const Signed<Block>& block) { on_proposal(step, block); },
                 [&](const Signed<Notarize>& votes) { on_notarize(step, votes); },
                 [&](const Signed<Nullify>& votes) { on_nullify(step, votes); },
                 [&](const Signed<Finalize>& votes) { on_finalize(step, votes); },
                 [&](const GetCertificates& ask) { send_certificates(step, from, ask); },
                 [&](const GetBlocks& ask) { step.state.blocks.answer(from, ask, step.effects); },
                 [&](const Blocks<Block>& answer) { step.state.blocks.take(answer); },
             },
             message);
}

void on_expiry(const Step& step, const Expiry& expiry) {
  step.state.blocks.expire(expiry);
  step.state.requests.expire(expiry);
  if (expiry.timer == leader_timer || expiry.timer == advance_timer) time_out(step);
}

void commit_what_is_final(const Step& step) {
  const BlockName& block = step.state.journal.finalization->block;
  if (block == step.state.blocks.head().block) return;
  // A finalization that contradicts the log is committed too, so that the fork shows as one.
  step.state.blocks.rewind_for(block);
  step.must_store |= step.state.blocks.commit(block, step.effects);
  step.state.blocks.fetch(block, step.self, step.effects);
}

}  // namespace

Replica::Transition Replica::step(const Self& self, State state, const Event& event) const {
  Transition next{std::move(state)};
  bool must_store = false;
  const Step step{rules, self, next.state, next.effects, must_store};
  std::visit(Overloaded{
                 [&](const Start& start) { on_start(step, start.disk.value_or(Disk{})); },
                 [&](const Receive& mail) { on_message(step, mail.from, mail.message); },
                 [&](const Expiry& expiry) { on_expiry(step, expiry); },
                 [](const Request& /*request*/) {},
             },
             event);
  commit_what_is_final(step);
  try_to_propose(step);
  try_to_notarize(step);
  fetch_missing_certificates(step);
  if (must_store) next.effects.store_first({next.state.journal, next.state.blocks.ledger()});
  return next;
}

Definition definition() {
  return define<Replica>(
      "simplex", "Simplex, as Commonware specifies it: everyone counts the votes",
      {"safety", "progress", "sequentiality"},
      {{"gap-unchecked", "A skipped view need not be nullified",
        [](Replica& replica) { replica.rules.checks_skipped_views = false; }},
       {"finalize-after-nullify", "A replica finalizes a view that it has voted to nullify",
        [](Replica& replica) { replica.rules.nullify_rules_out_finalize = false; }}});
}

}  // namespace beegees::nodes::simplex
