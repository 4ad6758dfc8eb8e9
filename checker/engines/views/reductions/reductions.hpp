#pragma once

#include <array>
#include <string_view>

namespace beegees {

struct Scope;

/// The shortcuts of the `views` engine. Each switch is read only in the file or folder of its name,
/// whose header has the argument for it.
struct Reductions {
  bool symmetry = true;
  bool block_summaries = true;
  bool forget_past = true;
  bool staged_validation = true;
  bool leader_inputs = true;
  bool any_leader = true;
  bool byzantine_stand_in = true;
  bool last_view = true;
  bool narrow_reads = true;
  bool unseen_blocks = true;
  bool uncertified_blocks = true;
  bool offered_blocks = true;

  static constexpr Reductions none();
};

struct ReductionInfo {
  std::string_view name;
  std::string_view summary;
  bool Reductions::* flag;
  /// Resuming a checkpoint that is older than a reduction turns it off. So the name of the code
  /// that saved a checkpoint tells of the newer ones: of some if they were off, and of others if
  /// on.
  enum class Noted { never, if_off, if_on } noted = Noted::never;
};

inline constexpr std::array all_reductions{
    ReductionInfo{"symmetry", "Merge states that differ in replica names", &Reductions::symmetry},
    ReductionInfo{"block-summaries", "Merge blocks that differ only in what no rule reads again",
                  &Reductions::block_summaries},
    ReductionInfo{"forget-past", "Forget dead forks, the settled prefix and view numbers",
                  &Reductions::forget_past},
    ReductionInfo{"staged-validation", "Skip blocks that share a part that was refused",
                  &Reductions::staged_validation},
    ReductionInfo{"leader-inputs", "Give a leader only the inputs that can change its proposal",
                  &Reductions::leader_inputs},
    ReductionInfo{"any-leader", "Let one replica lead for all of its kind",
                  &Reductions::any_leader},
    ReductionInfo{"byzantine-stand-in",
                  "Before GST, let a Byzantine leader stand in for all others",
                  &Reductions::byzantine_stand_in},
    ReductionInfo{"last-view", "In the last view, merge blocks that look alike to the properties",
                  &Reductions::last_view},
    ReductionInfo{"narrow-reads", "Keep what the properties read, and not all that their level may",
                  &Reductions::narrow_reads, ReductionInfo::Noted::if_off},
    ReductionInfo{"unseen-blocks", "Follow a block that nobody gets only into views that use it",
                  &Reductions::unseen_blocks, ReductionInfo::Noted::if_off},
    ReductionInfo{"uncertified-blocks", "Near the bound, merge states that offer the same parents",
                  &Reductions::uncertified_blocks, ReductionInfo::Noted::if_off},
    ReductionInfo{"offered-blocks",
                  "Near the bound, merge states whose leaders can make the same blocks",
                  &Reductions::offered_blocks, ReductionInfo::Noted::if_on},
};

constexpr Reductions Reductions::none() {
  Reductions reductions;
  for (const ReductionInfo& reduction : all_reductions) reductions.*reduction.flag = false;
  return reductions;
}

/// Those of `wanted` that the protocol, the properties and the bounds allow.
Reductions allowed(const Scope& scope, Reductions wanted);

}  // namespace beegees
