#pragma once

// The one driver of plain and timed fuzzing. It plays runs in generations of a fixed size, and
// learns from them only in between, so no result depends on which thread finished first.

#include "checker/adversary/hostile_input.hpp"
#include "checker/model/bounds.hpp"
#include "checker/model/model.hpp"
#include "checker/support/thread_pool.hpp"
#include "properties/result.hpp"
#include "properties/run.hpp"

namespace beegees {

inline constexpr View default_fuzz_views = 24;
inline constexpr View max_fuzz_views = 1000;

/// One part of a campaign: of its runs, numbered from 1, those that leave `index` modulo `count`.
struct Shard {
  std::uint32_t index = 1;  ///< From 1 to `count`.
  std::uint32_t count = 1;
};

/// How many runs did each thing.
struct FuzzCoverage {
  std::uint64_t committed = 0;     ///< An honest replica committed a block.
  std::uint64_t forked = 0;        ///< Honest replicas voted for conflicting blocks.
  std::uint64_t materialized = 0;  ///< A leader that follows the rules built a QC from New-views.
  std::uint64_t breached = 0;      ///< A timed run broke a guarantee of GST.
  std::vector<std::uint64_t> tested{};  ///< In the order of the results.

  bool operator==(const FuzzCoverage&) const = default;
};

struct FuzzResult {
  std::vector<PropertyResult> results{};  ///< In the order of `Model::properties`.
  std::uint64_t runs = 0;
  std::uint64_t events = 0;
  std::uint64_t states = 0;  ///< Distinct coverage keys.
  FuzzCoverage coverage{};
  /// Why the campaign is inconclusive, or empty.
  std::string cut_short{};
  double seconds = 0;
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
  /// Whether it judges `synchrony`, for a protocol that synchronizes its own views.
  bool heals = false;
  Limits limits{};  ///< The memory is that for the runs that are kept to build on.
  /// Gets the counts so far. Called often, and always on the thread that started the campaign.
  std::function<void(const FuzzResult&)> on_progress{};
  /// After so many runs, a violation of any one property ends the campaign.
  std::optional<std::uint64_t> enough_runs{};
  /// The kinds of input to try most.
  std::vector<Departure> focus{};
  /// Gets each of the first `inspected_runs` runs without a clock, and its number, on any thread.
  std::function<void(std::uint64_t, const Run&)> inspect{};
  std::uint64_t inspected_runs = 0;

  /// For this shard's run number `run`, counted from 0.
  Random random_for(std::uint64_t run) const { return {seed, run * shard.count + shard.index}; }
};

/// What one run showed.
struct RunSummary {
  std::vector<Score> scores{};
  std::uint64_t events = 0;
  FuzzCoverage coverage{};  ///< Each count is 0 or 1. The driver works out `tested`.
  /// If a score is violated: gives the result of that property its counterexample.
  std::function<void(std::size_t property, PropertyResult&)> add_counterexample{};
};

/// Where a campaign's runs come from. A slot is a run's place in its generation.
class RunSource {
 public:
  virtual ~RunSource() = default;

  virtual std::size_t generation_size() const = 0;
  /// What is scored beside the model's properties, or null.
  virtual const Property* extra_property() const { return nullptr; }
  virtual void prepare(std::uint64_t /*first_run*/, std::size_t /*size*/, ThreadPool& /*pool*/) {}
  /// Threads call it at once, each for a slot of its own.
  virtual void play(std::size_t slot, Random random, RunSummary& summary) = 0;
  /// Called for each run in turn, after its generation. Returns the distinct states so far.
  virtual std::uint64_t learn_from(std::size_t /*slot*/) { return 0; }
};

/// Throws `InputError` for a shard that does not exist, or for what finite runs cannot cover.
void validate(const Model& model, const Bounds& bounds, const FuzzOptions& options);

/// Plays runs until the budget is spent or every property is decided. For one seed, shard and
/// number of runs, all but `seconds` is the same at any thread count.
FuzzResult run_campaign(const Model& model, View views, const FuzzOptions& options,
                        RunSource& source);

}  // namespace beegees
