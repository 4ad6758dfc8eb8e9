// The paper's fourth safety lemma.

#include "properties/parts/extends_commits.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct ValidExtendsCommit : ExtendsCommits<ValidExtendsCommit> {
  static constexpr auto name = "valid-extends-commit";
  static constexpr auto summary =
      "A valid block above both QCs of a commit extends the committed block";
  static constexpr auto complaint =
      "{} is committed, yet the later valid block {} does not extend it";

  static bool covers(View view, const Block& child) { return view > child.view(); }

  using ExtendsCommits::on;
  void on(const Proposed& proposal, Judge& judge) {
    if (proposal.block.valid()) add(proposal.block, judge);
  }
};

BEEGEES_BUILT_IN_PROPERTY(ValidExtendsCommit);

}  // namespace
}  // namespace beegees
