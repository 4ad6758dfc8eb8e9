#pragma once

#include <set>
#include <unordered_map>

#include "checker/adversary/range_meter.hpp"
#include "checker/model/seen_signatures.hpp"
#include "checker/model/world.hpp"
#include "checker/prove/view_ends.hpp"

namespace beegees::proving {

/// A truth value, a view, a replica, or an index into one of a history's lists.
using Value = std::int64_t;

/// All that has happened in a run so far, laid out for the questions that a contract can ask.
class History final : public WorldObserver {
 public:
  /// Something that a replica did or got, and the block or replica that it concerns.
  using Entries = SmallVector<std::pair<Value, Value>, 4>;

  struct BlockEntry {
    Block block{};
    Value parent = 0;
    Value certified = 0;
    ReplicaSet signers{};  ///< Of the votes in its QC that are for the certified block itself.
    Entries reports{};     ///< Sender and block, of those for its own view.
    ReplicaSet proposed_by{};
    ReplicaSet broadcast_by{};
    ReplicaSet received_by{};  ///< Before the timer of its view had fired.
    ReplicaSet overtaken{};    ///< Those of them that a certificate had taken past that view.
    ReplicaSet offered_to{};
    ReplicaSet logged_by{};
    ReplicaSet voters{};
    ReplicaSet restarted{};  ///< Those that have restarted since they voted for it or proposed it.
    Entries log_lengths{};   ///< Voter, and the length of its log once it had voted.
    Entries commits{};       ///< Replica, and a block that it committed on getting this one.
    Entries heard_votes{};   ///< Receiver and voter.
    Entries forgeries{};     ///< Forger, and whose signature on this block it made up.
  };

  struct NewViewEntry {
    NewView message{};
    Value reported = 0;
    SmallVector<Value> carried{};  ///< The reported block and the earlier votes.
    ReplicaSet sent_by{};
    ReplicaSet heard_by{};
  };

  /// What one replica has done.
  struct Past {
    ShownCertificates shown;
    ViewEnds ends;
    bool has_started = false;
    View closed = 0;  ///< The last view in which it has voted or timed out.
    SmallVector<Value, 8> timeouts{};
    SmallVector<Value> leader_timeouts{};
    SmallVector<Value> proposed_in{};
    SmallVector<Value> waited_in{};
    View view_timer = 0;                   ///< The one that is running.
    SmallVector<View, 2> leader_timers{};  ///< Likewise.
    SmallVector<Value> delayed_timers{};
    SmallVector<Value, 8> log{};
    /// The signatures that it has been given or has made.
    SeenSignatures signatures{};
  };

  /// Nothing has happened yet. `model` must outlive the history.
  History(const Model& model, const Setup& setup);
  History(const History&) = delete;
  History& operator=(const History&) = delete;

  /// Carries `action` out, unless the world objects. Returns whether it did.
  bool attempt(const Action& action) { return world_.attempt(action); }
  void on_action(const World& world, const Action& action, const Effects& effects) override;

  const World& world() const { return world_; }
  const Setup& setup() const { return world_.setup(); }
  /// Genesis is the first. Whatever a block refers to is in the list too.
  const std::vector<BlockEntry>& blocks() const { return blocks_; }
  const std::vector<NewViewEntry>& new_views() const { return new_views_; }
  /// A few dozen at most: the newest and oldest, the ends of branches, those that report a rival,
  /// the last that were committed, and what all of these refer to. Newest first.
  std::vector<Value> notable_blocks() const;
  /// The sets of just n − f replicas: all of them, or a sample if they are too many.
  const std::vector<ReplicaSet>& quorums() const;
  bool lists_all_quorums() const;
  /// The views of all blocks, New-views and timers.
  const std::set<View>& named_views() const { return named_views_; }
  /// Above the view of every block, New-view and timer.
  View last_view() const { return *named_views_.rbegin() + 1; }
  const Ranges& reached() const { return meter_.ranges(); }

  const BlockEntry& block(Value index) const { return blocks_[static_cast<std::size_t>(index)]; }
  const NewViewEntry& new_view(Value index) const {
    return new_views_[static_cast<std::size_t>(index)];
  }
  const Past& past(Value replica) const { return pasts_[static_cast<std::size_t>(replica)]; }

 private:
  Value index_of(const Block& block);
  void add(const Block& block);
  BlockEntry& entry_of(const Block& block);
  NewViewEntry& entry_of(const NewView& new_view);
  void note_view(View view);
  void note_restart(ReplicaId replica);
  void note_proposal(ReplicaId replica, const Block& block);
  void note_event(ReplicaId replica, const Event& event);
  void note_timer(const Input& input, const Effects& effects);
  void note_sent(ReplicaId replica, const Send& send);

  World world_;
  std::vector<BlockEntry> blocks_{BlockEntry{}};
  std::unordered_map<Block, Value> indices_{{Block{}, 0}};
  std::vector<NewViewEntry> new_views_;
  std::vector<Past> pasts_;
  mutable std::vector<ReplicaSet> quorums_;
  std::set<View> named_views_{0};
  RangeMeter meter_{pasts_.size()};
};

}  // namespace beegees::proving
