#include "checker/search/thread_pool.hpp"

#include <atomic>
#include <optional>

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace beegees::search {

struct ThreadPool::Arena {
  std::optional<tbb::global_control> more_threads_than_cores;
  tbb::task_arena arena;
};

ThreadPool::ThreadPool(std::size_t threads) : arena_(std::make_unique<Arena>()) {
  if (threads > cores()) {
    arena_->more_threads_than_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  arena_->arena.initialize(static_cast<int>(threads));
}

ThreadPool::~ThreadPool() = default;

std::size_t ThreadPool::cores() {
  return static_cast<std::size_t>(tbb::info::default_concurrency());
}

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  arena_->arena.execute(
      [&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner()); });
}

}  // namespace beegees::search
