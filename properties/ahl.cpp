#include "properties/parts/commit_deadlines.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct AnyHonestLeaders : CommitDeadlines {
  static constexpr auto name = "ahl";
  static constexpr auto summary =
      "An honest leader's block after GST is committed everywhere within k more honest views";

  using CommitDeadlines::CommitDeadlines;
};

BEEGEES_BUILT_IN_PROPERTY(AnyHonestLeaders);

}  // namespace
}  // namespace beegees
