#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "core/config.hpp"
#include "core/events.hpp"

namespace beegees::proving {

/// The views for which one replica has been given a certificate, whole or signature by signature.
/// Only direct signatures of replicas that exist count.
class ViewEnds {
 public:
  explicit ViewEnds(const Config& config)
      : everyone_(ReplicaSet::range(0, config.replicas)), quorum_(config.quorum()) {}

  void show(const Event& event);

  bool has_qc(View view) const { return certified_.contains(view); }
  /// Whether a quorum has given that view up.
  bool has_timeouts(View view) const { return abandoned_.contains(view); }
  /// The highest view with either.
  View last() const { return last_; }

 private:
  void show(const Certificate& qc) { note(qc.block.view(), qc.voters, certified_); }
  void show(const Report& report);
  void note(View view, const ReplicaSet& signers, std::set<View>& ended);

  ReplicaSet everyone_;
  std::size_t quorum_;
  std::unordered_map<Block, ReplicaSet> votes_;
  std::map<View, ReplicaSet> timeouts_;
  std::set<View> certified_;
  std::set<View> abandoned_;
  View last_ = 0;
};

}  // namespace beegees::proving
