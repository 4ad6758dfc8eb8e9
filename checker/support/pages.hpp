#pragma once

#include <sys/mman.h>

#include <new>
#include <string>
#include <vector>

namespace beegees {

/// Takes large blocks straight from the kernel and gives them straight back. `malloc` keeps what is
/// freed, which would count against the memory budget for the rest of the run.
template <class T>
struct PageAllocator {
  using value_type = T;
  static constexpr std::size_t smallest_mapping = (std::size_t{16} << 10) / sizeof(T);

  PageAllocator() = default;
  template <class U>
  explicit PageAllocator(const PageAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    if (count < smallest_mapping) return std::allocator<T>().allocate(count);
    void* memory = mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t count) {
    if (count < smallest_mapping) return std::allocator<T>().deallocate(memory, count);
    munmap(memory, count * sizeof(T));
  }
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

}  // namespace beegees
