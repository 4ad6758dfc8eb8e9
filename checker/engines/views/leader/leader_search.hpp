#pragma once

#include <memory_resource>
#include <unordered_set>

#include "checker/engines/views/leader/forgery.hpp"
#include "checker/engines/views/open_views/view_mail.hpp"
#include "checker/engines/views/reductions/leader_inputs/received_new_views.hpp"

namespace beegees {

/// One way in which a leader that runs `step` can spend its view.
struct LeaderOutcome {
  Actor actor;                  ///< The leader afterwards.
  std::vector<Event> mail{};    ///< What it handled, in order.
  Observations observations{};  ///< Those at the start of the view, then its own.
  std::vector<CandidateBlock> proposals{};
  std::size_t restarts = 0;
};

/// One outcome for each result that a leader can reach.
struct LeaderOutcomes {
  /// Within the guarantees of GST. One without a proposal is a stall.
  std::vector<LeaderOutcome> timely{};
  std::vector<LeaderOutcome> any{};
};

/// Gives the leader votes, New-views and its timer in every order that the model allows. It fills
/// `timely` if the view is guaranteed, and `any` if `wants_any`; one search serves both.
class LeaderSearch {
 public:
  LeaderSearch(const ViewStart& start, bool wants_any) : start_(start), wants_any_(wants_any) {}
  virtual ~LeaderSearch() = default;

  LeaderOutcomes run(const ViewMail& mail) &&;

 protected:
  struct LeaderState {
    Actor actor;
    Observations observations;
    bool is_timely;  // The view is guaranteed, and no timer has fired too soon.
    Senders votes_heard = 0;
    ReceivedNewViews new_views{};
    bool has_had_timer = false;
  };

  virtual void search(const LeaderState& initial);
  virtual bool is_due(const LeaderMessage& message, const LeaderState& leader) const;
  virtual bool ends_at_proposal() const { return false; }
  /// If so, a repeat is known before the step is taken, and without hashing the leader's state.
  virtual bool is_named_by_new_views(const LeaderState& /*leader*/) const { return false; }

  static bool has_proposed(const LeaderState& leader);
  void handle(LeaderState& leader, const Event& event);
  void follow(LeaderState&& leader, const Event& event);
  void explore(LeaderState&& leader);
  void keep_if_stalled(const LeaderState& leader);
  /// `is_final` is whether a guaranteed view could end here.
  void keep(const LeaderState& leader, bool is_final);

  const ViewStart& start_;
  const ExpansionContext& context_ = start_.context;
  const Scope& scope_ = context_.scope;
  const ScheduledView& turn_ = start_.turn;
  const Senders honest_ = senders_of(turn_.faults->honest());
  std::vector<LeaderMessage> messages_;
  SmallVector<const Event*, 16> mail_;  // what has led to the state at hand

 private:
  bool has_heard_everyone(const LeaderState& leader) const;
  bool is_waiting(const LeaderState& leader) const;
  void fire_timer(LeaderState&& leader, bool is_timely);
  void deliver(const LeaderState& leader, const LeaderMessage& message);
  bool is_new(const LeaderState& leader);
  LeaderOutcome outcome_of(const LeaderState& leader) const;

  const Event timer_ = Timer{Timer::Kind::leader, turn_.view};
  bool wants_any_;
  std::size_t restarts_ = 0;  // before the mail at hand
  // Most searches are small, and there are millions of them.
  std::array<std::byte, 4096> first_memory_;
  std::pmr::monotonic_buffer_resource arena_{first_memory_.data(), first_memory_.size()};
  std::pmr::unordered_set<Digest> visited_{&arena_};
  std::pmr::unordered_set<Digest> timely_results_{&arena_};
  std::pmr::unordered_set<Digest> any_results_{&arena_};
  LeaderOutcomes found_;
};

}  // namespace beegees
