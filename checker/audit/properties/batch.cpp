#include "checker/audit/properties/batch.hpp"

#include <algorithm>

#include "checker/audit/properties/checks.hpp"
#include "checker/fuzz/fuzz.hpp"
#include "checker/fuzz/interleave.hpp"
#include "checker/support/child_process.hpp"
#include "checker/support/ranges.hpp"

namespace beegees::property_audit {
namespace {

constexpr Seconds longest_log{1};

/// Positions in a model's list.
using Properties = std::vector<std::size_t>;

/// What outlives a child.
struct Progress : BatchResult {
  /// By property: the logs that have put it to the test.
  std::array<std::size_t, max_properties> tested{};
  std::size_t log = 0;
  /// What is under way, if any of a property's code is.
  std::optional<std::pair<std::size_t, std::size_t>> property_and_test{};
  bool is_late = false;

  void fail() {
    const auto [property, test] = *property_and_test;
    (is_late && test != legal_run ? failed_late : failed)[property].set(test);
  }
};

Ranges ranges_of(const FactLog& log) {
  Ranges ranges;
  ranges.raise(Quantity::replicas, log.replicas);
  for (const Block& block : log.blocks()) {
    ranges.raise(Quantity::view, block.view());
    ranges.raise(Quantity::chain, block.height());
    ranges.raise(Quantity::batch, block.batch().size());
  }
  return ranges;
}

FactLog random_log(const Model& model, Bounds bounds, Random& random) {
  const Model rules = model.with({});
  constexpr View knee = 64;
  bounds.views = random.flip(Chance::rarely)   ? last_early_view
                 : random.flip(Chance::rarely) ? 2 + heavy_tailed(random, knee, max_fuzz_views - 2)
                                               : random.pick(std::array<View, 4>{4, 5, 5, 7});
  Run run = std::move(random_runs(rules, bounds, random.next(), 1).front());
  if (random.flip(Chance::half)) {
    World world(rules, run.setup);
    run.actions = play_interleaved(world, run.actions, random);
  }
  return facts_of(model, run);
}

Rulings without_tests(Rulings rulings) {
  for (Ruling& ruling : rulings) ruling.tests = 0;
  return rulings;
}

/// The audit's tests on one log.
class LogTrial {
 public:
  LogTrial(std::span<const Model> models, Progress& progress, bool by_views, FactLog log,
           bool is_faulty)
      : models_(models),
        progress_(progress),
        by_views_(by_views),
        is_faulty_(is_faulty),
        log_(std::move(log)) {}

  /// Those of `properties` that the log puts to the test.
  Properties tested_among(const Properties& properties) {
    Properties tested;
    for (const std::size_t i : properties) {
      attempt(i, is_faulty_ ? faulty_run : legal_run, [&](Random&) {
        Listener listener(models_[i], log_);
        listener.tell(log_.entries);
        if (listener.has_called_reach()) progress_.failed[i].set(calls_reach);
        if (listener.has_called_expect()) progress_.failed[i].set(calls_expect);
        if (listener.has_called_reach() || listener.has_called_expect()) tested.push_back(i);
        return false;
      });
    }
    return tested;
  }

  void run(const Properties& properties, std::uint64_t seed) {
    seed_ = seed;
    for (const std::size_t i : properties) check(i);
    for (std::size_t index = 0; index < variation_count; ++index) vary(index, properties);
  }

 private:
  /// Each test has its own random numbers, so that none depends on which others are still run.
  void attempt(std::size_t property, std::size_t test, const auto& fails) {
    progress_.is_late = is_long_ || (test < variation_count && all_variations()[test].is_late);
    FailedTests failed = progress_.failed[property];
    if (progress_.is_late) failed |= progress_.failed_late[property];
    if (failed[test] || failed[legal_run] || (is_faulty_ && failed[faulty_run])) return;
    Random random(seed_, test);
    progress_.property_and_test = {property, test};
    if (fails(random)) progress_.fail();
    progress_.property_and_test.reset();
  }

  Rulings rulings_of(std::size_t property, const FactLog& log) const {
    return std::move(Listener(models_[property], log).tell(log.entries)).rulings();
  }

  bool reads(std::size_t property, Read read) const {
    for (std::size_t index = 0; index < variation_count; ++index) {
      if (all_variations()[index].read == read && progress_.failed[property][index]) return true;
    }
    return false;
  }

  void check(std::size_t i) {
    const Model& alone = models_[i];
    attempt(i, determinism, [&](Random& random) { return is_erratic(alone, log_, random); });
    attempt(i, invalid_blocks, [&](Random&) { return needs_invalid_blocks(alone, log_); });
    attempt(i, fact_order, [&](Random& random) {
      expected_[i] = rulings_of(i, sorted_);
      return needs_its_order(alone, valid_, random);
    });
    if (!is_faulty_ && alone.properties[0]->observes == Observes::outcomes) {
      attempt(i, proposal_filter, [&](Random&) { return fails_only_unfiltered(alone); });
    }
    const Merging merging{!by_views_, by_views_ && !reads(i, Read::chains)};
    for (std::size_t test = forgetting; test < test_count; ++test) {
      const auto kind = static_cast<FactKind>(test - forgetting);
      if (!FactKinds(alone.properties).has(kind)) continue;
      attempt(i, test, [&](Random& random) {
        const FactLog& log = by_views_ ? sorted_ : valid_;
        return forgets(alone, log, kind, merging, random) ||
               forgets(alone, log, kind, merging, random);
      });
    }
  }

  bool fails_only_unfiltered(const Model& alone) const {
    Property unfiltered = *alone.properties[0];
    unfiltered.observes = Observes::everything;
    const Model told_all = alone.with({&unfiltered});
    return Listener(told_all, log_).tell(log_.entries).has_failed() &&
           !Listener(alone, log_).tell(log_.entries).has_failed();
  }

  void vary(std::size_t index, const Properties& properties) {
    const Variation& variation = all_variations()[index];
    std::optional<VariedLog> varied;
    for (const std::size_t i : properties) {
      if (!is_worth_trying(variation, i)) continue;
      if (!varied) {
        Random random(~seed_, index);
        varied = variation.apply(sorted_, random);
        progress_.reached.merge(ranges_of(varied->log));
      }
      attempt(i, index, [&](Random& random) {
        if (!expected_[i]) expected_[i] = rulings_of(i, sorted_);
        Listener listener(models_[i], varied->log, varied->renaming);
        varied->tell != nullptr ? varied->tell(varied->log, listener, random)
                                : static_cast<void>(listener.tell(varied->log.entries));
        const Rulings rulings = std::move(listener).rulings();
        if (variation.read && !variation.changes_commits) return rulings != *expected_[i];
        return without_tests(rulings) != without_tests(*expected_[i]);
      });
    }
  }

  bool is_worth_trying(const Variation& variation, std::size_t i) const {
    const Property& property = *models_[i].properties[0];
    if (variation.only_in && !FactKinds(property).has(*variation.only_in)) return false;
    if (variation.read && reads(i, *variation.read)) return false;
    // Which of two conflicting logs counts as progress is moot, unless the real rules can fork.
    return !variation.changes_commits || property.kind != PropertyKind::recurrence || !is_faulty_ ||
           !sorted_.has_conflicting_commits();
  }

  std::span<const Model> models_;
  Progress& progress_;
  bool by_views_;
  bool is_faulty_;
  std::uint64_t seed_ = 0;
  const FactLog log_;
  const bool is_long_ = std::ranges::any_of(
      log_.entries, [](const FactLog::Entry& entry) { return entry.view > last_early_view + 2; });
  const FactLog valid_ = without_invalid_forgeries(log_);
  const FactLog sorted_ = sorted_by_view(valid_);
  std::vector<std::optional<Rulings>> expected_{models_.size()};
};

class BatchRunner {
 public:
  BatchRunner(const Model& model, const Bounds& bounds, std::uint64_t seed, std::size_t runs,
              bool by_views)
      : model_(model), bounds_(bounds), seed_(seed), runs_(runs), by_views_(by_views) {
    for (const Property* property : model.properties) {
      all_.push_back(models_.size());
      models_.push_back(model.with({property}));
    }
  }

  BatchResult run(const Deadline& deadline) && {
    while (dies_in_child([this] { go_on(); }, deadline)) {
      if (!progress_->property_and_test) {
        // Here, unlike in the child, what the rules do to end that run comes out as an exception.
        Random random(seed_, progress_->log);
        random_log(model_, bounds_, random);
        throw detail::ProtocolError("the protocol's rules crash or hang in a random run");
      }
      progress_->fail();
      progress_->property_and_test.reset();
    }
    return *progress_;
  }

 private:
  // A property shows what it depends on mostly where it is tested. If that is rare, further runs
  // are sifted for such places, and each is tried several times.
  static constexpr std::size_t further_runs = 4;
  static constexpr std::size_t wanted_share = 8;
  static constexpr std::size_t rounds = 4;

  void go_on() {
    for (std::size_t& number = progress_->log; number < runs_ * (1 + further_runs); ++number) {
      expect_progress_within(longest_log * models_.size());
      Properties rarely_tested = all_;
      std::erase_if(rarely_tested, [&](std::size_t i) {
        return progress_->tested[i] >= runs_ / wanted_share || progress_->failed[i][legal_run];
      });
      if (number >= runs_ && rarely_tested.empty()) return;
      Random random(seed_, number);
      const FactLog log = random_log(model_, bounds_, random);
      // Telling a log takes time with the square of its length.
      const double length = std::max(static_cast<double>(log.entries.size()) / 256, 1.0);
      expect_progress_within(longest_log * models_.size() * length * length);
      number < runs_ ? try_all(log, number % 2 == 0, random) : sift(log, rarely_tested, random);
    }
  }

  void try_all(const FactLog& log, bool also_as_it_is, Random& random) {
    if (also_as_it_is) {
      LogTrial real(models_, *progress_, by_views_, log, false);
      real.tested_among(all_);
      real.run(all_, random.next());
    }
    LogTrial faulty(models_, *progress_, by_views_, with_faults(log, random), true);
    for (const std::size_t i : faulty.tested_among(all_)) ++progress_->tested[i];
    faulty.run(all_, random.next());
  }

  void sift(const FactLog& log, const Properties& properties, Random& random) {
    for (std::size_t copy = 0; copy < rounds; ++copy) {
      LogTrial trial(models_, *progress_, by_views_, copy == 0 ? log : with_faults(log, random),
                     copy > 0);
      const Properties tested = trial.tested_among(properties);
      const std::uint64_t seed = random.next();
      for (const std::size_t i : tested) ++progress_->tested[i];
      for (std::size_t round = 0; round < rounds; ++round) trial.run(tested, seed + round);
    }
  }

  const Model& model_;
  const Bounds& bounds_;
  std::uint64_t seed_;
  std::size_t runs_;
  bool by_views_;
  std::vector<Model> models_;  // each with one property
  Properties all_;
  std::shared_ptr<Progress> progress_ = make_shared_with_children<Progress>();
};

}  // namespace

BatchResult run_batch(const Model& model, const Bounds& bounds, std::uint64_t seed,
                      std::size_t runs, bool by_views, const Deadline& deadline) {
  return BatchRunner(model, bounds, seed, runs, by_views).run(deadline);
}

}  // namespace beegees::property_audit
