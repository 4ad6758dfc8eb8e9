#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "checker/check/identity.hpp"
#include "checker/check/watched_space.hpp"
#include "checker/engines/messages/message_space.hpp"
#include "checker/engines/views/view_space.hpp"
#include "checker/search/checkpoint/manifest.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

std::filesystem::path spill_folder_for(const CheckOptions& options) {
  if (options.spill_folder) return *options.spill_folder;
  if (options.checkpoint) return *options.checkpoint;
  // Unlike /tmp, /var/tmp is never kept in memory.
  const char* temporary = std::getenv("TMPDIR");
  return temporary != nullptr && *temporary != '\0' ? temporary : "/var/tmp";
}

class ExhaustiveSearch {
 public:
  ExhaustiveSearch(const CheckJob& job, const Bounds& bounds, const SearchHooks& hooks)
      : job_(job), bounds_(bounds), hooks_(hooks) {}

  SearchOutcome run() && {
    result_.results.resize(model_.properties.size());
    prepare_search();
    options_.engine == Engine::views ? search_by_views() : search_by_messages();
    return {std::move(result_), std::move(keys_)};
  }

 private:
  void prepare_search() {
    search_ = {.properties = model_.properties.size(),
               .graph = options_.graph,
               .threads = job_.threads,
               .cluster = &cluster_,
               .spill_folder = spill_folder_for(options_),
               .checkpoint = hooks_.is_saved ? options_.checkpoint : std::nullopt,
               .checkpoint_interval = options_.checkpoint_interval,
               .on_progress = hooks_.on_progress,
               .on_notice = options_.on_warning};
    // A signal has to end the run within two seconds, and mpirun kills its ranks after one.
    if (search_.checkpoint) search_.grace = Seconds(cluster_.size() == 1 ? 1.2 : 0.5);
    for (std::size_t i = 0; i < model_.properties.size(); ++i) {
      if (model_.properties[i]->kind == PropertyKind::recurrence) {
        search_.recurrences |= std::uint64_t{1} << i;
      }
    }
    search_.question = question_of(model_, bounds_, options_);
    search_.code = job_.code;
    search_.is_deterministic =
        job_.properties_keep_their_premises() && job_.assumptions.hold(Assumption::state_identity);
    search_.is_same_code = [this, known = job_.released_code](std::string_view name) mutable {
      if (is_trusted(job_, name)) trusted_code_ = name;
      if (name != known && names_unchanged_release(name, model_, job_.assumptions)) known = name;
      return name == known || name == trusted_code_;
    };
  }

  search::SearchResult explore(const WatchedSpace& space) {
    keys_.reset();
    auto [outcome, statistics, keys] = search::explore(space, search_, job_.budget);
    space.require_survival();
    keys_ = std::move(keys);
    result_.states = std::reduce(outcome.level_sizes.begin(), outcome.level_sizes.end());
    result_.transitions += outcome.findings.transitions;
    result_.cut_short = outcome.cut_short;
    statistics.spilled |= result_.statistics.spilled;
    statistics.bytes_exchanged += result_.statistics.bytes_exchanged;
    result_.statistics = std::move(statistics);
    if (result_.statistics.resumed_at && trusted_code_) {
      job_.warn(
          fmt::format("the verdicts rest on a checkpoint from other code ({})", *trusted_code_));
    }
    return std::move(outcome);
  }

  void judge(const StateSpace& space, const search::Findings& findings, bool finished) {
    for (std::size_t i = 0; i < model_.properties.size(); ++i) {
      PropertyResult& result = result_.results[i];
      if (result.verdict == Verdict::violated) continue;
      const std::optional<search::Violation>& violation = findings.violations[i];
      const Property& property = *model_.properties[i];
      // Within a bound, a cycle may just not have come round yet.
      const bool is_open = property.kind == PropertyKind::recurrence && !result_.closed;
      Score score = findings.scores[i];
      score.violated = violation.has_value();
      result =
          result_of(property, score, finished && !is_open ? Extent::all_runs : Extent::cut_short,
                    result_.views);
      result.for_any_views = result_.closed;
      if (is_open && !violation && result_.cut_short.empty()) {
        result_.cut_short = fmt::format(
            "{} is about endless runs, and new states still appear; try --views unbounded",
            property.name);
      }
      if (!violation || add_counterexample(result, model_, i, space, *violation)) continue;
      result = result_of(property, {.tests = score.tests}, Extent::cut_short, 0);
      result_.cut_short = fmt::format(
          "the search saw {} break, but its run does not replay: the property or the rules depend "
          "on something that the search leaves out",
          property.name);
    }
  }

  void search_by_views() {
    const WatchedSpace space(job_, [&](const Model& model) {
      return make_view_space(model, bounds_of_keys(job_, bounds_), job_.assumptions,
                             job_.reductions);
    });
    search_.depth = bounds_.views;
    search_.before_level = [&](std::span<const std::uint64_t> level_sizes) {
      hooks_.before_level(level_sizes, space.horizon());
    };
    const search::SearchResult outcome = explore(space);
    result_.closed = outcome.closed;
    result_.views = static_cast<View>(outcome.levels);
    if (outcome.closed && bounds_.views) result_.views = *bounds_.views;
    result_.states_per_view.assign(outcome.level_sizes.begin() + 1, outcome.level_sizes.end());

    judge(space, outcome.findings, result_.closed || result_.views == bounds_.views);
  }

  // Here a level is an action, not a view. One search per bound keeps counterexamples shortest.
  void search_by_messages() {
    for (View last = 1;; ++last) {
      const auto make = [&](const Model& model) {
        return messages::make_space(model, bounds_, job_.assumptions, last);
      };
      std::optional<WatchedSpace> space;
      cluster_.jointly<InputError>([&] { space.emplace(job_, make); });
      if (options_.checkpoint)
        search_.checkpoint = *options_.checkpoint / fmt::format("messages-{}", last);
      search_.on_progress = [&](search::Progress progress) {
        progress.level = last;
        hooks_.on_progress(progress);
      };
      const search::SearchResult outcome = explore(*space);
      if (result_.statistics.resumed_at) result_.statistics.resumed_at = last;
      if (outcome.closed) result_.views = last;
      judge(*space, outcome.findings, result_.views == bounds_.views);
      const auto violated =
          std::ranges::count(result_.results, Verdict::violated, &PropertyResult::verdict);
      if (!outcome.closed || last == bounds_.views || violated == std::ssize(result_.results))
        return;
    }
  }

  const CheckJob& job_;
  const Bounds& bounds_;
  const SearchHooks& hooks_;
  const Model& model_ = job_.model;
  const CheckOptions& options_ = job_.options;
  search::Cluster& cluster_ = job_.cluster;
  std::shared_ptr<const search::KeyStore> keys_;
  search::SearchOptions search_;
  std::optional<std::string> trusted_code_;
  CheckResult result_;
};

}  // namespace

// A checkpoint is opened only after the audit and the lower bounds, and a search may not spill for
// hours, or ever.
void try_folders(const CheckJob& job) {
  if (job.options.checkpoint) {
    if (job.cluster.rank() == 0) search::make_checkpoint_folder(*job.options.checkpoint);
    if (!job.options.spill_folder) return;
  }
  try {
    File::scratch(spill_folder_for(job.options));
  } catch (const CutShort& error) {
    if (job.options.spill_folder) throw InputError(error.what());
    job.warn(
        fmt::format("{}; without --spill-dir, the search ends if memory runs low", error.what()));
  }
}

// A graph needs keys that mean the same in every view, so its space has no last one.
Bounds bounds_of_keys(const CheckJob& job, Bounds bounds) {
  const auto recurrences =
      std::ranges::count(job.model.properties, PropertyKind::recurrence, &Property::kind);
  if (job.options.graph != nullptr || recurrences > 0) bounds.views.reset();
  return bounds;
}

SearchOutcome search_exhaustively(const CheckJob& job, const Bounds& bounds,
                                  const SearchHooks& hooks) {
  return ExhaustiveSearch(job, bounds, hooks).run();
}

}  // namespace beegees
