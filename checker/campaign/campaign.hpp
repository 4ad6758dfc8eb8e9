#pragma once

// The one driver of fuzzing, for any kind of run. It plays runs in generations of set sizes, and
// learns from them only in between, so no result depends on which thread finished first.

#include "checker/model/bounds.hpp"
#include "checker/support/guard.hpp"
#include "checker/support/ranges.hpp"
#include "checker/support/thread_pool.hpp"
#include "properties/result.hpp"

namespace beegees {

inline constexpr View default_fuzz_views = 24;
inline constexpr View max_fuzz_views = 1000;

/// One part of a campaign: of its runs, numbered from 1, those that leave `index` modulo `count`.
struct Shard {
  std::uint32_t index = 1;  ///< From 1 to `count`.
  std::uint32_t count = 1;
};

/// Something that a run may get as far as, and how many did.
struct Milestone {
  std::string_view key;    ///< In JSON.
  std::string_view words;  ///< Completes "12 runs ...". If empty, the text report leaves it out.
  bool is_rare = false;    ///< Then the text tells of it only if some run has it.
  std::uint64_t runs = 0;

  bool operator==(const Milestone&) const = default;
};

/// A replica has died. That ends a campaign, and whatever job the campaign is part of.
class FatalRun : public Death {
 public:
  explicit FatalRun(PropertyResult result)
      : Death(result.explanation), no_crash(std::make_shared<PropertyResult>(std::move(result))) {}

  /// Violated, or incomplete if no legal run was found to show the death.
  std::shared_ptr<const PropertyResult> no_crash;
};

struct FuzzResult {
  /// In the order of the properties. `no-crash` follows, if it is violated and not among them.
  std::vector<PropertyResult> results{};
  std::uint64_t runs = 0;
  std::uint64_t events = 0;
  std::uint64_t states = 0;  ///< Distinct coverage keys.
  std::vector<Milestone> milestones{};
  std::vector<std::uint64_t> tested{};  ///< By result, the runs that tested the property.
  /// Why the campaign is inconclusive, or empty.
  std::string cut_short{};
  double seconds = 0;
  Ranges reached{};
  /// The result of `no-crash`, if a replica has died.
  std::optional<PropertyResult> death{};

  /// Makes the rest of the result agree with that.
  void end_with(PropertyResult no_crash);
};

struct FuzzOptions {
  std::uint64_t seed = 1;
  /// For all shards together. Without it, only time, an interrupt or violations end the campaign.
  std::optional<std::uint64_t> runs = 1'000'000;
  Shard shard{};
  /// Whether runs build on earlier ones that reached rare states.
  bool guided = true;
  /// Whether a failure, once shrunk, starts a brief search for one of fewer views.
  bool shorten = true;
  Limits limits{};  ///< The memory is that for the runs that are kept to build on.
  /// Gets the counts so far. Called often, and always on the thread that started the campaign.
  std::function<void(const FuzzResult&)> on_progress{};
  /// After so many runs, a violation of any one property ends the campaign.
  std::optional<std::uint64_t> enough_runs{};
  /// No violation ends it before so many.
  std::uint64_t least_runs = 0;
  /// Whether the death of a replica is part of the result. If not, `FatalRun` is thrown.
  bool returns_death = false;

  /// For this shard's run number `run`, counted from 0.
  Random random_for(std::uint64_t run) const { return {seed, run * shard.count + shard.index}; }
};

/// What one run showed.
struct RunSummary {
  std::vector<Score> scores{};
  std::uint64_t events = 0;
  SmallVector<bool> milestones{};  ///< Whether it got as far as each.
  /// If a score is violated: gives the result of that property its counterexample, shrunk until the
  /// deadline.
  std::function<void(std::size_t property, PropertyResult&, const Deadline&)> add_counterexample{};
  /// If a replica has died, nothing else counts. This then gives the result of `no-crash`.
  std::function<PropertyResult(const Deadline&)> judge_death{};
  Ranges reached{};
};

/// What a campaign's runs are judged by, and how they come.
struct CampaignTerms {
  View views;
  std::size_t generation_size;
  std::vector<PropertyInfo> properties;
  /// The campaign ends once so many of the first properties are decided, or with 0, all.
  std::size_t awaited;
  std::vector<Milestone> milestones;
  /// Generations start at this size, and grow by multiples of it to `generation_size`. At first
  /// there is much to learn from each, and later the threads should seldom wait for each other.
  std::size_t first_generation_size = generation_size;
};

/// Where a campaign's runs come from. A slot is a run's place in its generation.
class RunSource {
 public:
  virtual ~RunSource() = default;

  virtual void prepare(std::uint64_t /*first_run*/, std::size_t /*size*/, ThreadPool& /*pool*/) {}
  /// Threads call it at once, each for a slot of its own.
  virtual void play(std::size_t slot, Random random, RunSummary& summary) = 0;
  /// Called for each run in turn, after its generation. Returns the distinct states so far.
  virtual std::uint64_t learn_from(std::size_t /*slot*/) { return 0; }
};

/// Throws `InputError` for a shard that does not exist, or for bounds that runs cannot have.
void validate(const Bounds& bounds, const FuzzOptions& options);

/// Plays runs until the budget is spent, every property is decided or a replica dies. For one seed,
/// shard and number of runs, all but `seconds` is the same at any thread count. Throws `InputError`
/// for a property that no finite run can violate.
FuzzResult run_campaign(const CampaignTerms& terms, const FuzzOptions& options, RunSource& source);

}  // namespace beegees
