// The conditions for a vote that do not depend on the voter.

#include "core/header.hpp"
#include "core/qc_chain/rules.hpp"

namespace beegees::qc_chain {
namespace {

using Part = Flaw::Part;

std::optional<Flaw> check_new_views(const Rules& rules, const Config& config,
                                    const BlockContent& block) {
  if (block.new_views.empty()) return std::nullopt;
  if (!rules.blocks_hold_new_views()) {
    return Flaw{Part::new_views, "it holds New-views, which this protocol's blocks never do"};
  }
  const View reported_for = block.new_views.front().view;
  ReplicaSet senders;
  for (const Report& report : block.new_views) {
    if (report.view != reported_for || !rules.new_view_counts_in(report.view, block.view)) {
      return Flaw{Part::new_views, "a New-view is for another view"};
    }
    if (report.sender >= config.replicas || senders.contains(report.sender)) {
      return Flaw{Part::new_views, "its New-views are not from distinct replicas"};
    }
    if (report.block.view() >= report.view || !report.block.valid()) {
      return Flaw{Part::new_views, "a reported block is not a valid one of a lower view"};
    }
    senders.insert(report.sender);
  }
  if (block.new_views.size() < rules.quorum(config)) {
    return Flaw{Part::new_views, "its New-views are fewer than a quorum"};
  }
  return std::nullopt;
}

// Whether the block may build on `certified`, which `part` names.
std::optional<Flaw> check_base(const Rules& rules, const BlockContent& block,
                               const Block& certified, Part part) {
  if (certified.view() >= block.view || !certified.valid()) {
    return Flaw{part, "it does not build on a valid block of a lower view"};
  }
  if (rules.justifies_at_vote) return std::nullopt;
  const auto reason = lack_of_grounds(rules, block, certified);
  return reason ? std::optional(Flaw{part, *reason}) : std::nullopt;
}

std::optional<Flaw> check_links(const Rules& rules, const BlockContent& block) {
  if (rules.parent_must_be_certified) {
    if (auto flaw = check_base(rules, block, block.parent, Part::parent)) return flaw;
    if (block.qc.block != block.parent) return Flaw{Part::qc, "its QC does not certify its parent"};
    return std::nullopt;
  }
  if (block.parent.view() >= block.view || !block.parent.valid()) {
    return Flaw{Part::parent, "its parent is not a valid block of a lower view"};
  }
  return check_base(rules, block, block.qc.block, Part::qc);
}

}  // namespace

std::optional<std::string_view> lack_of_grounds(const Rules& rules, const BlockContent& block,
                                                const Block& certified) {
  if (!rules.blocks_hold_new_views() || certified.view() + 1 == block.view) return std::nullopt;
  if (block.new_views.empty()) return "it has no New-views, and does not build on the view before";
  if (!rules.justifies(block.new_views, certified))
    return "it does not build on the highest QC of its New-views";
  return std::nullopt;
}

bool is_same_view(View reported_for, View view) { return reported_for == view; }

bool is_certificate(const Rules& rules, const Config& config, const Certificate& qc) {
  return qc.block.is_genesis() ||
         (qc.indirect_votes.empty() && qc.voters.all_below(config.replicas) &&
          qc.voters.size() >= rules.quorum(config));
}

std::optional<Flaw> validate(const Rules& rules, const Config& config, const BlockContent& block) {
  if (auto flaw = parts::check_header(config, block)) return flaw;
  if (auto flaw = check_new_views(rules, config, block)) return flaw;
  if (auto flaw = check_links(rules, block)) return flaw;
  if (!is_certificate(rules, config, block.qc)) {
    return Flaw{Part::qc, "its QC is not a quorum of votes for the certified block"};
  }
  return std::nullopt;
}

}  // namespace beegees::qc_chain
