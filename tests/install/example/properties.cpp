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
  static constexpr auto summary = "Something is committed within three honest views after GST";
  static constexpr auto observes = Observes::history;

  unsigned views_left = 3;
  bool committed = false;

  void on(const Committed& /*commit*/, Judge& /*judge*/) { committed = true; }

  void on(const ViewEnded& end, Judge& judge) {
    if (!end.honest_after_gst || views_left == 0 || --views_left > 0) return;
    judge.expect(committed, "nothing is committed by the end of view {}", end.view);
  }

  void remember(Memory& memory) const {
    memory.number(views_left);
    memory.number(committed ? 1 : 0);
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
