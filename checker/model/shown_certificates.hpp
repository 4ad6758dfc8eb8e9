#pragma once

#include <map>

#include "core/events.hpp"
#include "core/tally.hpp"

namespace beegees {

/// What the messages that one replica was given prove about the ends of views. It goes by their
/// signatures alone, and not by what the replica made of them.
class ShownCertificates {
 public:
  explicit ShownCertificates(std::size_t quorum) : quorum_(quorum) {}

  void show(const Event& event);
  /// The same for one who will not ask for `last_end`.
  void show_qcs(const Event& event);

  /// The highest view with a QC, whole in a message or vote by vote.
  View certified() const { return certified_; }
  /// The highest view that has a QC, or that a quorum has given up.
  View last_end() const { return std::max(certified_, abandoned_); }

 private:
  void show(const Certificate& qc);
  void show(const Report& report);

  std::size_t quorum_;
  View certified_ = 0;
  View abandoned_ = 0;
  Tally votes_;
  std::map<View, ReplicaSet> timeouts_;
};

}  // namespace beegees
