#include "properties/registry.hpp"

namespace beegees {
namespace {

struct Sequentiality {
  static constexpr auto name = "sequentiality";
  static constexpr auto summary =
      "An honest leader's block after GST is extended by every later honest leader's block";

  // Extension is transitive, so the last such block stands for all of them.
  std::optional<Block> last;

  void on(const Proposed& proposal, Judge& judge) {
    if (!proposal.by_honest_leader || !proposal.after_gst) return;
    if (last) {
      judge.expect(proposal.block.extends(*last),
                   "{} does not extend {}, although honest leaders proposed both after GST",
                   proposal.block, *last);
    }
    last = proposal.block;
  }

  void remember(Memory& memory) const {
    if (last) memory.mark(*last);
  }
};

BEEGEES_BUILT_IN_PROPERTY(Sequentiality);

}  // namespace
}  // namespace beegees
