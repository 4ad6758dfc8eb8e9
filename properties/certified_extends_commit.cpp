// The paper's fifth safety lemma.

#include "properties/parts/extends_commits.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct CertifiedExtendsCommit : ExtendsCommits<CertifiedExtendsCommit> {
  static constexpr auto name = "certified-extends-commit";
  static constexpr auto summary =
      "A certified block above the first QC of a commit extends the committed block";
  static constexpr auto complaint =
      "{} is committed, yet the later certified block {} does not extend it";

  static bool covers(View view, const Block& child) { return view > child.certified().view(); }

  using ExtendsCommits::on;
  void on(const Voted& vote, Judge& judge) { add(vote.block.certified(), judge); }
};

BEEGEES_BUILT_IN_PROPERTY(CertifiedExtendsCommit);

}  // namespace
}  // namespace beegees
