#include "checker/nodes/monitor.hpp"

#include <fmt/format.h>

#include "traces/nodes/words.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {
namespace {

// By default, `progress` waits for the longer of these two. The manual states the same figures.
constexpr Time least_progress_time = 200 * max_delay;
constexpr Time timers_to_wait = 50;
/// Timers that back off lengthen the wait, but only for so many expiries, or it would never end.
constexpr unsigned expiries_that_back_off = 8;

}  // namespace

Monitor::Monitor(const Cluster& cluster, std::span<const Property> judged) : cluster_(cluster) {
  for (const Property property : judged) {
    if (!is_built_in(property)) own_.emplace_back(property, cluster);
  }
}

const Ruling& Monitor::ruling(Property property) const {
  if (is_built_in(property)) return rulings_[static_cast<std::size_t>(property)];
  return std::ranges::find(own_, property, &OwnProperty::property)->ruling();
}

void Monitor::observe(const Step& step, View view) {
  ++steps_;
  const ReplicaId replica = cluster_.replica_of(step.instance);
  const bool is_honest = cluster_.is_honest(replica);
  if (is_honest) {
    view_ = std::max(view_, view);
    test(Property::no_crash);
    if (wait_ && step.get<Expiry>()) ++wait_->expiries[replica];
  }
  for (const Effect& effect : step.done()) {
    if (const auto* proposal = std::get_if<Propose>(&effect)) on_proposal(*proposal, is_honest);
    if (!is_honest) continue;
    if (const auto* commit = std::get_if<Commit>(&effect)) on_commit(replica, *commit, step.time);
    if (const auto* timer = std::get_if<SetTimer>(&effect)) on_timer_set(replica, timer->after);
    const auto* fail = std::get_if<Fail>(&effect);
    // With too many faults, no assertion is owed anything.
    if (fail != nullptr && cluster_.can_be_faulty(cluster_.everyone() - cluster_.setup.honest()))
      violate(Property::no_crash, fmt::format("replica {} fails: {}", replica, fail->why));
  }
  for (OwnProperty& own : own_)
    own.observe(step, {replica, view, step.time, is_after_gst_}, steps_ - 1, view_);
}

void Monitor::observe_gst(Time time) {
  is_after_gst_ = true;
  wait_ = {time, height_, cluster_.setup.honest()};
}

std::optional<Time> Monitor::deadline() const {
  if (!wait_) return std::nullopt;
  const Time usual = std::max(least_progress_time, timers_to_wait * longest_timer_);
  return wait_->since + cluster_.progress_time.value_or(usual);
}

void Monitor::observe_time(Time time) {
  if (!wait_ || time <= *deadline()) return;
  const bool is_first_wait = ruling(Property::progress).tests == 0;
  test(Property::progress);
  violate(Property::progress,
          fmt::format("{} commit{} no block{} within {} of {}", replicas_in_words(wait_->waiting),
                      wait_->waiting.size() == 1 ? "s" : "",
                      wait_->height > 0 ? fmt::format(" above height {}", wait_->height) : "",
                      time_in_words(*deadline() - wait_->since),
                      is_first_wait ? "GST" : "the last time that all had committed one"));
  wait_.reset();
}

void Monitor::on_timer_set(ReplicaId replica, Time after) {
  if (!wait_ || wait_->expiries[replica] <= expiries_that_back_off)
    longest_timer_ = std::max(longest_timer_, after);
}

void Monitor::on_commit(ReplicaId replica, const Commit& commit, Time time) {
  height_ = std::max(height_, commit.height);
  const auto [place, is_first] = log_.try_emplace(commit.height, commit.block, replica);
  if (!is_first) test(Property::safety);
  if (const auto& [block, other] = place->second; block != commit.block) {
    violate(Property::safety,
            fork_in_words(commit.height, fmt::format("replica {}", replica), commit.block,
                          fmt::format("replica {}", other), block),
            {block, commit.block});
  }

  if (!wait_ || commit.height <= wait_->height) return;
  wait_->waiting.erase(replica);
  if (!wait_->waiting.empty()) return;
  test(Property::progress);
  // The view after the highest so far may have begun for some, with timers from before.
  if (!last_view_out_of_step_) last_view_out_of_step_ = std::max(view_, view_ + 1);
  observe_gst(time);
}

void Monitor::on_proposal(const Propose& proposal, bool is_honest) {
  std::optional<Propose>& known = blocks_.try_emplace(proposal.block, proposal).first->second;
  if (known && known->parent != proposal.parent) known.reset();
  if (!is_honest) return;
  view_ = std::max(view_, proposal.view);
  if (!last_view_out_of_step_ || proposal.view <= *last_view_out_of_step_) return;
  const auto place = timely_.emplace(proposal.view, proposal);
  if (place != timely_.begin()) expect_to_extend(proposal, std::prev(place)->second);
  if (const auto next = std::next(place); next != timely_.end())
    expect_to_extend(next->second, proposal);
}

// A block that the adversary has made up is in no report, and a chain through it is not judged.
void Monitor::expect_to_extend(const Propose& later, const Propose& earlier) {
  const Propose* link = &later;
  const std::optional<Propose>& first_report = blocks_.at(earlier.block);
  if (!first_report) return;
  for (std::size_t left = blocks_.size(); link->block != earlier.block; --left) {
    if (!link->parent || link->view < first_report->view || left == 0) {
      violate(Property::sequentiality,
              fmt::format("the honest block {} of view {} does not extend the honest block {} of "
                          "view {}",
                          block_in_words(later.block), later.view, block_in_words(earlier.block),
                          earlier.view),
              {earlier.block, later.block});
      break;
    }
    const auto parent = blocks_.find(*link->parent);
    if (parent == blocks_.end() || !parent->second) return;
    link = &*parent->second;
  }
  test(Property::sequentiality);
}

void Monitor::violate(Property property, std::string explanation, std::vector<std::string> blocks) {
  Ruling& ruling = rulings_[static_cast<std::size_t>(property)];
  if (std::exchange(ruling.violated, true)) return;
  ruling.view = view_;
  ruling.explanation = std::move(explanation);
  ruling.step = std::max<std::size_t>(steps_, 1) - 1;
  ruling.blocks = std::move(blocks);
}

}  // namespace beegees::nodes
