#include "checker/model/replica_search.hpp"

#include <algorithm>

#include "checker/support/cut_short.hpp"

namespace beegees {
namespace {

/// The view of the proposal or vote that the replica has sent, or 0.
View view_of_block_sent(const Observation& observation) {
  if (is_proposal(observation) || observation.kind == FactKind::voted)
    return observation.block.view();
  if (const auto* vote = observation.sends<Vote>()) return vote->block.view();
  const auto* proposal = observation.sends<Proposal>();
  return proposal != nullptr ? proposal->block.view() : 0;
}

}  // namespace

void add_moves(std::span<const NewView> new_views, std::vector<Move>& moves) {
  std::vector<const NewView*> sorted;
  sorted.reserve(new_views.size());
  for (const NewView& new_view : new_views) sorted.push_back(&new_view);
  std::ranges::stable_sort(sorted, {}, [](const NewView* one) { return one->report.block.view(); });
  Move all;
  ReplicaSet senders;
  SmallVector<Block> reported;
  for (const NewView* new_view : sorted) {
    const Report& report = new_view->report;
    if (!senders.contains(report.sender)) all.emplace_back(*new_view);
    senders.insert(report.sender);
    if (std::ranges::count(reported, report.block) > 0) continue;
    if (!reported.empty()) moves.push_back({*new_view});
    reported.push_back(report.block);
  }
  moves.push_back(std::move(all));
}

Move early_move(NewView new_view) {
  ++new_view.report.view;
  return {std::move(new_view)};
}

Config config_through(View view, const Config& config, ReplicaId replica) {
  Config known{config.replicas, {}, config.batch_predicate};
  for (View past = 1; past <= view; ++past) known.leaders.push_back(config.leader_of(past));
  known.leaders.push_back(replica == 0 ? 1 : 0);
  return known;
}

ReplicaSearch::ReplicaSearch(const Terms& terms, std::span<const Course> starts,
                             std::span<const Move> moves)
    : terms_(terms) {
  for (const Course& start : starts) add_if_new(start);
  for (const Move& move : moves) moves_.push_back(&move);
  close();
}

ReplicaSearch::ReplicaSearch(std::span<const ReplicaSearch* const> smaller,
                             std::span<const Shortfall> nearest)
    : terms_(smaller.front()->terms_) {
  const auto is_empty = [](const Shortfall& one) { return one.search->courses_.empty(); };
  if (std::ranges::all_of(nearest, is_empty)) return;
  moves_ = smaller.front()->moves_;
  for (const ReplicaSearch* search : smaller)
    names_.insert(names_.end(), search->names_.begin(), search->names_.end());
  for (const auto& [search, move] : nearest) {
    moves_.push_back(move);
    for (const Course& course : search->courses_) follow(course, *move);
  }
  close();
}

void ReplicaSearch::close() {
  constexpr std::size_t most_courses = 20'000;
  static const Event restart = Start{};
  for (std::size_t next = 0;; ++next) {
    if (next == courses_.size()) {
      std::ranges::stable_sort(last_resorts_, {}, &Course::restarts);
      for (const Course& course : std::exchange(last_resorts_, {})) add_if_new(course);
    }
    if (next == courses_.size()) return;
    if (next == most_courses)
      throw UnsupportedState("one replica can spend a view in too many ways");
    for (const Move* move : moves_) follow(courses_[next], *move);
    const bool has_passed = courses_[next].has_voted || courses_[next].has_timed_out;
    if (terms_.timer != nullptr && !has_passed) follow(courses_[next], {terms_.timer, 1});
    const bool is_late = terms_.restarts_come_first && (has_passed || courses_[next].has_proposal);
    if (courses_[next].restarts < terms_.restarts && !is_late)
      follow(courses_[next], {&restart, 1});
  }
}

void ReplicaSearch::follow(Course course, std::span<const Event> move) {
  bool is_last_resort = false;
  for (const Event& event : move) {
    const auto* new_view = std::get_if<NewView>(&event);
    is_last_resort |= course.actor.is_restart(event) ||
                      (new_view != nullptr && new_view->report.view > terms_.view);
    const Result result = take(course, event);
    if (result == Result::barred) return;
    if (result == Result::ignored) continue;
    is_last_resort |= result == Result::strayed;
    if (!is_last_resort) {
      add_if_new(course);
    } else if (std::ranges::count(names_, name_of(course)) == 0) {
      last_resorts_.push_back(course);
    }
  }
}

void ReplicaSearch::add_if_new(const Course& course) {
  const Digest name = name_of(course);
  if (std::ranges::count(names_, name) > 0) return;
  names_.push_back(name);
  courses_.push_back(course);
}

ReplicaSearch::Result ReplicaSearch::take(Course& course, const Event& event) {
  const auto* timer = std::get_if<Timer>(&event);
  if (timer != nullptr && !course.actor.is_armed(*timer)) return Result::ignored;
  if (course.actor.is_restart(event)) {
    course.restart_points += name_of(course);
    ++course.restarts;
  }
  course.has_timed_out |= is_view_timer(event);
  course.events.push_back(&event);

  const ObservedStep step(terms_.protocol, terms_.facts, terms_.replica, course.actor, event);
  Observations observations;
  step.note_facts(course.actor.handle(terms_.protocol, terms_.config, event), observations);
  Result result = Result::taken;
  for (Observation& observation : observations) {
    // What it signs for another view is lost. A run in which that matters has it in that view.
    const View view = view_of_block_sent(observation);
    if (view != 0 && view != terms_.view) {
      result = Result::strayed;
    } else if (is_proposal(observation) && !terms_.may_propose) {
      // A timeout may send the view's block again.
      if (!is_view_timer(event)) return Result::barred;
    } else if (observation.kind == FactKind::committed && terms_.ignores_commits) {
      committed_.insert(observation.block);
    } else {
      course.has_voted |= observation.kind == FactKind::voted;
      course.observations.push_back(std::move(observation));
    }
  }
  const auto* proposal = std::get_if<Proposal>(&event);
  if (terms_.is_owed_block && proposal != nullptr && proposal->block.view() == terms_.view &&
      !std::exchange(course.has_proposal, true)) {
    course.refuses = !course.has_voted;
  }
  return result;
}

Digest ReplicaSearch::name_of(const Course& course) const {
  // As a set, so that a replica which repeats itself comes to an end.
  Digest facts;
  const Observations& all = course.observations;
  for (auto one = all.begin(); one != all.end(); ++one) {
    if (std::find(all.begin(), one, *one) == one) facts += digest_of(*one);
  }
  return digest_of(terms_.name_of(terms_, course.actor), facts, course.restart_points,
                   course.has_timed_out, course.has_proposal, course.refuses);
}

}  // namespace beegees
