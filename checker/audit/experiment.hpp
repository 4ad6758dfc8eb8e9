#pragma once

#include "checker/model/timeouts.hpp"

namespace beegees::auditing {

/// A block's view, links, validity and outlook: all that a key holds of it.
inline Digest summary_of(const Protocol& protocol, const BlockContent& content, bool valid) {
  const Outlook outlook = valid ? protocol.outlook(content) : Outlook{};
  return digest_of(content.view, content.parent, content.qc.block, valid, outlook.commits,
                   outlook.cap, outlook.threshold, outlook.note);
}
inline Digest summary_of(const Protocol& protocol, const Block& block) {
  return summary_of(protocol, block.content(), block.valid());
}

/// Whether timeouts can take `actor` to `view` in reasonable time. A restart that loses the view
/// may have set it back by billions.
inline bool is_within_reach(const Actor& actor, View view) {
  constexpr View most_timeouts = 4096;
  return view <= most_timeouts || view - most_timeouts <= actor.view_timer();
}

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
  bool reacts_to(const Event& event) {
    const ReplicaState before = actor.state();
    const auto is_remark = [](const Effect& effect) {
      return std::holds_alternative<Remark>(effect);
    };
    return !std::ranges::all_of(step(event), is_remark) || !protocol->equal(before, actor.state());
  }

  Experiment& give(const Event& event) {
    step(event);
    return *this;
  }

  Experiment& give(std::span<const Event> mail) {
    for (const Event& event : mail) step(event);
    return *this;
  }

  /// Fires the view timers below `view`, as far as the replica sets them.
  Experiment& time_out_to(View view) {
    if (!is_within_reach(actor, view)) return *this;
    fire_timers_through(view - 1, actor, [&](const Event& timer) { step(timer); });
    return *this;
  }

  /// Fires the leader timer, if it is set.
  Experiment& end_wait(View view) {
    const Timer timer{Timer::Kind::leader, view};
    return actor.is_armed(timer) ? give(timer) : *this;
  }

  Sketch sketch() const { return protocol->sketch(actor.state()); }
  Digest state_hash() const { return actor.digest(*protocol); }

  /// Names the summaries of its proposals.
  Digest proposed() const {
    Hasher hasher;
    for (const Block& block : proposals) hasher.add(summary_of(*protocol, block));
    return hasher.finish();
  }

  /// Equal for two experiments if a search may take one for the other.
  Digest outcome() const {
    const Sketch kept = sketch();
    // Where views are open, mail of any kind may commit, and that is tested apart.
    return digest_of(votes, kept.reported, kept.earlier_votes, kept.lock, proposed(),
                     has_open_views ? Digest{} : digest_of(commits));
  }

 private:
  Effects step(const Event& event) {
    events.push_back(event);
    Effects effects = actor.handle(*protocol, *config, event);
    for (const Effect& effect : effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) commits.push_back(commit->block);
      const auto* send = std::get_if<Send>(&effect);
      if (send == nullptr) continue;
      // A timeout may send the view's block or vote again.
      if (has_open_views && is_view_timer(event) && sent<NewView>(effect) == nullptr &&
          (sent<Vote>(effect) != nullptr || view_of(send->message) <= std::get<Timer>(event).view))
        continue;
      has_relayed |= sender_of(send->message) != self;
      if (const auto* proposal = signed_by<Proposal>(self, effect);
          proposal != nullptr && proposal->block.view() >= first_view) {
        proposals.push_back(proposal->block);
        has_withheld |= send->to != Send::To::everyone;
      }
      if (const auto* vote = signed_by<Vote>(self, effect)) votes.push_back(*vote);
      if (const auto* new_view = signed_by<NewView>(self, effect)) new_views.push_back(*new_view);
    }
    return effects;
  }
};

}  // namespace beegees::auditing
