#include "checker/campaign/campaign.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees {
namespace {

std::uint64_t share_of_runs(const FuzzOptions& options) {
  if (!options.runs) return std::numeric_limits<std::uint64_t>::max();
  const auto [index, count] = options.shard;
  return *options.runs / count + (index <= *options.runs % count ? 1 : 0);
}

class Campaign {
 public:
  Campaign(const CampaignTerms& terms, const FuzzOptions& options, RunSource& source)
      : terms_(terms), options_(options), source_(source) {}

  FuzzResult run() && {
    const std::uint64_t budget = share_of_runs(options_);
    while (result_.runs < budget && !is_decided() && !deadline_.has_passed() &&
           !is_time_to_shrink()) {
      const std::uint64_t step = terms_.first_generation_size;
      play_generation(std::min<std::uint64_t>(
          {(1 + result_.runs / 32 / step) * step, summaries_.size(), budget - result_.runs}));
      result_.seconds = deadline_.elapsed().count();
      if (options_.on_progress) options_.on_progress(result_);
    }
    if (result_.runs == 0 && deadline_.time_is_up()) {
      result_.cut_short = "the time was up before the first run";
    }
    if (deadline_.is_interrupted()) result_.cut_short = "interrupted";

    const Deadline shrinking = deadline_.with_grace();
    if (judge_death_ && !options_.returns_death) throw FatalRun(judge_death_(shrinking));
    const Extent extent = result_.cut_short.empty() ? Extent::sample : Extent::cut_short;
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      result_.results.push_back(result_of(properties_[i], totals_[i], extent, terms_.views));
      if (totals_[i].violated) earliest_violations_[i](i, result_.results.back(), shrinking);
    }
    if (judge_death_) result_.end_with(judge_death_(deadline_.with_grace()));
    result_.seconds = deadline_.elapsed().count();
    return std::move(result_);
  }

 private:
  /// A campaign that only time can end leaves some for its violations.
  bool is_time_to_shrink() const {
    const std::optional<Seconds>& limit = deadline_.max_time();
    return !options_.runs && limit && std::ranges::any_of(totals_, &Score::violated) &&
           deadline_.elapsed() > *limit - std::min(*limit / 4, Seconds{30});
  }

  bool is_decided() const {
    if (judge_death_) return true;
    if (result_.runs < options_.least_runs) return false;
    if (options_.enough_runs && result_.runs >= options_.enough_runs &&
        std::ranges::any_of(totals_, &Score::violated))
      return true;
    return std::ranges::all_of(
        std::span(totals_).first(terms_.awaited != 0 ? terms_.awaited : totals_.size()),
        [](const Score& total) { return total.violated || total.reached; });
  }

  // A campaign that is cut short after k runs equals one that was asked for k.
  void play_generation(std::size_t size) {
    source_.prepare(result_.runs, size, pool_);
    // Each further death might be a hang, which takes long to tell.
    std::atomic<std::size_t> fatal_slot = size;
    const std::size_t played = pool_.for_each_until(deadline_, size, [&](std::size_t slot) {
      if (slot > fatal_slot) return;
      RunSummary& summary = summaries_[slot];
      summary.add_counterexample = nullptr;  // A source may wrap what it finds there.
      source_.play(slot, options_.random_for(result_.runs + slot), summary);
      if (summary.judge_death) fatal_slot = slot;
    });
    for (std::size_t slot = 0; slot < played; ++slot) {
      judge_death_ = summaries_[slot].judge_death;
      if (judge_death_) {
        ++result_.runs;
        return;
      }
      count(summaries_[slot]);
      result_.states = source_.learn_from(slot);
    }
  }

  void count(const RunSummary& run) {
    ++result_.runs;
    result_.events += run.events;
    result_.reached.merge(run.reached);
    for (std::size_t i = 0; i < run.milestones.size(); ++i)
      result_.milestones[i].runs += run.milestones[i] ? 1U : 0U;
    for (std::size_t i = 0; i < totals_.size(); ++i) {
      const Score& score = run.scores[i];
      Score& total = totals_[i];
      total.tests += score.tests;
      result_.tested[i] += score.tests > 0 ? 1 : 0;
      if (score.violated && (!total.violated || score.view < total.view)) {
        total = {.tests = total.tests, .violated = true, .view = score.view};
        earliest_violations_[i] = run.add_counterexample;
      } else if (score.reached && !total.violated && !total.reached &&
                 properties_[i].kind == PropertyKind::witness) {
        total = {.tests = total.tests, .reached = true, .view = score.view};
      }
    }
  }

  const CampaignTerms& terms_;
  const FuzzOptions& options_;
  RunSource& source_;
  Deadline deadline_{options_.limits};
  ThreadPool pool_{options_.limits.threads};
  const std::vector<PropertyInfo>& properties_ = terms_.properties;
  std::vector<RunSummary> summaries_{terms_.generation_size};
  std::vector<Score> totals_{properties_.size()};
  std::vector<decltype(RunSummary::add_counterexample)> earliest_violations_{properties_.size()};
  decltype(RunSummary::judge_death) judge_death_;
  FuzzResult result_{.milestones = terms_.milestones,
                     .tested = std::vector<std::uint64_t>(properties_.size())};
};

}  // namespace

void FuzzResult::end_with(PropertyResult no_crash) {
  add_death(results, no_crash);
  tested.resize(results.size(), runs);
  cut_short = cut_short_by(no_crash);
  death = std::move(no_crash);
}

void validate(const Bounds& bounds, const FuzzOptions& options) {
  validate(bounds);
  if (!bounds.views || *bounds.views > max_fuzz_views) {
    throw InputError(fmt::format("fuzz needs --views from 1 to {}", max_fuzz_views));
  }
  const auto [index, count] = options.shard;
  if (index < 1 || index > count) {
    throw InputError(fmt::format("--shard I/N needs I from 1 to N, not {}/{}", index, count));
  }
  if (options.runs && *options.runs < count) {
    throw InputError(count == 1 ? "--runs must be at least 1"
                                : fmt::format("--runs must be at least {}: one per shard", count));
  }
}

FuzzResult run_campaign(const CampaignTerms& terms, const FuzzOptions& options, RunSource& source) {
  for (const PropertyInfo& property : terms.properties) {
    if (property.kind != PropertyKind::recurrence) continue;
    throw InputError(
        fmt::format("only an endless run can violate '{}'; use check, not fuzz", property.name));
  }
  return Campaign(terms, options, source).run();
}

}  // namespace beegees
