#pragma once

#include "core/config.hpp"
#include "core/events.hpp"

namespace beegees {

/// A replica's committed log and pending requests. A request stays pending until it is committed,
/// and enters the log once however many blocks hold it.
class Ledger {
 public:
  /// Ignores a request that is known already, or that the application would refuse.
  void submit(const Config& config, RequestId request);

  /// The pending requests that `parent`'s chain lacks, oldest first, as far as the application
  /// accepts them together.
  Batch batch_after(const Config& config, const Block& parent) const;

  /// Commits `block` and its uncommitted ancestors, oldest first. A block that conflicts with the
  /// log is committed too: hiding it would hide the very bug that `safety` looks for.
  void commit(const Block& block, Effects& effects);

  const Block& head() const { return head_; }
  const Batch& pending() const { return pending_; }

  bool operator==(const Ledger&) const = default;
  void hash(Hasher& hasher) const { hasher.add(head_, pending_, logged_); }

 private:
  Batch log_requests(const Block& block);

  Block head_;
  Batch pending_;
  Batch logged_;  // sorted
};

}  // namespace beegees
