#pragma once

#include <functional>
#include <memory>

namespace beegees::search {

/// A TBB arena with exactly so many threads, the caller included.
class ThreadPool {
 public:
  explicit ThreadPool(std::size_t threads);
  ~ThreadPool();

  /// The cores that this process may run on.
  static std::size_t cores();

  /// Calls `task` for each number below `count`. If any call throws, so does this, once all ended.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task);

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

}  // namespace beegees::search
