#pragma once

// A Byzantine leader puts a block together part by part, and the protocol's `validate` judges it.
// For an invalid block, `validate` names the first part that is to blame. The audit tests that no
// change to a later part mends such a flaw, and that an invalid block affects no replica.
//
// So once a block is refused, the search skips every block that shares its parts up to the flaw.
// For the same reason it offers no QC or set of New-views that falls short of a quorum. Nor does it
// offer a QC that the promise `parent-is-certified` or `qc-never-regresses` rules out.

#include "checker/engines/views/expansion_context.hpp"

namespace beegees {

class StagedValidation {
 public:
  explicit StagedValidation(const ExpansionContext& context)
      : context_(context), applies_(context.scope.reductions.staged_validation) {}

  /// The blocks that are worth a QC.
  BlockMask qc_targets() const {
    const ConeOfInfluence& cone = context_.cone;
    return applies_ ? (cone.targets | context_.spare_qcs) & cone.certifiable
                    : context_.snapshot.tree.all();
  }

  /// Whether a QC or a New-view set with so many signers is worth trying.
  bool is_enough(std::size_t signers) const {
    return !applies_ || signers >= context_.scope.quorum;
  }

  BlockMask certified_by_child_of(BlockIndex parent) const {
    const Promises& promises = context_.scope.traits.promises;
    const BlockTree& tree = context_.snapshot.tree;
    if (applies_ && promises.parent_is_certified) return only(parent);
    if (!applies_ || !promises.qc_never_regresses) return tree.all();
    const BlockIndex inherited = tree[parent].certified;
    return (tree.chain(parent) & ~tree.chain(inherited)) | only(inherited);
  }

  /// Whether every block that shares the parts up to `part` with a flawed one can be skipped.
  bool rules_out(const std::optional<Flaw>& flaw, Flaw::Part part) const {
    return applies_ && flaw && flaw->part <= part;
  }

 private:
  const ExpansionContext& context_;
  bool applies_;
};

}  // namespace beegees
