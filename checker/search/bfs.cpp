#include <algorithm>
#include <future>
#include <utility>

#include <fmt/format.h>

#include "checker/search/checkpoint/policy.hpp"
#include "checker/search/duplicate_detection.hpp"
#include "checker/search/explore.hpp"
#include "checker/search/worker_pool.hpp"
#include "traces/input_error.hpp"

namespace beegees::search {
namespace {

// Ranks hear of each other's violations and halts this often, at the least.
constexpr Seconds longest_pass{1};

/// One rank's part in `explore`. A level is expanded in stretches of parents, each ended by
/// duplicate detection. With enough memory and no checkpoint due, the whole level is one stretch.
class BreadthFirstSearch : SearchPart {
 public:
  explicit BreadthFirstSearch(const SearchPart& search) : SearchPart(search) {}

  Exploration run() {
    position_.earlier = position_.current = Findings(options_.properties);
    try {
      start();
      while (!is_over()) {
        if (options_.before_level) options_.before_level(position_.level_sizes);
        expand_level();
        if (!conclude_level()) break;
      }
      return report({});
    } catch (const CutShort& reason) {
      return report(reason.what());
    } catch (const std::bad_alloc&) {
      if (cluster_.size() > 1) throw;  // the other ranks do not know
      return report("the system has no more memory to give");
    }
  }

  // Another thread may call these while the search runs.
  Progress progress() const {
    const std::scoped_lock lock(progress_mutex_);
    const double fraction =
        static_cast<double>(workers_.taken()) / static_cast<double>(published_level_size_);
    return {published_.level,
            std::min(fraction, 1.0),
            published_.states + state_.store.candidates() * cluster_.size(),
            workers_.expanded() * cluster_.size(),
            budget_.elapsed().count(),
            budget_.resident()};
  }

  std::vector<std::string> take_notices() {
    const std::scoped_lock lock(progress_mutex_);
    return std::exchange(notices_, {});
  }

  std::size_t candidate_bytes() const { return state_.store.candidate_bytes(); }

 private:
  /// Where all ranks stand between two passes.
  struct RankStatus {
    StateIndex slowest = no_state;  ///< The least parent that is not expanded.
    StateIndex furthest = 0;        ///< One past the greatest that is.
    std::uint64_t wanting_detection = 0;
  };

  void start() {
    Bytes question;
    for (const Setting& setting : options_.question) put_text(question, setting.value);
    put_text(question, options_.code);
    put_number(question, options_.depth.value_or(0));
    put_text(question, options_.checkpoint.value_or("").string());
    const PerRank questions = cluster_.gather(question);
    if (std::ranges::count(questions, question) != std::ssize(questions)) {
      throw InputError("the ranks differ in their program or their arguments");
    }

    if (const Checkpoint* checkpoint =
            checkpoints_.open(std::bind_front(&BreadthFirstSearch::notify, this))) {
      resume(*checkpoint);
    } else {
      if (cluster_.rank() == 0) state_.parents.append(0, {});
      checkpoints_.save_start(state_);
    }
    checkpoints_.schedule();
  }

  void resume(const Checkpoint& checkpoint) {
    cluster_.jointly<CutShort>([&] {
      if (budget_.is_tight(checkpoint.bytes_per_rank())) spill();
    });
    checkpoint.load(state_);
    position_ = *checkpoint.position();
    statistics_.resumed_at = position_.level() + 1;
    ensure_counts();
  }

  bool is_over() const {
    return position_.level_sizes.back() == 0 || position_.level() == options_.depth ||
           position_.earlier.all_violated();
  }

  // A step from the last level may close a cycle, so a graph needs its keys too.
  Purpose purpose_at(std::size_t level) const {
    return level + 1 == options_.depth && !options_.keeps_graph() ? Purpose::judge : Purpose::store;
  }

  // Once every property is violated, no later parent can give a lesser violation.
  StateIndex end_of_needed_parents() const {
    StateIndex end = 0;
    for (std::size_t i = 0; i < options_.properties; ++i) {
      if (position_.earlier.violations[i]) continue;
      const auto& violation = position_.current.violations[i];
      if (!violation) return no_state;
      end = std::max(end, violation->parent + 1);
    }
    return options_.properties == 0 ? no_state : end;
  }

  void expand_level() {
    position_.purpose = purpose_at(position_.level());
    workers_.start_level(position_.cursor);
    const std::uint64_t size = position_.level_sizes.back();
    std::optional<FrontierReader> to_expand;
    std::optional<FrontierReader> to_extend;
    const auto open_parents = [&] {
      to_extend.emplace(state_.parents.spool().reader());
      to_expand.emplace(state_.parents.spool().reader());
      to_expand->skip_to(workers_.taken());
    };
    cluster_.jointly<CutShort>(open_parents);

    while (position_.cursor < size) {
      publish_position();
      const StateIndex end = expand_stretch(*to_expand);
      if (end_of_needed_parents() <= end) {
        position_.cursor = size;
        return;
      }
      cluster_.jointly<CutShort>([&] {
        if (statistics_.spilled || !is_crowded()) return;
        spill();
        open_parents();
      });
      if (position_.purpose == Purpose::store) {
        detection_.admit_new_states(end, *to_extend, workers_.take_steps());
      }
      position_.cursor = end;
      if (options_.graph != nullptr) require_drawable_graph();
      if (end < size && cluster_.on_any_rank(checkpoints_.is_due())) checkpoints_.save(state_);
    }
  }

  // Ranks go at their own pace. When one wants a duplicate detection, the others catch up with the
  // furthest.
  StateIndex expand_stretch(FrontierReader& parents) {
    const bool alone = cluster_.size() == 1;
    const std::uint64_t least_lead =
        4 * options_.threads * position_.partition_of_parents(cluster_.size()).cycle();
    StateIndex end = std::min(position_.level_sizes.back(), position_.cursor + max_pending_parents);
    StateIndex slowest = position_.cursor;
    std::uint64_t lead = least_lead;
    bool catching_up = false;

    while (slowest < std::min(end, end_of_needed_parents())) {
      const Seconds deadline = budget_.elapsed() + longest_pass;
      const auto should_pause = [&] {
        return (!alone && budget_.elapsed() >= deadline) || (!catching_up && wants_detection());
      };
      const WorkOrder order{
          .parents = &parents,
          .purpose = position_.purpose,
          .base = position_.cursor,
          .limit = std::min({end, end_of_needed_parents(), alone ? no_state : slowest + lead}),
          .sought = position_.earlier.unbroken() & position_.current.unbroken(),
          .should_pause = should_pause};
      Findings news;
      cluster_.jointly<InputError>([&] { news = workers_.work(order); });
      share(news);
      const RankStatus status = synchronize(parents);
      workers_.exchange_candidates();
      // Catching up takes memory, so no rank may get far ahead.
      lead = std::max(least_lead, 4 * (std::min(status.slowest, end) - slowest));
      slowest = status.slowest;
      if (status.wanting_detection > 0 && !catching_up) {
        catching_up = true;
        end = status.furthest;
      }
    }
    return end;
  }

  RankStatus synchronize(const FrontierReader& parents) {
    const RankStatus own{parents.index(), workers_.taken(), wants_detection() ? 1U : 0U};
    RankStatus all;
    for (const RankStatus& rank : cluster_.collect(own)) {
      all.slowest = std::min(all.slowest, rank.slowest);
      all.furthest = std::max(all.furthest, rank.furthest);
      all.wanting_detection += rank.wanting_detection;
    }
    cluster_.jointly<CutShort>([&] { budget_.check(); });
    return all;
  }

  void share(const Findings& news) {
    Bytes message;
    news.write(message);
    for (const Bytes& answer : cluster_.gather(message)) {
      Reader in(answer);
      position_.current.merge(Findings::read(in));
    }
  }

  /// Returns whether the next level was stored.
  bool conclude_level() {
    const bool all_violated = end_of_needed_parents() != no_state;
    if (!all_violated && !position_.current.obstacle.empty()) {
      throw CutShort(position_.current.obstacle);
    }
    if (!all_violated) {
      ensure_counts();
      ensure_keys();
    }
    if (all_violated || position_.purpose == Purpose::judge) {
      judged_last_level_ = !all_violated;
      try {
        checkpoints_.save(state_);
      } catch (const CutShort& reason) {
        notify(fmt::format("the last checkpoint was not written: {}", reason.what()));
      }
      return false;
    }

    if (options_.recurrences != 0) seek_lassos();
    position_.earlier.extend(std::exchange(position_.current, Findings(options_.properties)));
    position_.level_sizes.push_back(std::exchange(position_.found, 0));
    position_.cursor = 0;
    state_.parents = std::exchange(state_.children, {});
    cluster_.jointly<CutShort>([&] {
      if (statistics_.spilled) state_.children.spool().spill(options_.spill_folder);
    });
    checkpoints_.save(state_);
    return true;
  }

  void ensure_counts() {
    ensure(cluster_.sum(state_.parents.size()) == position_.level_sizes.back() &&
               cluster_.sum(state_.children.size()) == position_.found,
           "each state of the last two levels has one path");
    ensure(1 + cluster_.sum(state_.store.stored()) == position_.states(),
           "each state but the start has one key");
  }

  // The sums agree only if each state was expanded once, and its path led back to its key.
  void ensure_keys() {
    const Digest expanded = cluster_.sum(workers_.take_key_sum());
    const Digest stored = std::exchange(level_key_sum_, cluster_.sum(detection_.take_key_sum()));
    // A checkpoint holds no sums.
    if (position_.level() <= statistics_.resumed_at.value_or(0) || !options_.is_deterministic)
      return;
    ensure(expanded == stored, "the paths of a level lead to the states that were stored");
  }

  void seek_lassos() {
    const std::uint64_t sought =
        options_.recurrences & position_.earlier.unbroken() & position_.current.unbroken();
    Findings lassos(options_.properties);
    cluster_.jointly<CutShort>([&] {
      for (std::size_t i = 0; i < options_.properties && cluster_.rank() == 0; ++i) {
        if ((sought >> i & 1) == 0) continue;
        lassos.violations[i] = state_.graph.find_lasso(i, space_, budget_.halted());
      }
      budget_.check();
    });
    share(lassos);
  }

  void require_drawable_graph() {
    cluster_.jointly<CutShort>([&] {
      if (state_.graph.is_drawable()) return;
      throw CutShort(
          fmt::format("--graph draws at most {} states and {} steps; give tighter bounds",
                      StateGraph::max_drawn_states, StateGraph::max_drawn_steps));
    });
  }

  Exploration report(std::string cut_short) {
    SearchResult result{.findings = position_.earlier,
                        .levels = position_.level() + (judged_last_level_ ? 1 : 0),
                        .level_sizes = position_.level_sizes,
                        .closed = position_.level_sizes.back() == 0,
                        .cut_short = std::move(cut_short)};
    result.findings.extend(position_.current);
    if (is_over() && !result.cut_short.empty()) {
      notify(std::exchange(result.cut_short, {}));
    }
    if (options_.graph != nullptr && cluster_.rank() == 0 && state_.graph.is_drawable()) {
      state_.graph.write_dot(*options_.graph);
    }

    statistics_.states_per_rank = cluster_.collect(state_.store.stored());
    ++statistics_.states_per_rank.front();  // the start
    statistics_.bytes_exchanged = cluster_.sum(workers_.bytes_sent() + detection_.bytes_sent());
    statistics_.spilled = cluster_.on_any_rank(statistics_.spilled);
    state_.parents = {};
    state_.children = {};
    return {std::move(result), statistics_, {shared_state_, &state_.store}};
  }

  bool wants_detection() const { return is_crowded() || checkpoints_.is_due(); }

  // Each duplicate detection reads every stored key, so it has to free a fair amount to be worth
  // it.
  bool is_crowded() const {
    const std::size_t bytes = state_.store.candidate_bytes();
    return bytes > options_.max_candidate_bytes ||
           (budget_.is_tight(bytes) && (!statistics_.spilled || bytes > budget_.memory() / 32));
  }

  void spill() {
    state_.store.spill(options_.spill_folder);
    statistics_.spilled = true;
    state_.parents.spool().spill(options_.spill_folder);
    state_.children.spool().spill(options_.spill_folder);
  }

  void publish_position() {
    const std::scoped_lock lock(progress_mutex_);
    published_ = {.level = position_.level() + 1, .states = position_.states()};
    published_level_size_ = position_.level_sizes.back();
  }

  void notify(std::string notice) {
    const std::scoped_lock lock(progress_mutex_);
    notices_.push_back(std::move(notice));
  }

  std::shared_ptr<SearchState> shared_state_ = std::make_shared<SearchState>();
  SearchState& state_ = *shared_state_;
  Position& position_ = state_.position;
  ThreadPool pool_{options_.threads};
  WorkerPool workers_{*this, pool_, state_.store};
  DuplicateDetection detection_{*this, state_, pool_};
  CheckpointPolicy checkpoints_{*this};
  bool judged_last_level_ = false;
  Digest level_key_sum_;
  SearchStatistics statistics_;

  mutable std::mutex progress_mutex_;
  Progress published_{.level = 1};
  std::uint64_t published_level_size_ = 1;
  std::vector<std::string> notices_;
};

void watch(BreadthFirstSearch& search, const std::future<void>& has_ended,
           const SearchOptions& options, Budget& budget) {
  constexpr std::chrono::milliseconds poll_interval{10};
  for (bool done = false; !done;) {
    done = has_ended.wait_for(poll_interval) == std::future_status::ready;
    budget.poll(search.candidate_bytes(), options.grace);
    for (const std::string& notice : search.take_notices()) {
      if (options.on_notice) options.on_notice(notice);
    }
    if (options.on_progress) options.on_progress(search.progress());
  }
}

}  // namespace

// Another thread watches the budget and reports progress, however long one expansion takes. The
// search stays on this one, since MPI may take calls from no other.
Exploration explore(const StateSpace& space, const SearchOptions& options, Budget& budget) {
  Cluster alone;
  BreadthFirstSearch search(
      {space, options, options.cluster != nullptr ? *options.cluster : alone, budget});
  budget.poll(0, options.grace);
  std::future<void> watcher;
  // It is destroyed first, so the watcher ends even if the search throws.
  std::promise<void> end;
  watcher = std::async(std::launch::async, [&, has_ended = end.get_future()] {
    try {
      watch(search, has_ended, options, budget);
    } catch (...) {
      budget.halt("the progress report failed");
      throw;
    }
  });
  Exploration result = search.run();
  end.set_value();
  watcher.get();
  return result;
}

}  // namespace beegees::search
