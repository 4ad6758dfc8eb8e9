// The paper's third safety lemma.

#include "properties/parts/extends_commits.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct GapExtendsCommit : ExtendsCommits<GapExtendsCommit> {
  static constexpr auto name = "gap-extends-commit";
  static constexpr auto summary =
      "A certified block between the two QCs of a commit extends the committed block";
  static constexpr auto complaint =
      "{} is committed across a gap that holds the certified block {}, which does not extend it";

  static bool covers(View view, const Block& child) {
    return child.certified().view() < view && view < child.view();
  }

  using ExtendsCommits::on;
  void on(const Voted& vote, Judge& judge) { add(vote.block.certified(), judge); }
};

BEEGEES_BUILT_IN_PROPERTY(GapExtendsCommit);

}  // namespace
}  // namespace beegees
