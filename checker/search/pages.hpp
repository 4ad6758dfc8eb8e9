#pragma once

#include <string>
#include <vector>

namespace beegees::search {

void* allocate_pages(std::size_t bytes);
void free_pages(void* memory, std::size_t bytes);

/// Takes large blocks straight from the kernel and gives them straight back. `malloc` keeps what is
/// freed, which would count against the memory budget for the rest of the run.
template <class T>
struct PageAllocator {
  using value_type = T;

  PageAllocator() = default;
  template <class U>
  explicit PageAllocator(const PageAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_pages(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { free_pages(memory, count * sizeof(T)); }
  bool operator==(const PageAllocator&) const = default;
};

template <class T>
using BigVector = std::vector<T, PageAllocator<T>>;
using Bytes = std::basic_string<char, std::char_traits<char>, PageAllocator<char>>;

/// Unlike `clear`, it frees the memory.
template <class Container>
void release(Container& container) {
  Container().swap(container);
}

}  // namespace beegees::search
