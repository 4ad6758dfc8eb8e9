#include "traces/story/chained/malformed.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "traces/wording.hpp"

namespace beegees {
namespace {

class Inspector {
 public:
  explicit Inspector(const Trace& trace) : trace_(trace) {}

  Defects inspect(const Proposal& proposal) && {
    const Block& block = proposal.block;
    if (const ReplicaId leader = config_.leader_of(block.view()); block.proposer() != leader)
      add("the leader of view {} is replica {}", block.view(), leader);
    inspect_reports(block);
    inspect_link("its parent is", block.parent(), block.view());
    if (block.certified() != block.parent())
      inspect_link("its QC is for", block.certified(), block.view());
    inspect_signers(block.qc());
    inspect_qc_on_chain(block);
    inspect_rank(block);
    return std::move(defects_);
  }

  Defects inspect(const Vote& vote) && {
    inspect_link("it is for", vote.block, vote.block.view() + 1);
    return std::move(defects_);
  }

  Defects inspect(const NewView& new_view) && {
    const Report& report = new_view.report;
    inspect_link("it reports", report.block, report.view);
    for (const Block& block : new_view.earlier_votes)
      inspect_link("it carries a vote for", block, report.view);
    if (trace_.traits.reported == Traits::Reported::highest_qc) {
      if (new_view.qc.block != report.block)
        add("it reports {}, with a QC for {}", name(report.block), name(new_view.qc.block));
      inspect_signers(new_view.qc);
    } else if (!new_view.qc.block.is_genesis()) {
      add("it has a QC, although it reports a vote");
    }
    return std::move(defects_);
  }

 private:
  std::string name(const Block& block) const { return trace_.name_of(block); }

  template <class... Parts>
  void add(fmt::format_string<Parts...> pattern, Parts&&... parts) {
    std::string defect = fmt::format(pattern, std::forward<Parts>(parts)...);
    if (std::ranges::count(defects_, defect) == 0) defects_.push_back(std::move(defect));
  }

  void inspect_link(std::string_view link, const Block& target, View below) {
    if (!target.valid()) add("{} {}, which is invalid", link, name(target));
    if (target.view() >= below)
      add("{} {}, which is of view {} and so not older", link, name(target), target.view());
  }

  void inspect_signers(const Certificate& qc) {
    if (qc.block.is_genesis()) return;
    const ReplicaSet signers = signers_of(qc);
    for (const Vote& vote : qc.indirect_votes) {
      const bool counts = trace_.traits.counts_descendant_votes && vote.block.extends(qc.block);
      if (!counts) add("its QC for {} lists a vote for {}", name(qc.block), name(vote.block));
    }
    if (signers.size() >= config_.quorum()) return;
    add("its QC has {}, and a quorum is {}", count_in_words(signers.size(), "signer"),
        config_.quorum());
  }

  void inspect_qc_on_chain(const Block& block) {
    const Block& certified = block.certified();
    const Block& inherited = block.parent().certified();
    if (!block.parent().extends(certified)) {
      add("its QC is for {}, which is not on its chain", name(certified));
    } else if (certified.view() < inherited.view()) {
      add("its QC is lower than its parent's, which is for {}", name(inherited));
    } else if (trace_.traits.promises.parent_is_certified && certified != block.parent()) {
      add("its QC is not for its parent");
    }
  }

  void inspect_reports(const Block& block) {
    ReplicaSet senders;
    for (const Report& report : block.new_views()) {
      if (report.view != block.view())
        add("it is of view {}, and holds New-views for view {}", block.view(), report.view);
      if (senders.contains(report.sender))
        add("it holds more than one New-view from replica {}", report.sender);
      senders.insert(report.sender);
      inspect_link("it holds a report of", report.block, block.view());
    }
    if (senders.empty() || senders.size() >= config_.quorum()) return;
    add("it holds New-views from {}, and a quorum is {}", count_in_words(senders.size(), "replica"),
        config_.quorum());
  }

  void inspect_rank(const Block& block) {
    const Block& parent = block.parent();
    for (const Report& report : block.new_views()) {
      const Block& reported = report.block;
      if (reported.view() > parent.view()) {
        add("it holds a report of {}, which is of a later view than its parent", name(reported));
      } else if (trace_.traits.reported == Traits::Reported::latest_vote &&
                 reported.view() == parent.view() &&
                 reported.certified().view() > parent.certified().view()) {
        add("it holds a report of {}, which is of its parent's view and has a higher QC",
            name(reported));
      }
    }
  }

  const Trace& trace_;
  const Config& config_ = trace_.setup.config;
  Defects defects_;
};

}  // namespace

Defects defects_of(const Trace& trace, const Message& message) {
  return std::visit([&](const auto& held) { return Inspector(trace).inspect(held); }, message);
}

}  // namespace beegees
