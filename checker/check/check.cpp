#include "checker/check/check.hpp"

#include <algorithm>
#include <numeric>
#include <thread>

#include <fmt/core.h>

#include "checker/check/counterexample.hpp"
#include "checker/check/identity.hpp"
#include "checker/engines/messages/message_space.hpp"
#include "checker/engines/views/view_space.hpp"
#include "checker/support/cut_short.hpp"
#include "checker/support/machine.hpp"
#include "checker/support/thread_pool.hpp"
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

/// One call of `check`.
class Checker {
 public:
  Checker(const Model& model, const Bounds& bounds, const CheckOptions& options)
      : model_(model),
        bounds_(bounds),
        options_(options),
        cluster_(options.cluster != nullptr ? *options.cluster : alone_),
        budget_(
            options.limits.max_memory.value_or(available_memory() / 5 * 4 / cluster_.ranks_here()),
            options.limits) {}

  CheckResult run() {
    result_.results.resize(model_.properties.size());
    cluster_.jointly<InputError>([&] { try_spill_folder(); });
    prepare_search();
    if (options_.engine == Engine::views) {
      search_by_views();
    } else {
      search_by_messages();
    }
    result_.seconds = budget_.elapsed().count();
    result_.peak_memory_bytes = peak_resident_memory();
    return std::move(result_);
  }

 private:
  void warn(std::string_view warning) const {
    if (options_.on_warning) options_.on_warning(warning);
  }
  void try_spill_folder() const;
  std::size_t thread_count() const;
  void prepare_search();
  search::SearchResult explore(const StateSpace& space);
  void judge(const StateSpace& space, const search::Findings& findings, bool finished);
  void search_by_views();
  void search_by_messages();

  const Model& model_;
  const Bounds& bounds_;
  const CheckOptions& options_;
  search::Cluster alone_;
  search::Cluster& cluster_;
  search::Budget budget_;
  search::SearchOptions search_;
  std::optional<std::string> trusted_code_;
  CheckResult result_;
};

// A search may not spill for hours, or ever. A checkpoint tries its own folder.
void Checker::try_spill_folder() const {
  if (options_.checkpoint && !options_.spill_folder) return;
  try {
    File::scratch(spill_folder_for(options_));
  } catch (const CutShort& error) {
    if (options_.spill_folder) throw InputError(error.what());
    warn(fmt::format("{}; without --spill-dir, the search ends if memory runs low", error.what()));
  }
}

std::size_t Checker::thread_count() const {
  const std::size_t fair_share = std::thread::hardware_concurrency() / cluster_.ranks_here();
  const std::size_t cores = std::clamp<std::size_t>(fair_share, 1, ThreadPool::cores());
  // Each thread has caches that cannot spill.
  constexpr std::size_t budget_per_thread = std::size_t{8} << 20;
  const std::size_t affordable = std::max<std::size_t>(budget_.memory() / budget_per_thread, 1);
  return std::min(options_.limits.threads != 0 ? options_.limits.threads : cores, affordable);
}

void Checker::prepare_search() {
  search_ = {.properties = model_.properties.size(),
             .graph = options_.graph,
             .threads = thread_count(),
             .cluster = &cluster_,
             .spill_folder = spill_folder_for(options_),
             .checkpoint = options_.checkpoint,
             .checkpoint_interval = options_.checkpoint_interval,
             .on_progress = options_.on_progress,
             .on_notice = options_.on_warning};
  // A signal has to end the run within two seconds, and mpirun kills its ranks after one.
  if (options_.checkpoint) search_.grace = Seconds(cluster_.size() == 1 ? 1.2 : 0.5);
  for (std::size_t i = 0; i < model_.properties.size(); ++i) {
    if (model_.properties[i]->kind == PropertyKind::recurrence) {
      search_.recurrences |= std::uint64_t{1} << i;
    }
  }
  if (!options_.checkpoint && cluster_.size() == 1) return;
  search_.question = question_of(model_, bounds_, options_);
  search_.code = name_of_code(model_, bounds_.replicas);
  search_.is_same_code = [this, known = std::string()](std::string_view name) mutable {
    if (options_.trust_checkpoint && is_opaque(name)) trusted_code_ = name;
    if (name != known && names_unchanged_release(name, model_)) known = name;
    return name == known || name == trusted_code_;
  };
}

search::SearchResult Checker::explore(const StateSpace& space) {
  auto [outcome, statistics] = search::explore(space, search_, budget_);
  result_.states = std::reduce(outcome.level_sizes.begin(), outcome.level_sizes.end());
  result_.transitions += outcome.findings.transitions;
  result_.cut_short = outcome.cut_short;
  statistics.spilled |= result_.statistics.spilled;
  statistics.bytes_exchanged += result_.statistics.bytes_exchanged;
  result_.statistics = std::move(statistics);
  if (result_.statistics.resumed_at && trusted_code_) {
    warn(fmt::format("the verdicts rest on a checkpoint from other code ({})", *trusted_code_));
  }
  return std::move(outcome);
}

void Checker::judge(const StateSpace& space, const search::Findings& findings, bool finished) {
  for (std::size_t i = 0; i < model_.properties.size(); ++i) {
    PropertyResult& result = result_.results[i];
    if (result.verdict == Verdict::violated) continue;
    const std::optional<search::Violation>& violation = findings.violations[i];
    const Property& property = *model_.properties[i];
    // Within a bound, a cycle may just not have come round yet.
    const bool is_open = property.kind == PropertyKind::recurrence && !result_.closed;
    Score score = findings.scores[i];
    score.violated = violation.has_value();
    result = result_of(property, score, finished && !is_open ? Extent::all_runs : Extent::cut_short,
                       result_.views);
    result.for_any_views = result_.closed;
    if (is_open && !violation && result_.cut_short.empty()) {
      result_.cut_short = fmt::format(
          "{} is about endless runs, and new states still appear; try --views unbounded",
          property.name);
    }
    if (violation && cluster_.rank() == 0) {
      add_counterexample(result, model_, i, space, *violation);
    }
  }
}

void Checker::search_by_views() {
  // A graph needs keys that mean the same in every view, so its space has no last one.
  Bounds bounds = bounds_;
  if (search_.keeps_graph()) bounds.views.reset();
  std::unique_ptr<StateSpace> space;
  cluster_.jointly<InputError>(
      [&] { space = make_view_space(model_, bounds, options_.reductions); });
  search_.depth = bounds_.views;
  const search::SearchResult outcome = explore(*space);
  result_.closed = outcome.closed;
  result_.views = static_cast<View>(outcome.levels);
  if (outcome.closed && bounds_.views) result_.views = *bounds_.views;
  result_.states_per_view.assign(outcome.level_sizes.begin() + 1, outcome.level_sizes.end());
  if (!space->gap().empty() && !outcome.findings.all_violated()) {
    result_.closed = false;
    result_.views = 0;
    if (result_.cut_short.empty()) result_.cut_short = space->gap();
  }
  judge(*space, outcome.findings, result_.closed || result_.views == bounds_.views);
}

// Here a level is an action, not a view. One search per bound keeps counterexamples shortest.
void Checker::search_by_messages() {
  if (options_.graph != nullptr) throw InputError("--graph needs --engine views");
  for (View last = 1;; ++last) {
    std::unique_ptr<StateSpace> space;
    cluster_.jointly<InputError>([&] { space = make_message_space(model_, bounds_, last); });
    if (options_.checkpoint)
      search_.checkpoint = *options_.checkpoint / fmt::format("messages-{}", last);
    search_.on_progress = [&](search::Progress progress) {
      progress.level = last;
      if (options_.on_progress) options_.on_progress(progress);
    };
    const search::SearchResult outcome = explore(*space);
    if (result_.statistics.resumed_at) result_.statistics.resumed_at = last;
    if (outcome.closed) result_.views = last;
    judge(*space, outcome.findings, result_.views == bounds_.views);
    const auto violated =
        std::ranges::count(result_.results, Verdict::violated, &PropertyResult::verdict);
    if (!outcome.closed || last == bounds_.views || violated == std::ssize(result_.results)) return;
  }
}

}  // namespace

CheckResult check(const Model& model, const Bounds& bounds, const CheckOptions& options) {
  validate(bounds);
  return Checker(model, bounds, options).run();
}

}  // namespace beegees
