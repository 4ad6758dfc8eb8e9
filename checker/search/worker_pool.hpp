#pragma once

#include "checker/search/options.hpp"
#include "checker/search/store/key_store.hpp"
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
  WorkerPool(const SearchPart& search, ThreadPool& pool, KeyStore& store);
  ~WorkerPool();

  /// Adds this rank's candidates to its store, and sets the others aside for `exchange_candidates`.
  /// After a halt the result covers only some of the parents that were taken.
  Findings work(const WorkOrder& order);
  /// Every rank calls it. Sends candidates to the owners of their keys, and returns the bytes sent.
  std::uint64_t exchange_candidates();
  /// The raw `GraphStep`s since the last call.
  Bytes take_steps();

  /// One past the last parent that was taken in this level. Any thread may ask.
  StateIndex taken() const { return taken_; }
  /// The parents that were taken in all levels. Any thread may ask.
  std::uint64_t expanded() const { return expanded_; }
  void start_level(StateIndex cursor);

 private:
  struct Worker;

  bool take_chunk(Worker& worker, const WorkOrder& order);
  void expand_chunk(Worker& worker, const WorkOrder& order);
  void add_candidates(Worker& worker, std::uint64_t parent);
  void log_steps(Worker& worker, StateIndex parent) const;

  ThreadPool& pool_;
  std::vector<std::unique_ptr<Worker>> workers_;
  /// The most candidates that a chunk should make, or that should wait for other ranks.
  std::size_t candidate_allowance_;
  std::atomic<StateIndex> taken_{0};
  std::atomic<std::uint64_t> expanded_{0};

  std::mutex mutex_;  // guards the order's parents, and what follows
  Findings findings_;
  bool has_begun_ = false;
  std::size_t outgoing_candidates_ = 0;
};

}  // namespace beegees::search
