// One replica, for one view, on all the mail that can reach it. The `views` engine takes a
// replica's reactions from this search, and the audit tests that it reaches all that the replica
// can do.
#pragma once

#include <unordered_set>

#include "checker/model/observation.hpp"

namespace beegees {

/// Events that a replica gets one after another. It may stop after any of them.
using Move = std::vector<Event>;

/// A move for each block that is reported, and last one with all the senders, lowest reports first.
void add_moves(std::span<const NewView> new_views, std::vector<Move>& moves);

/// The same New-view for the next view. A replica that has entered this one may still take its QC.
Move early_move(NewView new_view);

/// The leaders up to `view`. The next is not chosen yet, and is taken to be another than `replica`.
Config config_through(View view, const Config& config, ReplicaId replica);

/// One way in which a replica spends a view, or the start of it.
struct Course {
  Actor actor;
  SmallVector<const Event*, 8> events{};  ///< They point into moves, which must outlive the course.
  Observations observations{};
  std::size_t restarts = 0;
  bool has_voted = false;
  bool has_timed_out = false;
  // Only where it is owed a block:
  bool has_proposal = false;  ///< It got one of this view.
  bool refuses = false;       ///< It did not vote for the first.
  /// Tells apart the points at which it restarted, since no sketch says what a restart has lost.
  Digest restart_points{};
};

class ReplicaSearch {
 public:
  struct Terms {
    const Protocol& protocol;
    const Config& config;
    FactKinds facts;
    ReplicaId replica;
    View view;
    /// What tells two states of the replica apart.
    Digest (*name_of)(const Terms&, const Actor&);
    /// The view's timer, if it may fire. It does so once, and only before a vote.
    const Event* timer = nullptr;
    bool may_propose = false;
    /// The view is guaranteed, so it matters whether the replica has had the block.
    bool is_owed_block = false;
    std::size_t restarts = 0;
    /// GST starts with this view, so a restart comes before its proposals and its timeout.
    bool restarts_come_first = false;
    /// Courses that differ in their commits alone are one.
    bool ignores_commits = false;
  };

  static Digest name_by_sketch(const Terms& terms, const Actor& actor) {
    return digest_of(terms.protocol.sketch(actor.state()), actor.view_timer(),
                     actor.leader_timers());
  }

  static Digest name_by_state(const Terms& terms, const Actor& actor) {
    return actor.digest(terms.protocol);
  }

  /// Finds all that `moves` lead to from `starts`. The moves must outlive the search.
  ReplicaSearch(const Terms& terms, std::span<const Course> starts, std::span<const Move> moves);

  /// A search that has one move less than another.
  struct Shortfall {
    const ReplicaSearch* search;
    const Move* move;
  };

  /// Finds what only several more moves together lead to. `smaller` are the searches with each
  /// proper subset of them, the one with none first. `nearest` are those that lack one.
  ReplicaSearch(std::span<const ReplicaSearch* const> smaller, std::span<const Shortfall> nearest);

  /// Shorter ones come first, and those with restarts last.
  const std::vector<Course>& courses() const { return courses_; }
  /// Each block that was committed on the way, if commits are ignored.
  const std::unordered_set<Block>& committed() const { return committed_; }

 private:
  enum class Result { ignored, taken, strayed, barred };

  void close();
  void follow(Course course, std::span<const Event> move);
  void add_if_new(const Course& course);
  Result take(Course& course, const Event& event);
  Digest name_of(const Course& course) const;

  Terms terms_;
  std::vector<const Move*> moves_;
  std::vector<Course> courses_;
  std::vector<Digest> names_;  // of its courses, and those of smaller searches
  /// They count only if nothing simpler leads to the same.
  std::vector<Course> last_resorts_;
  std::unordered_set<Block> committed_;
};

}  // namespace beegees
