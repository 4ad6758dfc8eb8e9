#pragma once

#include "checker/model/actor.hpp"

namespace beegees::auditing {

/// A block's view, links, validity and outlook: all that a key holds of it.
Digest summary_of(const Protocol& protocol, const BlockContent& content, bool valid);

/// A copy of a replica, what it is given, and what it does.
struct Experiment {
  const Protocol* protocol;
  const Config* config;
  Actor actor;
  ReplicaId self;
  bool has_open_views;
  /// A replica that is behind may lead an earlier view on its way. Those blocks are left out.
  View first_view = 0;
  SmallVector<Event, 8> events{};
  SmallVector<Block, 2> proposals{};
  SmallVector<Vote, 2> votes{};
  SmallVector<Block, 2> commits{};
  SmallVector<NewView, 1> new_views{};
  bool has_withheld = false;  ///< It sent a proposal to the leader alone.
  bool has_relayed = false;   ///< It sent a message in another's name.

  /// Returns whether the event changed the state, or had any effect but a remark.
  bool reacts_to(const Event& event);
  Experiment& give(const Event& event);
  Experiment& give(std::span<const Event> mail);
  /// Fires the view timers below `view`, as far as the replica sets them.
  Experiment& time_out_to(View view);
  /// Fires the leader timer, if it is set.
  Experiment& end_wait(View view);

  Sketch sketch() const { return protocol->sketch(actor.state()); }
  Digest state_hash() const;
  /// Equal for two experiments if a search may take one for the other.
  Digest outcome() const;

 private:
  Effects step(const Event& event);
};

}  // namespace beegees::auditing
