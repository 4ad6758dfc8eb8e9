#pragma once

#include <mutex>

#include "checker/campaign/campaign.hpp"
#include "checker/nodes/host.hpp"
#include "checker/nodes/monitor.hpp"
#include "checker/nodes/plan.hpp"

namespace beegees::nodes {

inline constexpr std::uint64_t default_runs = 10'000;

/// As many hosts as there are threads that want one.
class HostPool {
 public:
  /// Makes the first host.
  explicit HostPool(MakeHost make);

  const Hello& hello() const { return hello_; }
  /// A host whose work throws is not used again.
  void with_host(const std::function<void(Host&)>& work);

 private:
  const MakeHost make_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Host>> idle_;
  Hello hello_;
};

struct CampaignResult : FuzzResult {
  /// By label, the runs in which an honest replica sent such a message. It has the first 32 labels.
  std::map<std::string, std::uint64_t> runs_with_label{};
};

/// A campaign of random runs. It ends once the first of `properties` is violated. Each
/// counterexample is shrunk, and holds a `Run`.
CampaignResult fuzz(HostPool& hosts, const Scope& scope, std::span<const Property> properties,
                    const FuzzOptions& options);

}  // namespace beegees::nodes
