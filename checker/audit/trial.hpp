#pragma once

#include "checker/adversary/adversary.hpp"
#include "checker/adversary/range_meter.hpp"
#include "checker/audit/evidence.hpp"
#include "checker/audit/experiment.hpp"

namespace beegees::auditing {

using enum Assumption;
using enum Adversary::Form;

/// One replica in a world where all the others are Byzantine, so that any signature but its own can
/// be had. The world grows a random tree of blocks, view by view. At each point the checks try
/// their input on copies of the replica.
class Trial {
 public:
  /// One that `is_confined` has no more views or restarts than the bounds allow.
  Trial(const Model& rules, Random seeded, Evidence& gathered, const Stretch& wanted,
        bool is_confined);

  void play();

  /// Puts an assumption to the test. If it fails, the run so far and then `events` refute it.
  void expect(Assumption assumption, bool holds, std::string_view complaint,
              std::span<const Event> events = {});
  void expect(Assumption assumption, bool holds, std::string_view complaint,
              const Experiment& experiment) {
    expect(assumption, holds, complaint, {experiment.events.data(), experiment.events.size()});
  }

  /// As `Dependencies::agree`, but a test within the bounds is not compared with one beyond them.
  bool agree(const Digest& situation, const Dependencies::Outputs& outputs);
  /// Notes that a block with this flaw has had an effect.
  void heed(const Flaw& flaw);
  /// Adds the size of input that only an experiment gets to the ranges that were reached.
  void measure(std::span<const Event> events);
  /// Whether `actor` is so far from `view` that it would take too long to time out to there.
  static bool is_far_behind(const Actor& actor, View view) {
    return actor.view_timer() + 2 * longest_audit_trial < view;
  }

  /// Whether a block that it proposes in `experiment` holds another's signature that it never saw.
  bool forges(const Experiment& experiment) const;

  /// The replica as it is now, for an experiment on its proposal in `view`, or on anything.
  Experiment experiment(View view = 0) const { return experiment_on(actor(), view); }
  Experiment experiment_on(Actor copy, View view) const {
    return {&protocol, &config(), std::move(copy), self, has_open_views, has_open_views ? view : 0};
  }
  const Actor& actor() const { return world_.actor(self); }
  Sketch sketch() const { return protocol.sketch(actor().state()); }
  Outlook outlook_of(const Block& block) const {
    return block.is_genesis() ? Outlook{} : protocol.outlook(block.content());
  }
  bool leads(View view) const { return config().leader_of(view) == self; }
  const Config& config() const { return world_.setup().config; }
  const Signatures& signatures() const { return world_.signatures(); }
  const ReplicaSet& others() const { return world_.setup().byzantine; }
  /// The last view in which the replica has voted or timed out.
  View closed() const { return world_.synchrony().passed(self); }

  const Protocol& protocol;
  const Traits& traits = protocol.traits();
  Random random;
  Evidence& evidence;
  const Stretch stretch;
  const std::size_t replicas = stretch[Quantity::replicas] > min_replicas
                                   ? stretch[Quantity::replicas]
                                   : evidence.regime.bounds.replicas;
  const ReplicaId self;
  const std::size_t quorum;
  const bool has_open_views = evidence.regime.has_open_views;
  /// The kind of input that is being tried.
  Departure departure = Departure::none;
  std::vector<Block> voted;  ///< The blocks that the replica has voted for, in order.
  Block head;                ///< The last block that it has committed.
  View given_up = 0;         ///< The last view that it has given up.

 private:
  Setup draw_setup();
  Place place() const;
  void stretch_out(View views_left);
  void restart();
  void follow(View view);
  void lead(View view);
  void try_block(View view, bool may_keep);
  void take_proposals(View view);
  void give(const Event& event);
  void give_some_mail(View view);
  void restart_maybe();
  void time_out_to(View view);

  bool is_confined_;
  World world_;
  View view_ = 1;
  std::size_t restarts_ = 0;
  std::size_t most_blocks_ = 0;  // that the stretch has put in one view
  RangeMeter meter_{replicas};
  std::vector<Action> actions_;
  /// Gets the same events as the replica, but for those that seem to change nothing.
  Actor shadow_{protocol, self};

 public:
  Adversary adversary{
      world_, random, {.batch = stretch[Quantity::batch], .signer = stretch[Quantity::signer]}};
};

// block_checks.cpp
void check_block(Trial& trial, const Block& block);
void check_departure(Trial& trial, const Block& original, const Block& changed, Departure field);

// replica_checks.cpp
/// Before the replica takes `event` for real. It also advances `shadow`.
void check_step(Trial& trial, const Event& event, Actor& shadow);
void check_proposal(Trial& trial, const Block& block);
void check_stray_mail(Trial& trial, View view);

// open_view_checks.cpp
/// `script` is what the replica gets in `view`, which it has not left.
void check_idle_mail(Trial& trial, View view, std::span<const Event> script);
/// The replica leads `view`.
void check_early_mail_counts(Trial& trial, View view);
void check_malformed_mail(Trial& trial, View view);

// sorting_checks.cpp
/// Plays a hostile run of its own, and then tries to do the same a view at a time.
void check_sorting(const Model& rules, std::size_t replicas, Random random, Evidence& evidence);

// view_number_checks.cpp
/// Plays a hostile run of its own, and then the same in later views, up to about `last_view`.
void check_view_numbers(const Model& rules, Random random, View last_view, Evidence& evidence);

/// Whether a vote for `voted` helps to certify `block` in a view below `limit`, by the protocol's
/// traits.
inline bool counts_for(const Traits& traits, const Block& voted, const Block& block, View limit) {
  return traits.counts_descendant_votes ? voted.view() < limit && voted.extends(block)
                                        : voted == block;
}

/// Of a block: its view, and then that of the block that it certifies.
inline std::pair<View, View> rank_of(const Block& block) {
  return {block.view(), block.certified().view()};
}

/// -1, 0 or 1.
inline int compare(View left, View right) { return (left > right) - (left < right); }

}  // namespace beegees::auditing
