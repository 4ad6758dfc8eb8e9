#pragma once

#include "traces/story/chained/mailboxes.hpp"
#include "traces/story/chained/step_story.hpp"
#include "traces/trace.hpp"

namespace beegees {

/// Puts the steps of a run into words, one after another.
class StepTeller {
 public:
  /// `trace` must outlive it.
  explicit StepTeller(const Trace& trace);

  /// The first call tells the first step.
  StepStory next();

 private:
  /// What a replica has done before the step at hand.
  struct Past {
    Block voted{};  ///< Its vote of the highest view.
    View given_up = 0;
    View last_about = 1;  ///< The view of its last step.
    /// Since that vote, and since that timeout.
    bool has_restarted_since_vote = false;
    bool has_restarted_since_timeout = false;
    Block held_back{};  ///< The top of the last chain of QCs that it did not commit by.
    View view_timer = 0;
    Block lock{};
  };

  /// What has become of a block before the step at hand.
  struct Fate {
    ReplicaSet reached{};
    ReplicaSet voters{};
    ReplicaSet committers{};
    bool is_ever_received = false;  ///< By the end of the run.
  };

  const Trace::Step& step() const { return trace_.steps[index_]; }
  Past& past() { return pasts_[step().replica]; }
  Fate& fate_of(const Block& block) { return fates_[trace_.place_of(block)]; }
  Act& add(Act::Kind kind, std::string verb, std::string rest = "");

  void tell_event();
  void tell_reception(const Block& block);
  void tell_mail(const Message& message);
  void tell_timeout(View view);
  void tell_restart();
  void tell_sending(const Message& message);
  void tell_new_view(const NewView& new_view);
  void tell_making(const Block& block);
  void tell_vote(const Block& block);
  void tell_commits();
  void tell_remarks();
  /// The clauses that the step is the first to break.
  std::vector<std::string> breaches() const;
  /// Whether the step has a vote of its replica for `block`.
  bool votes_for(const Block& block) const;

  const Trace& trace_;
  bool has_requests_ = false;
  std::size_t index_ = 0;
  bool has_healed_ = false;
  StepStory story_;
  std::vector<Past> pasts_;
  Mailboxes mailboxes_;
  std::vector<Fate> fates_;
  Block most_recent_quorum_;
};

}  // namespace beegees
