#pragma once

#include "core/config.hpp"

namespace beegees::synchronizer {

/// `sender` wants to be in `view` or a later one.
struct Wish {
  ReplicaId sender = 0;
  View view = 0;

  bool operator==(const Wish&) const = default;
};

/// The highest wish of each replica. It takes one number per replica, whatever the faulty ones
/// send.
class Wishes {
 public:
  explicit Wishes(const Config& config);

  /// Ignores a wish from an unknown replica, or one that is no higher than the sender's last.
  void add(const Wish& wish);

  /// The highest view that f + 1 replicas wish for, so at least one honest replica.
  View backed() const { return backed_.view; }
  /// The highest view that a quorum wishes for, so at least f + 1 honest replicas.
  View agreed() const { return agreed_.view; }

  bool operator==(const Wishes&) const = default;

 private:
  /// The `rank`-th highest wish. Counting those above it makes most arrivals cost constant time.
  struct Level {
    std::size_t rank = 0;
    View view = 0;
    std::size_t above = 0;

    bool operator==(const Level&) const = default;
  };

  void raise(Level& level) const;

  std::vector<View> highest_;
  Level backed_;
  Level agreed_;
};

}  // namespace beegees::synchronizer
