#include <set>

#include "properties/registry.hpp"

namespace beegees {
namespace {

struct RequestLoggedOnce {
  static constexpr auto name = "request-logged-once";
  static constexpr auto summary = "No request enters a replica's log twice";

  std::set<std::pair<ReplicaId, RequestId>> logged;

  void on(const facts::Logged& entry, Judge& judge) {
    judge.expect(logged.emplace(entry.replica, entry.request).second,
                 "replica {} logs request {} again, with {}", entry.replica, entry.request,
                 entry.block);
  }

  void remember(Memory& memory) const {
    for (const auto& [replica, request] : logged) {
      memory.mark_for(replica, {}, static_cast<std::uint32_t>(request));
    }
  }
};

BEEGEES_BUILT_IN_PROPERTY(RequestLoggedOnce);

}  // namespace
}  // namespace beegees
