#include "checker/search/pages.hpp"

#include <sys/mman.h>

#include <new>

namespace beegees::search {
namespace {

constexpr std::size_t smallest_mapping = std::size_t{16} << 10;

}  // namespace

void* allocate_pages(std::size_t bytes) {
  if (bytes < smallest_mapping) return ::operator new(bytes);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return memory;
}

void free_pages(void* memory, std::size_t bytes) {
  if (bytes < smallest_mapping) {
    ::operator delete(memory);
  } else {
    munmap(memory, bytes);
  }
}

}  // namespace beegees::search
