#pragma once

#include <exception>

#include "checker/model/model.hpp"
#include "checker/support/ranges.hpp"
#include "properties/run.hpp"

namespace beegees {

/// All replicas but `self` are Byzantine. The leaders of so many `views` are drawn at random, and
/// then repeat. Most of what a `stretch` brings is mail, so with one the replica leads more often.
Setup lone_replica_setup(ReplicaId self, std::size_t replicas, View views, const Stretch& stretch,
                         Random& random);

struct HostileRun {
  Run run;
  /// What the rules threw, if they did. The run then ends just before.
  std::exception_ptr error{};
  /// How many actions it takes to get through the first mail with a burst in it, if there is any.
  std::optional<std::size_t> after_burst{};
};

/// Something small that happens in every view of a run. A fault often needs one large quantity and
/// such an event, and a replica may count the events themselves.
enum class Habit : std::uint8_t {
  none,
  lags,        ///< Of a long chain, the replica gets only the last few blocks.
  absent,      ///< It gets nothing for some views, and then meets the tips of chains that it has
               ///< missed.
  restarts,    ///< And then it gets blocks for the views that it has just left.
  late_mail,   ///< Once it has left a view, everyone's mail for that comes, and some very old mail.
  early_mail,  ///< So many replicas as may be faulty mail a later view first.
  junk,        ///< From the same sender each time.
  rivals,      ///< Each block comes with another of its view.
  requests,
  lookalikes,  ///< A rival's digest is much like that of the block that it conflicts with.
};

struct HostileOptions {
  /// It often gets the votes and New-views of views that it does not lead.
  bool mails_everyone = false;
  std::size_t restarts = 0;  ///< At most, but for those of the stretch.
  /// It comes on top of the run's views, at some point among them.
  Stretch stretch{};
  Habit habit = Habit::none;
  /// It also gets input that is only just enough, or only just wrong.
  bool tries_margins = false;
};

/// A run of one replica among Byzantine ones. Where a `Trial` tries hostile input on copies of the
/// replica, this run hands it to the replica itself, so that all of it is in one history.
HostileRun hostile_run(const Model& model, std::size_t replicas, View views, Random random,
                       HostileOptions options = {});

}  // namespace beegees
