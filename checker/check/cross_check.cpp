// Random message-level runs within a check's bounds. They use no assumption and no reduction, and
// are the same at any thread or rank count.

#include <algorithm>
#include <map>

#include "checker/check/job.hpp"
#include "checker/engines/views/reductions/block_summaries.hpp"
#include "checker/engines/views/sorted_run.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees {
namespace {

constexpr View unbounded_run_views = 12;
constexpr std::uint64_t usual_runs = 100'000;
constexpr std::uint64_t most_inspected_runs = 60'000;

class Sampler {
 public:
  Sampler(const CheckJob& job, std::uint64_t seed) : job_(job), options_{.seed = seed} {
    bounds_.views = std::min(bounds_.views.value_or(unbounded_run_views), max_fuzz_views);
    std::erase_if(model_.properties, [](const Property* property) {
      return property->kind == PropertyKind::recurrence;
    });
  }

  /// How many runs take as long as so many of 4 views and 4 replicas.
  std::uint64_t scaled(std::uint64_t runs) const {
    return runs * 16 / std::max<std::uint64_t>(16, bounds_.replicas * *bounds_.views);
  }

  /// A search that merges more has no less to miss, so its states count for about as many as they
  /// stand for.
  double weighed(double states) const {
    const Scope scope(job_.model, bounds_of_keys(job_, job_.bounds), job_.assumptions,
                      job_.reductions);
    const bool merges_offers = job_.options.engine == Engine::views && scope.bounds.views &&
                               offered_blocks::applies(scope);
    return states * (merges_offers ? 10 : 1);
  }

  /// A larger search has more to miss, and hides the time of more runs.
  std::uint64_t still_due(double states, std::uint64_t played) const {
    const std::uint64_t due =
        scaled(static_cast<std::uint64_t>(std::min(weighed(states) / 2, 4e6)));
    return due - std::min(due, played);
  }

  Sampling play(std::uint64_t runs, std::uint64_t inspected = 0,
                decltype(Steering::inspect) inspect = {}) {
    options_.runs = std::max<std::uint64_t>(runs, 1);
    options_.least_runs = inspected;

    options_.limits = job_.limits();
    options_.limits.max_memory = std::size_t{runs > usual_runs ? 64U : 2U} << 20;
    FuzzResult played =
        fuzz(model_, bounds_, options_, {.focus = job_.focus, .inspect = std::move(inspect)});
    Sampling sampling{.results = {}, .summary = {.runs = played.runs}};
    try {
      job_.require_time();
    } catch (const CutShort& reason) {
      sampling.cut_short = reason.what();
    }
    auto next = played.results.begin();
    for (const Property* property : job_.model.properties) {
      sampling.results.push_back(property->kind == PropertyKind::recurrence ? PropertyResult{}
                                                                            : std::move(*next++));
    }
    return sampling;
  }

  /// After the usual number of runs, one violation will do.
  Sampling seek(std::uint64_t runs) {
    options_.enough_runs = scaled(usual_runs);
    return play(runs);
  }

  /// Runs are not kept, since any one can be played again.
  Run replay(std::uint64_t number) {
    Run found;
    play(number + 1, number + 1, [&](std::uint64_t at, const Run& run) {
      if (at == number) found = run;
    });
    job_.require_time();
    return found;
  }

 private:
  const CheckJob& job_;
  Model model_ = job_.model;
  Bounds bounds_ = job_.bounds;
  FuzzOptions options_;
};

/// The states that runs have reached at the end of a view.
class Sightings {
 public:
  /// A view, and the number of a run.
  using Place = std::pair<View, std::uint64_t>;

  explicit Sightings(const CheckJob& job) : job_(job) {
    for (View more = 1; bounded_.bounds.views && more < horizon_of(bounded_); ++more)
      deeper_.push_back(scope_within(*bounded_.bounds.views + more));
  }

  /// Exact keys hold details that the search picks at will, such as the order of New-views.
  bool are_comparable() const { return block_summaries::applies(bounded_); }
  std::size_t size() const { return first_.size(); }

  /// Any thread may call it.
  void add(std::uint64_t number, const Run& run) {
    SortedRun sorted(bounded_, run);
    try {
      // The last view is judged, and not stored.
      while (sorted.view() + 1 != job_.bounds.views && sorted.advance()) {
        if (sorted.is_sure_to_be_stored()) note(sorted, {sorted.view(), number});
      }
    } catch (const UnsupportedState&) {
      // The search can have passed that state by only if it has missed the way there.
      keep({}, {{sorted.view(), number}, {}});
    }
  }

  /// Every rank calls it.
  std::optional<Place> first_missing_from(const search::KeyStore& store) const {
    std::set<Digest> absent;
    for (const auto& [state, first] : first_) absent.insert(first.keys.begin(), first.keys.end());
    store.erase_stored(absent);
    Bytes is_here;
    for (const auto& [state, first] : first_) {
      const auto is_absent = [&](const Digest& key) { return absent.contains(key); };
      is_here.push_back(std::ranges::all_of(first.keys, is_absent) ? '0' : '1');
    }
    const search::PerRank answers = job_.cluster.gather(is_here);
    std::optional<Place> first;
    for (std::size_t i = 0; const auto& [state, sighting] : first_) {
      const bool is_stored =
          std::ranges::any_of(answers, [&](const Bytes& rank) { return rank[i] == '1'; });
      if (!is_stored) first = std::min(first.value_or(sighting.place), sighting.place);
      ++i;
    }
    return first;
  }

 private:
  /// Near the bound, a key depends on the views that are left. The search may have met the state
  /// with as many left as the run has, with more, or far from the bound.
  using Keys = std::vector<Digest>;

  struct Sighting {
    Place place;
    Keys keys;
  };

  Scope scope_within(std::optional<View> views) const {
    Bounds bounds = job_.bounds;
    bounds.views = views;
    return {job_.model, bounds, job_.assumptions, job_.reductions};
  }

  // The keys far from the bound say all that the others do, and most states are met many times.
  void note(const SortedRun& sorted, const Place& place) {
    Keys keys = sorted.keys(endless_);
    std::ranges::sort(keys);
    const View left = bounded_.bounds.views.value_or(sorted.view()) - sorted.view();
    const View horizon = horizon_of(bounded_);
    const Digest state = digest_of(keys, left <= horizon ? left : 0);
    if (is_known(state, place)) return;
    for (View more = 0; left != 0 && left + more <= horizon; ++more) {
      std::ranges::copy(sorted.keys(more == 0 ? bounded_ : deeper_[more - 1]),
                        std::back_inserter(keys));
    }
    keep(state, {place, std::move(keys)});
  }

  bool is_known(const Digest& state, const Place& place) {
    const std::scoped_lock lock(mutex_);
    const auto known = first_.find(state);
    return known != first_.end() && known->second.place < place;
  }

  void keep(const Digest& state, Sighting sighting) {
    const std::scoped_lock lock(mutex_);
    Sighting& first = first_.try_emplace(state, sighting).first->second;
    if (sighting.place < first.place) first = std::move(sighting);
  }

  const CheckJob& job_;
  Scope bounded_ = scope_within(bounds_of_keys(job_, job_.bounds).views);
  Scope endless_ = scope_within(std::nullopt);
  std::vector<Scope> deeper_;  // by one view, by two, and so on
  std::mutex mutex_;
  std::map<Digest, Sighting> first_;
};

Run until_end_of(View view, const Model& model, Run run) {
  World world(model, run.setup);
  std::size_t played = 0;
  while (world.ended_view() < view) world.apply(run.actions[played++]);
  run.actions.resize(played);
  return run;
}

}  // namespace

Sampling try_first(const CheckJob& job, bool is_only_chance) {
  Sampler sampler(job, 2);
  return sampler.seek((is_only_chance ? 15 : 1) * sampler.scaled(usual_runs));
}

Sampling try_early(const CheckJob& job, double states, std::uint64_t played) {
  Sampler sampler(job, 3 + played);
  return sampler.seek(sampler.still_due(states, played));
}

Sampling cross_check(const CheckJob& job, std::uint64_t states, std::uint64_t played,
                     const search::KeyStore* keys) {
  Sampler sampler(job, 1);
  const std::uint64_t least = sampler.scaled(static_cast<std::uint64_t>(
      std::clamp(20 * sampler.weighed(static_cast<double>(states)), 4'096.0, 60'000.0)));
  const std::uint64_t runs = least + sampler.still_due(static_cast<double>(states), played);
  if (keys == nullptr) return sampler.play(runs);
  Sightings sightings(job);
  if (!sightings.are_comparable()) return sampler.play(runs);

  Sampling sampling =
      sampler.play(runs, std::min({runs, (runs + played) / 3, sampler.scaled(most_inspected_runs)}),
                   std::bind_front(&Sightings::add, &sightings));
  if (!sampling.cut_short.empty()) return sampling;
  sampling.summary.states = sightings.size();
  if (const auto missing = sightings.first_missing_from(*keys)) {
    sampling.summary.missed =
        until_end_of(missing->first, job.model, sampler.replay(missing->second));
  }
  return sampling;
}

}  // namespace beegees
