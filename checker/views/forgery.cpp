#include "checker/views/forgery.hpp"

#include <algorithm>

namespace beegees {
namespace {

class Forger {
 public:
  explicit Forger(const Opening& opening)
      : opening_(opening),
        scene_(opening.scene),
        scope_(scene_.scope),
        snapshot_(scene_.snapshot),
        staged_(scope_.reductions.staged_validation),
        byzantine_(opening.turn.faults->byzantine.begin(), opening.turn.faults->byzantine.end()),
        content_{.view = opening.turn.view, .proposer = opening.turn.leader} {
    for (const BlockIndex block : EachOf{staged_ ? scene_.horizon.targets : snapshot_.tree.all()}) {
      add_certificates(block);
    }
  }

  std::vector<Candidate> forge() && {
    try_parents();
    choose_honest_reports(0, 0);
    return std::move(candidates_);
  }

 private:
  struct Qc {
    BlockIndex block;
    Certificate certificate;
  };

  void add_certificates(BlockIndex block) {
    if (staged_ && !holds(scene_.horizon.certifiable, block)) return;
    Certificate direct = snapshot_.direct_certificate(block);
    const bool suffices = block == genesis_index || direct.voters.size() >= scope_.quorum;
    if (suffices || !staged_) qcs_.push_back({block, std::move(direct)});
    if (suffices) return;
    Certificate indirect = snapshot_.indirect_certificate(block);
    if (!indirect.indirect_votes.empty()) qcs_.push_back({block, std::move(indirect)});
  }

  bool can_reach_quorum(std::size_t senders_left) const {
    return !staged_ || content_.new_views.size() + senders_left >= scope_.quorum;
  }

  /// Bit i of `chosen` says that the New-view at position i is in the set.
  void choose_honest_reports(std::size_t position, std::uint32_t chosen) {
    const auto& new_views = opening_.new_views;
    if (!can_reach_quorum(new_views.size() - position + byzantine_.size())) return;
    if (position == new_views.size()) return choose_claims(0, genesis_index);

    const auto alike = last_alike(position, [&](std::size_t left, std::size_t right) {
      return scene_.report_alike(left, right);
    });
    if (new_views[position] && (!alike || (chosen >> *alike & 1U) != 0)) {
      content_.new_views.push_back(new_views[position]->report);
      choose_honest_reports(position + 1, chosen | 1U << position);
      content_.new_views.pop_back();
    }
    choose_honest_reports(position + 1, chosen);
  }

  // With symmetry, Byzantine senders join in order and their claims never descend.
  void choose_claims(std::size_t sender, BlockIndex lowest) {
    const bool in_order = scope_.reductions.symmetry;
    if (!can_reach_quorum(byzantine_.size() - sender)) return;
    if (sender == byzantine_.size()) {
      if (!content_.new_views.empty()) try_parents();
      return;
    }
    choose_claims(in_order ? byzantine_.size() : sender + 1, genesis_index);
    for (const BlockIndex claim : EachOf{scene_.horizon.live | only(genesis_index)}) {
      if (claim < lowest) continue;
      content_.new_views.push_back({content_.view, byzantine_[sender], snapshot_.blocks[claim]});
      choose_claims(sender + 1, in_order ? claim : genesis_index);
      content_.new_views.pop_back();
    }
  }

  BlockMask certified_by_child_of(BlockIndex parent) const {
    const Promises& promises = scope_.traits.promises;
    const BlockTree& tree = snapshot_.tree;
    if (staged_ && promises.parent_is_certified) return only(parent);
    if (!staged_ || !promises.qc_never_regresses) return tree.all();
    const BlockIndex inherited = tree[parent].certified;
    return (tree.chain(parent) & ~tree.chain(inherited)) | only(inherited);
  }

  void try_parents() {
    scene_.heed_stop();
    for (const BlockIndex parent : EachOf{scene_.horizon.parents}) {
      const BlockMask wanted = certified_by_child_of(parent) & ~found_under_[parent];
      for (const Qc& qc : qcs_) {
        if (!holds(wanted, qc.block)) continue;
        const std::optional<Flaw> flaw = try_block(parent, qc);
        if (!staged_ || !flaw || flaw->part == Flaw::Part::qc) continue;
        if (flaw->part != Flaw::Part::parent) return;
        break;
      }
    }
  }

  std::optional<Flaw> try_block(BlockIndex parent, const Qc& qc) {
    content_.parent = snapshot_.blocks[parent];
    content_.qc = qc.certificate;
    const std::optional<Flaw> flaw = scope_.protocol.validate(opening_.config, content_);
    if (flaw && !scope_.laxity.heeds_invalid) return flaw;

    const Summary summary = summarize(scope_, snapshot_.blocks, content_, !flaw);
    if (scope_.reductions.block_summaries) {
      const Summary gist = scene_.gist(summary);
      if (std::ranges::find(gists_, gist) != gists_.end()) return flaw;
      gists_.push_back(gist);
    }
    if (scene_.merges_blocks && !flaw) found_under_[parent] |= only(qc.block);
    candidates_.push_back({Block(content_, flaw), summary});
    return flaw;
  }

  const Opening& opening_;
  const Scene& scene_;
  const Scope& scope_;
  const Snapshot& snapshot_;
  bool staged_;
  SmallVector<ReplicaId> byzantine_;
  SmallVector<Qc, 8> qcs_;
  BlockContent content_;
  // In the last view one block per parent and QC will do. These are the QCs that have theirs.
  std::array<BlockMask, max_blocks> found_under_{};
  SmallVector<Summary, 32> gists_;
  std::vector<Candidate> candidates_;
};

}  // namespace

std::vector<Candidate> forge_blocks(const Opening& opening) { return Forger(opening).forge(); }

}  // namespace beegees
