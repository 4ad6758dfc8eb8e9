#include "checker/views/leader_search.hpp"

#include <algorithm>

#include <boost/container/flat_set.hpp>

#include "checker/views/leader_mail.hpp"

namespace beegees {
namespace {

class LeaderSearch {
 public:
  explicit LeaderSearch(const Opening& opening)
      : opening_(opening),
        scene_(opening.scene),
        scope_(scene_.scope),
        turn_(opening.turn),
        honest_(senders_of(turn_.faults->honest())),
        timer_(Timer{Timer::Kind::leader, turn_.view}),
        is_reduced_(scope_.reductions.leader_inputs) {}

  std::vector<Leadership> run() && {
    const Visit start{opening_.nodes[turn_.leader], opening_.deeds};
    if (!turn_.guaranteed || has_proposed(start)) keep(start);
    if (is_reduced_ && has_proposed(start)) return std::move(found_);

    const std::vector<std::vector<Letter>> votes = votes_for_leader(opening_);
    letters_ = new_views_for_leader(opening_);
    bool honest_votes_suffice = false;
    if (is_reduced_) {
      for (const auto& for_one_block : votes)
        honest_votes_suffice |= try_votes(start, for_one_block);
    }
    // A calm leader is owed votes, so if they do not suffice they must be mixed with all the rest.
    if (!is_reduced_ || (turn_.calm && !honest_votes_suffice)) {
      for (const auto& for_one_block : votes) {
        letters_.insert(letters_.end(), for_one_block.begin(), for_one_block.end());
      }
    }
    explore(start);
    return std::move(found_);
  }

 private:
  struct Visit {
    Node node;
    Deeds deeds;
    Senders votes_heard = 0;
    Senders new_views_heard = 0;
  };

  static bool has_proposed(const Visit& visit) {
    return std::ranges::any_of(visit.deeds, is_proposal);
  }

  void handle(Visit& visit, const Event& event) {
    mail_.push_back(&event);
    const Effects effects = visit.node.handle(scope_.protocol, opening_.config, event);
    note_deeds(turn_.leader, event, effects, visit.deeds);
  }

  /// Who signed a QC makes no difference, so one order of the votes will do. Returns whether the
  /// honest ones alone make a quorum.
  bool try_votes(const Visit& start, const std::vector<Letter>& votes) {
    if (votes.size() < scope_.quorum) return false;
    Visit visit = start;
    for (const Letter& vote : votes) {
      if (!has_proposed(visit)) handle(visit, vote.event);
    }
    if (has_proposed(visit)) keep(visit);
    mail_.clear();
    const auto is_honest = [&](const Letter& vote) { return (vote.sender & honest_) != 0; };
    return has_proposed(visit) &&
           static_cast<std::size_t>(std::ranges::count_if(votes, is_honest)) >= scope_.quorum;
  }

  void explore(const Visit& visit) {
    scene_.heed_stop();
    const bool timer_is_set = visit.node.is_armed(std::get<Timer>(timer_));
    const Senders heard = turn_.calm ? visit.votes_heard : visit.new_views_heard;
    const bool has_its_due = (honest_ & ~heard) == 0;
    if (turn_.guaranteed && has_its_due && !timer_is_set && !has_proposed(visit)) keep(visit);
    if (timer_is_set && (has_its_due || !turn_.guaranteed)) follow(Visit(visit), timer_);

    for (const Letter& letter : letters_) {
      const bool is_vote = std::holds_alternative<Vote>(letter.event);
      if ((letter.after & ~visit.new_views_heard) != 0) continue;
      if (is_reduced_ && !is_vote && (visit.new_views_heard & letter.sender) != 0) continue;
      Visit next = visit;
      (is_vote ? next.votes_heard : next.new_views_heard) |= letter.sender;
      follow(std::move(next), letter.event);
    }
  }

  void follow(Visit&& visit, const Event& event) {
    handle(visit, event);
    if (is_reduced_ && has_proposed(visit)) {
      keep(visit);
    } else if (is_new(visit)) {
      // Unless the protocol promises otherwise, mail can change a leader that does not propose.
      const bool counts =
          has_proposed(visit) || (!turn_.guaranteed && !scope_.traits.promises.proposes_once);
      if (counts) keep(visit);
      explore(visit);
    }
    mail_.pop_back();
  }

  bool is_new(const Visit& visit) {
    Hasher hasher;
    visit.node.hash(scope_.protocol,
                    hasher.add(visit.deeds, visit.votes_heard, visit.new_views_heard));
    return visited_.insert(hasher.finish()).second;
  }

  Summary summary_of(const Block& block) const {
    return summarize(scope_, scene_.snapshot.blocks, block.content(), block.valid());
  }

  Digest result_of(const Visit& visit) const {
    Hasher hasher;
    if (!scope_.reductions.block_summaries) {
      visit.node.hash(scope_.protocol, hasher.add(visit.deeds));
      return hasher.finish();
    }
    for (const Deed& deed : visit.deeds) {
      is_proposal(deed) ? hasher.add(scene_.gist(summary_of(deed.block))) : hasher.add(deed);
    }
    if (!scope_.traits.promises.leader_is_stateless) {
      const Sketch sketch = scope_.protocol.sketch(visit.node.state());
      hasher.add(sketch.reported, sketch.earlier_votes, sketch.lock, sketch.committed);
    }
    return hasher.finish();
  }

  void keep(const Visit& visit) {
    if (!results_.insert(result_of(visit)).second) return;
    Leadership& leadership =
        found_.emplace_back(Leadership{.node = visit.node, .deeds = visit.deeds});
    for (const Event* event : mail_) leadership.mail.push_back(*event);
    for (const Deed& deed : visit.deeds) {
      if (is_proposal(deed)) leadership.proposals.push_back({deed.block, summary_of(deed.block)});
    }
  }

  const Opening& opening_;
  const Scene& scene_;
  const Scope& scope_;
  const Turn& turn_;
  Senders honest_;
  Event timer_;
  bool is_reduced_;
  std::vector<Letter> letters_;
  SmallVector<const Event*, 16> mail_;  // what has led to the visit at hand
  boost::container::flat_set<Digest> visited_;
  boost::container::flat_set<Digest> results_;
  std::vector<Leadership> found_;
};

}  // namespace

std::vector<Leadership> explore_leader(const Opening& opening) {
  return LeaderSearch(opening).run();
}

}  // namespace beegees
