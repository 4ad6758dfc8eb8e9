#include "checker/audit/assumptions.hpp"

namespace beegees {
namespace catalogue {

using enum Assumption;
using enum AssumptionInfo::Kind;

enum Flag : unsigned { adversary = 1, sketch = 2, messages = 4 };

constexpr AssumptionInfo entry(Assumption id, std::string_view name, AssumptionInfo::Kind kind,
                               std::string_view statement, unsigned flags = 0) {
  return {id,
          name,
          kind,
          statement,
          (flags & adversary) != 0,
          (flags & sketch) != 0,
          (flags & messages) != 0};
}

constexpr std::array table{
    entry(answers, "answers", premise, "The rules answer hostile input without throwing", messages),
    entry(deterministic, "deterministic", premise,
          "step and validate depend on their arguments alone", messages),
    entry(state_identity, "state-identity", premise,
          "States that are equal, or have one hash, behave alike", messages),
    entry(own_blocks_validated, "own-blocks-validated", premise,
          "A leader's block carries the verdict that validate gives it", messages),
    entry(forges_nothing, "forges-nothing", premise,
          "A leader's block holds no signature of another replica that it has never seen",
          messages),
    entry(broadcasts, "broadcasts", premise, "A proposal is sent to everyone", messages),
    entry(current_leader_only, "current-leader-only", premise,
          "The rules ask only who leads the view at hand"),
    entry(timers_advance, "timers-advance", premise,
          "A vote starts the timer of its view, and a timeout that of the next"),
    entry(effects_fit_events, "effects-fit-events", premise,
          "Mail leads to proposals, a proposal to votes and commits, and a timeout to a New-view"),
    entry(past_views_ignored, "past-views-ignored", premise,
          "A replica ignores proposals and mail for views that it has left"),
    entry(foreign_mail_ignored, "foreign-mail-ignored", premise,
          "A replica ignores mail for another leader's view"),
    entry(timeouts_change_nothing, "timeouts-change-nothing", premise,
          "Giving up earlier views does not change how a replica takes a proposal"),
    entry(early_mail_keeps, "early-mail-keeps", premise,
          "Mail that comes early has the effect that it would have in its view"),
    entry(blocks_look_back, "blocks-look-back", premise,
          "A valid block is by its leader, and refers only to blocks of lower views", adversary),
    entry(invalid_blocks_ignored, "invalid-blocks-ignored", premise,
          "An invalid block matters to no replica and to no valid block", adversary),
    entry(new_views_are_current, "new-views-are-current", premise,
          "The New-views in a valid block are for its view, and from distinct replicas",
          adversary | messages),
    entry(votes_are_for_the_block, "votes-are-for-the-block", premise,
          "A QC gains nothing from votes that the traits do not count", adversary | messages),
    entry(order_is_irrelevant, "order-is-irrelevant", premise,
          "Neither a block's batch nor the order of its New-views decides anything",
          adversary | messages),
    entry(malformed_mail_ignored, "malformed-mail-ignored", premise,
          "A leader drops malformed mail, or takes it as if it were well-formed",
          adversary | messages),
    entry(one_proposal_per_view, "one-proposal-per-view", shortcut,
          "After a vote, a replica ignores the other blocks of that view"),
    entry(quorums_checked, "quorums-checked", shortcut,
          "A valid block's QC and New-views come from a quorum"),
    entry(more_signers_do_no_harm, "more-signers-do-no-harm", shortcut,
          "A valid block stays as it is if one more replica signs its QC", messages),
    entry(flaws_are_staged, "flaws-are-staged", shortcut,
          "No change to a later part of a block mends a flaw", messages),
    entry(repeats_ignored, "repeats-ignored", shortcut,
          "A leader ignores a repeated vote, and a sender's second New-view"),
    entry(vote_order_is_irrelevant, "vote-order-is-irrelevant", shortcut,
          "A leader acts on the first quorum of votes for one block, and on no others"),
    entry(signatures_are_real, "signatures-are-real", shortcut,
          "A leader's block holds only signatures from its mail, or its own highest QC"),
    entry(symmetric, "symmetric", shortcut, "The rules treat replicas alike", sketch),
    entry(sketch_is_complete, "sketch-is-complete", shortcut,
          "What a replica does next follows from its sketch and the summaries of blocks", sketch),
    entry(outlook_is_complete, "outlook-is-complete", shortcut,
          "A block's validity and outlook follow from the summaries of those it refers to", sketch),
    entry(commits_follow_outlook, "commits-follow-outlook", shortcut,
          "A vote commits just what the outlook of the certified block names", sketch),
    entry(parent_is_certified, "parent-is-certified", promise,
          "In a valid block, the QC certifies the parent"),
    entry(qc_never_regresses, "qc-never-regresses", promise,
          "In a valid block, the QC is on the parent's chain and no lower than the parent's"),
    entry(floor_of_ranked_reports, "parent-floor-ranked-reports", promise,
          "A parent ranks no lower than the reports of some quorum, and lower ones only fill it",
          sketch),
    entry(floor_of_reports, "parent-floor-reports", promise,
          "A parent is no older than the reports of some quorum, and older ones only fill it",
          sketch),
    entry(floor_of_lock, "parent-floor-lock", promise,
          "A parent is no older than the voter's lock, which only rises", sketch),
    entry(proposes_once, "proposes-once", promise,
          "A leader proposes once per view, from votes alone or from New-views alone"),
    entry(leader_is_stateless, "leader-is-stateless", promise,
          "A proposal depends only on the leader's mail", sketch),
    entry(
        materializes_by_rank, "materializes-highest", promise,
        "A leader builds on the first report of the top rank, with the highest QC that it can make",
        sketch),
    entry(
        materializes_by_view, "materializes-highest", promise,
        "A leader builds on the first report of the top view, with the highest QC that it can make",
        sketch),
    entry(only_rank_and_forks, "only-rank-and-forks", promise,
          "A reported block matters only by its rank, its QC, and where it forks from the parent",
          sketch),
    entry(
        holds_all_it_heard, "holds-all-it-heard", promise,
        "A leader's block holds each New-view that it heard, and a new QC each vote for its block",
        sketch),
};

}  // namespace catalogue

const std::array<AssumptionInfo, assumption_count>& all_assumptions() { return catalogue::table; }

}  // namespace beegees
