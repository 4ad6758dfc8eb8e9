#pragma once

#include "checker/campaign/corpus.hpp"
#include "checker/nodes/nearness.hpp"
#include "checker/support/digest_map.hpp"

namespace beegees::nodes {

/// Rough summaries of a run: which kinds of message each honest replica has sent in a view, whether
/// it restarted there or contradicted itself, which altered mail it acts on, and how far the
/// replicas are apart. They have no replica names and no view numbers. They only steer the search,
/// so no verdict rests on them.
class Coverage {
 public:
  struct Keys {
    Nearness nearness;
    std::vector<CoverageKey> states{};
    std::vector<CoverageKey> alterations{};
  };

  explicit Coverage(const World& world) : world_(world) {}

  /// The next step gets a message that was altered in this way. That it has an effect may be rare.
  void expect_altered_mail(const Digest& kind) {
    altered_.emplace_back(world_.run().steps.size(), kind);
  }
  /// Those that the run has got to since the last call, or that it now has at another nearness.
  Keys new_keys(const Nearness& nearness);

 private:
  void take(const Step& step);
  void note(ReplicaId replica, const Digest& deed);

  const World& world_;
  std::size_t steps_ = 0;
  std::vector<std::pair<std::size_t, Digest>> altered_;
  std::map<ReplicaId, Standing> standings_;
  /// By view and replica, the sum of its distinct deeds.
  std::map<View, std::map<ReplicaId, Digest>> deeds_;
  DigestSet noted_;
  DigestSet keys_;
};

}  // namespace beegees::nodes
