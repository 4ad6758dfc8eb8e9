#pragma once

#include "checker/audit/properties/fact_log.hpp"
#include "checker/model/monitor.hpp"

namespace beegees::property_audit {

/// What a property has made of the facts up to the end of a view.
struct Ruling {
  bool has_failed = false;  ///< It is violated, or has thrown. The other members are then blank.
  bool reached = false;     ///< Within this view.
  std::uint64_t tests = 0;  ///< Within this view.
  Digest memory{};

  bool operator==(const Ruling&) const = default;
};

using Rulings = SmallVector<Ruling, 10>;

/// Undoes a renaming in what a property remembers.
struct Renaming {
  std::vector<ReplicaId> original_ids{};  ///< By new id. Empty if replicas keep their ids.
  std::uint64_t digest_mask = 0;          ///< What was xor-ed into the digests of blocks.
};

/// One property, as it is told a log.
class Listener {
 public:
  /// `alone` has that one property, and must outlive the listener.
  Listener(const Model& alone, const FactLog& log, Renaming renaming = {});

  void tell(const Observation& fact);
  /// Tells it the entries that are not skipped.
  Listener& tell(std::span<const FactLog::Entry> entries);

  bool has_failed() const { return has_thrown_ || monitor_.violated() != 0; }
  /// Whether a run with these facts settles the verdict.
  bool is_decided() const {
    return has_failed() ||
           (has_called_reach_ && alone_.properties[0]->kind == PropertyKind::witness);
  }
  bool has_called_reach() const { return has_called_reach_; }
  bool has_called_expect() const { return has_called_expect_; }

  Memory memory();
  Digest digest_of_memory();
  /// One for each view that has ended, and one for the facts since.
  Rulings rulings() &&;
  void forget_rulings();

 private:
  void close_view();

  const Model& alone_;
  ReplicaSet honest_;
  Renaming renaming_;
  Monitor monitor_;
  Scorecard card_;
  Rulings rulings_;
  Ruling current_;
  bool has_thrown_ = false;
  bool has_called_reach_ = false;
  bool has_called_expect_ = false;
};

}  // namespace beegees::property_audit
