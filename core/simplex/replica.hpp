#pragma once

#include "core/simplex/messages.hpp"

namespace beegees::nodes::simplex {

/// What a replica must not forget of a view.
struct Record {
  bool sent_notarize = false;
  bool sent_nullify = false;
  std::optional<Signed<Notarize>> notarization{};
  std::optional<Signed<Nullify>> nullification{};

  bool has_voted() const { return sent_notarize || sent_nullify; }
  BEEGEES_STRUCT(Record, sent_notarize, sent_nullify, notarization, nullification);
};

struct Journal {
  Signed<Finalize> finalization{};  ///< The highest. Genesis is finalized from the start.
  std::map<View, Record> views{};   ///< Those above it.
  BEEGEES_STRUCT(Journal, finalization, views);
};

struct Disk {
  Journal journal{};
  Ledger<Block> ledger{};
  BEEGEES_STRUCT(Disk, journal, ledger);
};

/// The mail for a view.
struct Inbox {
  std::optional<Signed<Block>> proposal{};  ///< The leader's first.
  bool leader_equivocated = false;
  std::map<BlockName, Signed<Notarize>> notarizes{};
  Signed<Nullify> nullifies{};
  std::map<BlockName, Signed<Finalize>> finalizes{};
};

struct State {
  View view = 0;
  Journal journal{};
  std::map<View, Inbox> inboxes{};
  BlockStore<Block> blocks{};
  Requests<GetCertificates> requests{};

  View finalized() const { return journal.finalization->view; }
};

/// The rules that a mutation can change.
struct Rules {
  bool checks_skipped_views = true;
  bool nullify_rules_out_finalize = true;
};

struct Replica : Node<Message, State, Disk> {
  Rules rules{};

  Transition step(const Self& self, State state, const Event& event) const;
};

Definition definition();

}  // namespace beegees::nodes::simplex
