#pragma once

#include <algorithm>
#include <utility>

#include "checker/search/search_state.hpp"
#include "checker/support/thread_pool.hpp"

namespace beegees::search {

/// One pass of expanding states.
struct WorkOrder {
  FrontierReader* parents = nullptr;
  Purpose purpose = Purpose::store;
  /// The parent from which origins are counted.
  StateIndex base = 0;
  /// Parents from this one on are left alone.
  StateIndex limit = 0;
  /// The pass ends early once it has found violations of all these properties.
  std::uint64_t sought = 0;
  /// It also ends once this is true, though never before some state is expanded.
  std::function<bool()> should_pause{};
};

/// The threads of one rank, each with an explorer. They take chunks of neighbouring parents in
/// ascending order and finish what they take, so the expanded parents are always a prefix.
class WorkerPool : SearchPart {
 public:
  WorkerPool(const SearchPart& search, ThreadPool& pool, KeyStore& store)
      : SearchPart(search),
        pool_(pool),
        candidate_allowance_(std::min({budget_.memory() / 64, options_.max_candidate_bytes / 4,
                                       std::size_t{16} << 20}) /
                                 sizeof(Candidate) +
                             1) {
    for (std::size_t i = 0; i < options_.threads; ++i) {
      workers_.emplace_back(store, options_.properties, cluster_.size());
    }
  }

  /// Adds this rank's candidates to its store, and sets the others aside for `exchange_candidates`.
  /// After a halt the result covers only some of the parents that were taken.
  Findings work(const WorkOrder& order) {
    findings_ = Findings(options_.properties);
    has_begun_ = false;
    pool_.for_each(workers_.size(), [&](std::size_t index) {
      Worker& worker = workers_[index];
      try {
        while (take_chunk(worker, order)) expand_chunk(worker, order);
        worker.buffer.flush();
      } catch (const CutShort& error) {
        budget_.halt(error.what());
      } catch (const std::bad_alloc&) {
        budget_.halt("the system has no more memory to give");
      } catch (...) {
        budget_.halt("another thread failed");
        throw;
      }
    });
    return findings_;
  }

  /// Every rank calls it. Sends candidates to the owners of their keys.
  void exchange_candidates() {
    if (cluster_.size() == 1) return;
    PerRank mail(cluster_.size());
    for (Worker& worker : workers_) {
      for (std::size_t rank = 0; rank < mail.size(); ++rank) {
        mail[rank] += worker.outbox[rank];
        worker.outbox[rank].clear();
      }
    }
    mail = cluster_.exchange(std::move(mail));
    pool_.for_each(workers_.size(), [&](std::size_t index) {
      CandidateBuffer& buffer = workers_[index].buffer;
      for (const std::string_view message : mail) {
        const std::size_t slice =
            (message.size() / sizeof(Candidate) / workers_.size() + 1) * sizeof(Candidate);
        Reader candidates(message.substr(std::min(index * slice, message.size()), slice));
        while (!candidates.done()) buffer.add(candidates.raw<Candidate>());
      }
      buffer.flush();
    });
    bytes_sent_ += std::exchange(outgoing_candidates_, 0) * sizeof(Candidate);
  }

  std::uint64_t bytes_sent() const { return bytes_sent_; }
  /// The sum of the keys of the states that were expanded since the last call.
  Digest take_key_sum() { return std::exchange(key_sum_, {}); }

  /// The raw `GraphStep`s since the last call.
  Bytes take_steps() {
    Bytes bytes;
    for (Worker& worker : workers_) {
      for (const GraphStep& step : worker.steps) put_raw(bytes, step);
      release(worker.steps);
    }
    return bytes;
  }

  /// One past the last parent that was taken in this level. Any thread may ask.
  StateIndex taken() const { return taken_; }
  /// The parents that were taken in all levels. Any thread may ask.
  std::uint64_t expanded() const { return expanded_; }

  void start_level(StateIndex cursor) {
    taken_ = cursor;
    for (Worker& worker : workers_) worker.chunk_length = 1;
  }

 private:
  // Long chunks save rebuilding their ancestors; short ones let the workers stop together.
  static std::size_t next_chunk_length(std::size_t length, Seconds took,
                                       double share_of_allowance) {
    constexpr Seconds aim{0.1};
    constexpr std::size_t longest = 1024;
    const double load = std::max(took / aim, share_of_allowance);
    if (load > 1) return std::max<std::size_t>(length / 2, 1);
    return load < 0.5 ? std::min(length * 2, longest) : length;
  }

  struct alignas(64) Worker {
    Worker(KeyStore& store, std::size_t properties, std::size_t ranks)
        : buffer(store), outbox(ranks), findings(properties) {}

    std::unique_ptr<Explorer> explorer;
    Expansion expansion;
    RecentKeys recent;
    CandidateBuffer buffer;
    PerRank outbox;
    BigVector<GraphStep> steps;

    std::size_t chunk_length = 1;
    std::vector<StateIndex> chunk;
    std::vector<Choice> chunk_paths;  // end to end
    Findings findings;
    Digest key_sum;
    std::size_t candidates = 0;
    std::size_t outgoing_candidates = 0;
  };

  bool take_chunk(Worker& worker, const WorkOrder& order) {
    const std::scoped_lock lock(mutex_);
    findings_.merge(std::exchange(worker.findings, Findings(options_.properties)));
    key_sum_ += std::exchange(worker.key_sum, {});
    outgoing_candidates_ += std::exchange(worker.outgoing_candidates, 0);

    FrontierReader& parents = *order.parents;
    if (budget_.halted() || parents.index() >= order.limit) return false;
    if (order.sought != 0 && (order.sought & findings_.unbroken()) == 0) return false;
    if (has_begun_ && (outgoing_candidates_ >= candidate_allowance_ || order.should_pause()))
      return false;
    has_begun_ = true;

    // Chunks shrink towards the end, so that no thread is left working alone.
    const std::uint64_t share =
        (order.limit - parents.index()) / (2 * workers_.size() * cluster_.size());
    const std::uint64_t length = std::clamp<std::uint64_t>(share, 1, worker.chunk_length);
    worker.chunk.clear();
    worker.chunk_paths.clear();
    for (; worker.chunk.size() < length && parents.index() < order.limit; parents.next()) {
      worker.chunk.push_back(parents.index());
      worker.chunk_paths.insert(worker.chunk_paths.end(), parents.path().begin(),
                                parents.path().end());
    }
    taken_ = worker.chunk.back() + 1;
    expanded_ += worker.chunk.size();
    return true;
  }

  void expand_chunk(Worker& worker, const WorkOrder& order) {
    if (!worker.explorer) worker.explorer = space_.explorer();
    const Clock::time_point start = Clock::now();
    const std::size_t depth = worker.chunk_paths.size() / worker.chunk.size();
    worker.candidates = 0;
    for (std::size_t i = 0; i < worker.chunk.size(); ++i) {
      const StateIndex parent = worker.chunk[i];
      const Path path = Path(worker.chunk_paths).subspan(i * depth, depth);
      try {
        worker.explorer->expand(path, order.purpose, budget_.halted(), worker.expansion);
      } catch (const UnsupportedState& error) {
        worker.findings.add_obstacle(error.what());
        continue;
      }
      if (budget_.halted()) return;
      worker.key_sum += worker.expansion.key;
      worker.findings.add(parent, path, order.purpose, worker.expansion);
      if (order.purpose == Purpose::judge) continue;
      add_candidates(worker, parent - order.base);
      if (options_.keeps_graph()) log_steps(worker, parent);
    }
    const double share_of_allowance = static_cast<double>(worker.candidates * workers_.size()) /
                                      static_cast<double>(candidate_allowance_);
    worker.chunk_length =
        next_chunk_length(worker.chunk.size(), Clock::now() - start, share_of_allowance);
  }

  void add_candidates(Worker& worker, std::uint64_t parent) {
    const std::size_t here = cluster_.rank();
    ensure(std::ranges::is_sorted(worker.expansion.successors, {}, &Successor::choice),
           "successors come in the order of their choices");
    for (const Successor& successor : worker.expansion.successors) {
      if (!worker.recent.is_new(successor.key)) continue;
      const Candidate candidate{successor.key, origin_of(parent, successor.choice)};
      const std::size_t owner = owner_of(candidate.key, worker.outbox.size());
      ++worker.candidates;
      if (owner == here) {
        worker.buffer.add(candidate);
      } else {
        put_raw(worker.outbox[owner], candidate);
        ++worker.outgoing_candidates;
      }
    }
  }

  void log_steps(Worker& worker, StateIndex parent) const {
    auto& steps = worker.steps;
    const auto first = std::ssize(steps);
    for (const Successor& successor : worker.expansion.successors) {
      const GraphStep step{parent, successor.key, EdgeLabel::of(successor, options_.recurrences)};
      if (options_.graph != nullptr || step.label.idle != 0) steps.push_back(step);
    }
    std::sort(steps.begin() + first, steps.end());
    steps.erase(std::unique(steps.begin() + first, steps.end()), steps.end());
  }

  ThreadPool& pool_;
  std::vector<Worker> workers_;
  /// The most candidates that a chunk should make, or that should wait for other ranks.
  std::size_t candidate_allowance_;
  std::uint64_t bytes_sent_ = 0;
  std::atomic<StateIndex> taken_{0};
  std::atomic<std::uint64_t> expanded_{0};

  std::mutex mutex_;  // guards the order's parents, and what follows
  Findings findings_;
  Digest key_sum_;
  bool has_begun_ = false;
  std::size_t outgoing_candidates_ = 0;
};

}  // namespace beegees::search
