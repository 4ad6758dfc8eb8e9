#include <map>

#include <beegees/extension.hpp>

using namespace beegees;

struct VotesAscend {
  static constexpr auto name = "votes-ascend";
  static constexpr auto summary = "An honest replica votes in ever higher views";
  static constexpr auto observes = Observes::history;

  std::map<ReplicaId, Block> latest;

  void on(const Voted& vote, Judge& judge) {
    if (const auto before = latest.find(vote.replica); before != latest.end()) {
      judge.expect(vote.block.view() > before->second.view(), "replica {} votes for {} after {}",
                   vote.replica, vote.block, before->second);
    }
    latest[vote.replica] = vote.block;
  }

  void remember(Memory& memory) const {
    for (const auto& [replica, block] : latest) memory.mark_for(replica, block);
  }
};
BEEGEES_PROPERTY(VotesAscend);

struct FirstCommit {
  static constexpr auto name = "first-commit";
  static constexpr auto summary = "The first honest block after GST is committed in 3 honest views";
  static constexpr auto observes = Observes::outcomes;

  Block first;  // Genesis until there is one.
  bool committed = false;
  unsigned views_left = 3;

  void on(const Proposed& proposal, Judge& /*judge*/) {
    if (first.is_genesis() && proposal.by_honest_leader && proposal.after_gst) {
      first = proposal.block;
    }
  }

  void on(const Committed& commit, Judge& /*judge*/) { committed |= commit.block == first; }

  void on(const ViewEnded& end, Judge& judge) {
    if (!end.honest_after_gst || views_left == 0) return;
    if (--views_left > 0) return;
    judge.expect(committed, "nobody has committed {} by the end of view {}", first, end.view);
  }

  void remember(Memory& memory) const {
    memory.mark(first, committed ? 1 : 0);
    memory.number(views_left);
  }
};
BEEGEES_PROPERTY(FirstCommit);

struct GapCommit {
  static constexpr auto name = "gap-commit";
  static constexpr auto summary = "Some run commits on two QCs that are not of consecutive views";
  static constexpr auto observes = Observes::history;
  static constexpr auto kind = PropertyKind::witness;

  void on(const Committed& commit, Judge& judge) {
    const Block& child = commit.cause.certified();
    if (child.certified().view() + 1 < child.view()) judge.reach();
  }
};
BEEGEES_PROPERTY(GapCommit);
