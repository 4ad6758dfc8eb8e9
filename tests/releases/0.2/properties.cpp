#include <beegees/extension.hpp>

using namespace beegees;

struct NoGaps : parts::Always<NoGaps, Committed> {
  static constexpr auto name = "no-gaps";
  static constexpr auto summary = "The committed chain skips no view";

  static bool holds(const Committed& commit) {
    return commit.block.view() == commit.block.parent().view() + 1;
  }
};
BEEGEES_PROPERTY(NoGaps);

struct VotesAscend : parts::Grows<VotesAscend, Voted> {
  static constexpr auto name = "votes-ascend";
  static constexpr auto summary = "An honest replica votes in ever higher views";

  static bool follows(const Block& next, const Block& last) { return next.view() > last.view(); }
};
BEEGEES_PROPERTY(VotesAscend);

struct SomeoneCommits : parts::Within<SomeoneCommits, Proposed, Committed> {
  static constexpr auto name = "someone-commits";
  static constexpr auto summary = "Someone commits an honest block after GST in 2 honest views";
  static constexpr unsigned views = 2;
  static constexpr auto owed_by = parts::OwedBy::anyone;

  static bool starts(const Proposed& made) { return made.by_honest_leader && made.after_gst; }
};
BEEGEES_PROPERTY(SomeoneCommits);

struct CommitsHaveVotes {
  static constexpr auto name = "commits-have-votes";
  static constexpr auto summary =
      "A block that a QC commits had the votes of f + 1 honest replicas";

  std::vector<Vote> votes;

  void on(const Voted& vote) { votes.push_back({vote.replica, vote.block}); }

  void on(const Committed& commit, Judge& judge) const {
    if (commit.block != commit.cause.certified().certified()) return;
    const auto count = std::ranges::count(votes, commit.block, &Vote::block);
    judge.expect(std::cmp_greater(count, judge.tolerated_faults()),
                 "{} is committed with {} honest votes", commit.block, count);
  }

  void remember(Memory& memory) const {
    for (const Vote& vote : votes) memory.mark_for(vote.voter, vote.block);
  }
};
BEEGEES_PROPERTY(CommitsHaveVotes);

struct GapCommit {
  static constexpr auto name = "gap-commit";
  static constexpr auto summary = "Some run commits on two QCs that are not of consecutive views";
  static constexpr auto kind = PropertyKind::witness;

  void on(const Committed& commit, Judge& judge) {
    const Block& child = commit.cause.certified();
    if (child.certified().view() + 1 < child.view()) judge.reach();
  }
};
BEEGEES_PROPERTY(GapCommit);
