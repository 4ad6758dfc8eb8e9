// The assumptions about `validate` and `outlook`.

#include <algorithm>

#include "checker/audit/trial.hpp"
#include "checker/model/walk.hpp"

namespace beegees::auditing {
namespace {

class BlockCheck {
 public:
  BlockCheck(Trial& trial, const Block& block) : trial_(trial), block_(block) {}

  void run() {
    const auto is_valid = [&] { return !trial_.protocol.validate(trial_.config(), content_); };
    const bool passes = is_valid();
    expect(deterministic, passes == is_valid(), "two verdicts on the last block differ");
    const Config alone{trial_.config().replicas, {trial_.config().leader_of(view_)}};
    expect(current_leader_only, is_alike(content_, alone),
           "the verdict on the last block depends on who leads another view");
    check_proposal(trial_, block_);
    if (is_well_formed() && !is_refused_for_its_form()) check_dependencies();
    if (!block_.valid()) return check_with_a_batch();
    if (!can_matter()) return;
    check_links();
    check_signatures();
    check_batch_and_order();
    check_renamed();
    // Where views are open, the floor may be a rule for voting. It is of use all the same.
    if (!trial_.has_open_views || gets_vote(block_)) check_floors();
  }

 private:
  void expect(Assumption assumption, bool holds, std::string_view complaint) {
    const Event shown = holds ? Event{} : Proposal{block_};
    trial_.expect(assumption, holds, complaint, {&shown, 1});
  }

  /// Whether `variant` has the block's validity and summary, if need be with its New-views sorted.
  bool is_alike(const BlockContent& variant, const Config& config) const {
    return has_its_summary(variant, config) ||
           (block_.valid() && has_its_summary(sorted(variant, config), config));
  }
  BlockContent sorted(BlockContent variant, const Config& config) const {
    validate_in_best_order(trial_.protocol, config, variant);
    return variant;
  }
  bool has_its_summary(const BlockContent& variant, const Config& config) const {
    const bool valid = !trial_.protocol.validate(config, variant);
    return valid == block_.valid() &&
           (!valid || summary_of(trial_.protocol, variant, valid) == summary_);
  }
  bool is_alike(const BlockContent& variant) const {
    return is_alike(variant, trial_.config()) &&
           (!trial_.has_open_views || gets_vote(Block(has_its_summary(variant, trial_.config())
                                                          ? variant
                                                          : sorted(variant, trial_.config()),
                                                      block_.flaw())) == gets_vote(block_));
  }

  bool gets_vote(const Block& block) const {
    return !trial_.experiment().give(Proposal{block}).votes.empty();
  }

  /// Where New-views report QCs, a block that gets no vote is of no use as a report.
  bool can_matter() const {
    return trial_.traits.reported == Traits::Reported::latest_vote || parent_ != certified_ ||
           view_ <= trial_.closed() || trial_.experiment().reacts_to(Proposal{block_});
  }

  bool all_links(const auto& is_fine) const {
    return is_fine(parent_) && is_fine(certified_) &&
           std::ranges::all_of(reports_, is_fine, &Report::block);
  }
  bool looks_back() const {
    return block_.proposer() == trial_.config().leader_of(view_) &&
           all_links([&](const Block& linked) { return linked.view() < view_; });
  }
  bool links_are_valid() const {
    return all_links([](const Block& linked) { return linked.valid(); });
  }
  /// The senders of its current reports that `is_counted` accepts.
  std::size_t senders(const auto& is_counted) const {
    ReplicaSet distinct;
    for (const Report& report : reports_) {
      if (report.view == view_ && report.sender < trial_.replicas && is_counted(report.block))
        distinct.insert(report.sender);
    }
    return distinct.size();
  }
  bool reports_are_current() const {
    return senders([](const Block&) { return true; }) == reports_.size();
  }
  Certificate countable_qc() const {
    Certificate qc = block_.qc();
    if (!qc.voters.all_below(trial_.replicas))
      qc.voters = qc.voters & ReplicaSet::range(0, trial_.replicas);
    std::erase_if(qc.indirect_votes, [&](const Vote& vote) {
      if (vote.block == certified_) qc.voters.insert(vote.voter);
      return vote.block == certified_ || !counts_for(trial_.traits, vote.block, certified_, view_);
    });
    return qc;
  }
  bool is_quorum(const Certificate& qc) const {
    return qc.block.is_genesis() || signers_of(qc).size() >= trial_.quorum;
  }
  bool has_quorums() const {
    return is_quorum(block_.qc()) && (reports_.empty() || reports_.size() >= trial_.quorum);
  }
  bool is_well_formed() const {
    return looks_back() && links_are_valid() && reports_are_current() && has_quorums() &&
           countable_qc() == block_.qc();
  }

  /// Whether it is invalid only for a batch or an order of New-views that no search gives a block.
  bool is_refused_for_its_form() const {
    if (block_.valid()) return false;
    const bool is_plain = content_.batch.size() <= 1 && !trial_.evidence.order_matters &&
                          block_.flaw()->part != Flaw::Part::new_views &&
                          std::ranges::is_sorted(reports_, {}, &Report::sender);
    if (is_plain) return false;
    BlockContent variant = content_;
    if (variant.batch.size() > 1) variant.batch.clear();
    return !validate_in_best_order(trial_.protocol, trial_.config(), variant);
  }

  void check_links() {
    expect(
        blocks_look_back, looks_back(),
        "the last block is valid, though not by its leader or linked to a block that is no older");
    expect(invalid_blocks_ignored, links_are_valid(),
           "the last block is valid, and refers to one that is not");
    all_links([&](const Block& linked) {
      if (!linked.valid()) trial_.heed(*linked.flaw());
      return true;
    });
    expect(new_views_are_current, reports_are_current(),
           "the last block is valid with a New-view for another view, from no replica, or from one "
           "twice");
    expect(parent_is_certified, certified_ == parent_,
           "the last block is valid, and its QC is not for its parent");
    expect(qc_never_regresses,
           parent_.extends(certified_) && certified_.view() >= parent_.certified().view(),
           "the last block is valid, with a QC off its chain or below its parent's");
  }

  void check_signatures() {
    expect(quorums_checked, has_quorums(),
           "the last block is valid, though its QC or its New-views fall short of a quorum");
    BlockContent variant = content_;
    variant.qc = countable_qc();
    if (variant.qc != block_.qc()) {
      expect(votes_are_for_the_block, is_alike(variant),
             "the last block owes its validity to votes for other blocks, or by no replica");
    }
    const ReplicaSet absent = ReplicaSet::range(0, trial_.config().replicas) - variant.qc.voters;
    if (absent.empty() || certified_.is_genesis()) return;
    variant.qc = block_.qc();
    variant.qc.voters.insert(trial_.random.pick(absent));
    expect(more_signers_do_no_harm, is_alike(variant),
           "the last block is valid, and would fare otherwise with one more signer in its QC");
  }

  // Rules may refuse a block for its batch, which only gives the adversary fewer blocks.
  void check_with_a_batch() {
    if (!content_.batch.empty() || !trial_.random.flip(Chance::seldom)) return;
    BlockContent variant = content_;
    variant.batch = trial_.adversary.batch_of(heavy_tailed(trial_.random, Quantity::batch));
    if (!trial_.protocol.validate(trial_.config(), variant))
      BlockCheck(trial_, Block(std::move(variant), std::nullopt)).run();
  }

  // A search has a batch of at most one request. It sorts New-views once it has to.
  void check_batch_and_order() {
    const Config& config = trial_.config();
    BlockContent variant = content_;
    trial_.random.shuffle(variant.new_views);
    variant.batch.assign(trial_.random.below(2), 1);
    const bool is_refused = trial_.protocol.validate(config, variant).has_value();
    const bool fares_alike =
        (is_refused || is_alike(variant)) &&
        (!(is_refused || trial_.evidence.order_matters) || is_alike(sorted(variant, config)));
    trial_.evidence.order_matters |= is_refused && fares_alike;
    expect(order_is_irrelevant, fares_alike,
           "the last block would fare otherwise with a small batch, or with its New-views sorted");
  }

  void check_renamed() {
    const std::size_t replicas = trial_.config().replicas;
    const ReplicaId shift = 1 + trial_.random.below(replicas - 1);
    const auto renamed = [&](ReplicaId id) {
      return id < replicas ? static_cast<ReplicaId>((id + shift) % replicas) : id;
    };
    BlockContent variant = content_;
    for_each_part(variant, replica_renamer(renamed));
    expect(symmetric, is_alike(variant, {replicas, {renamed(trial_.config().leader_of(view_))}}),
           "the last block would fare otherwise if the replicas were renamed");
  }

  /// Whether the block is the same with other old blocks in place of those that it reports.
  bool old_reports_only_fill() {
    BlockContent variant = content_;
    for (Report& report : variant.new_views) {
      if (report.block.view() >= parent_.view() || trial_.random.flip(Chance::sometimes)) continue;
      const Block& other = trial_.adversary.recent_block(parent_.view());
      report.block = other.valid() ? other : Block{};
    }
    return variant.new_views == reports_ || is_alike(variant);
  }

  void check_floors() {
    const bool is_next = parent_.view() + 1 == view_;
    const auto is_no_newer = [&](const Block& reported) {
      return reported.view() <= parent_.view();
    };
    expect(floor_of_reports, is_next || senders(is_no_newer) >= trial_.quorum,
           "the last block is valid, though no quorum reports blocks as old as its parent");
    if (trial_.traits.reported == Traits::Reported::latest_vote) {
      const auto ranks_no_higher = [&](const Block& reported) {
        return rank_of(reported) <= rank_of(parent_);
      };
      const bool has_its_votes = is_next && certified_ == parent_ && is_quorum(block_.qc());
      expect(floor_of_ranked_reports, has_its_votes || senders(ranks_no_higher) >= trial_.quorum,
             "the last block is valid, though no quorum reports blocks that rank as low as its "
             "parent");
    }
    if (old_reports_only_fill()) return;
    for (const Assumption floor : {floor_of_ranked_reports, floor_of_reports, floor_of_lock}) {
      expect(floor, false, "the last block depends on a report that is older than its parent");
    }
  }

  std::uint8_t note_of(const Block& block) const { return trial_.outlook_of(block).note; }

  /// How the block's links stand to each other, as far as a key without view numbers tells.
  Digest shape() const {
    return digest_of(parent_.view() + 1 == view_, certified_.view() + 1 == view_,
                     parent_ == certified_, parent_.extends(certified_), parent_.is_genesis(),
                     certified_.is_genesis(), reports_.empty(), note_of(parent_),
                     note_of(certified_));
  }

  /// The kinds of block that it reports, as a set.
  Digest reported_kinds() const {
    View highest_qc = 0;
    for (const Report& report : reports_)
      highest_qc = std::max(highest_qc, report.block.certified().view());
    SmallVector<Digest, 8> kinds;
    for (const Report& report : reports_) {
      const Block& reported = report.block;
      const View qc = reported.certified().view();
      kinds.push_back(digest_of(
          reported == parent_, reported == certified_, compare(reported.view(), parent_.view()),
          compare(reported.view(), certified_.view()), compare(qc, parent_.certified().view()),
          qc == highest_qc && certified_.extends(reported.certified())));
    }
    std::ranges::sort(kinds);
    kinds.erase(std::unique(kinds.begin(), kinds.end()), kinds.end());
    return digest_of(kinds);
  }

  /// The lowest cap from the block down to the one that it certifies, if it is below that one.
  std::optional<Block> limiting_cap() const {
    std::optional<Block> lowest;
    for (const Block* step = &block_; step->height() > certified_.height();
         step = &step->parent()) {
      const std::optional<Block> cap = trial_.protocol.outlook(step->content()).cap;
      if (cap && cap->height() < lowest.value_or(certified_).height()) lowest = cap;
    }
    return lowest;
  }

  bool builds_on_top_report() const {
    const auto is_higher = [&](const Report& report) {
      return rank_of(report.block) > rank_of(parent_);
    };
    return std::ranges::count(reports_, parent_, &Report::block) > 0 &&
           std::ranges::none_of(reports_, is_higher) && parent_.extends(certified_) &&
           certified_.view() >= parent_.certified().view();
  }

  void check_dependencies() {
    if (!trial_.protocol.summarizes()) return;
    const Digest links = shape();
    const Digest situation = digest_of(links, reported_kinds(), certified_ == parent_.certified(),
                                       compare(certified_.view(), parent_.certified().view()));
    expect(outlook_is_complete, trial_.agree(situation, {block_.valid() ? 1U : 2U, 1, 1, 1}),
           "the last block's validity turns on something that no summary holds");
    expect(only_rank_and_forks, reports_.empty() || block_.valid() == builds_on_top_report(),
           "the last block's validity turns on more than its parent's rank and QC");
    if (!block_.valid()) return;

    std::optional<Block> fork;  // with the rivals
    for (const Report& report : reports_) {
      if (reports_rival(report, parent_))
        fork = Block(common_ancestor(fork.value_or(parent_), report.block));
    }
    const auto [commits, cap, threshold, note] = trial_.protocol.outlook(content_);
    const std::optional<Block> limit = limiting_cap();
    const Dependencies::Outputs outputs{
        fitting(commits.is_genesis(), commits == certified_, commits == parent_, commits == limit,
                parent_ == certified_ && commits == parent_.certified()),
        fitting(!cap, cap == fork),
        fitting(threshold == 0, threshold == certified_.view(), threshold == parent_.view(),
                threshold == view_),
        1U << note % 31};
    expect(outlook_is_complete,
           trial_.agree(digest_of(links, fork.has_value(), limit.has_value()), outputs),
           "the last block's outlook turns on something that no summary holds");

    // The same, for one who knows nothing of a parent without a QC, nor of rivals that fork high.
    const Dependencies::Outputs of_certified{
        fitting(commits.is_genesis(), commits == certified_, commits == limit,
                parent_ == certified_ && commits == parent_.certified()),
        1, fitting(threshold == 0, threshold == certified_.view(), threshold == view_), outputs[3]};
    const Digest certified_shape =
        digest_of(only_rank_and_forks, certified_.view() + 1 == view_, certified_.is_genesis(),
                  note_of(certified_), parent_ == certified_, reports_.empty(), limit.has_value());
    expect(only_rank_and_forks,
           trial_.agree(certified_shape, of_certified) &&
               trial_.agree(digest_of(only_rank_and_forks), {1, outputs[1], 1, 1}),
           "the last block's outlook turns on more than its QC and its lowest fork");

    // The same again, for one who does not know the parent either, nor rivals without a gap.
    const bool has_gap = certified_.view() + 1 != view_;
    const Digest shape_of_qc =
        digest_of(commits_follow_qc, has_gap, certified_.is_genesis(), note_of(certified_));
    const std::uint32_t committed =
        fitting(commits.is_genesis(), commits == certified_, has_gap && commits == limit);
    expect(commits_follow_qc,
           trial_.agree(shape_of_qc, {1, 1, of_certified[2], outputs[3]}) &&
               trial_.agree(digest_of(shape_of_qc, has_gap && limit), {committed, 1, 1, 1}),
           "the last block's outlook turns on its parent, or on a rival although it has no gap");
  }

  Trial& trial_;
  const Block& block_;
  const BlockContent& content_ = block_.content();
  const View view_ = block_.view();
  const Block& parent_ = block_.parent();
  const Block& certified_ = block_.certified();
  const Reports& reports_ = block_.new_views();
  const Digest summary_ = summary_of(trial_.protocol, block_);
};

}  // namespace

void check_block(Trial& trial, const Block& block) { BlockCheck(trial, block).run(); }

void check_departure(Trial& trial, const Block& original, const Block& changed, Departure field) {
  for (const auto& [flawed, other] : {std::pair(&original, &changed), {&changed, &original}}) {
    if (flawed->valid() || flawed->flaw()->part >= part_of(field)) continue;
    trial.expect(flaws_are_staged, !other->valid(),
                 "the last two blocks share the part that is blamed, yet one of them is valid",
                 std::array<Event, 2>{Proposal{*flawed}, Proposal{*other}});
  }
}

}  // namespace beegees::auditing
