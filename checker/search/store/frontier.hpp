#pragma once

#include <algorithm>
#include <functional>
#include <limits>

#include "checker/search/state_space.hpp"
#include "checker/search/store/spool.hpp"

namespace beegees::search {

/// A state's place among the states of its level, which are in the lexicographic order of their
/// paths. It is the same on every rank.
using StateIndex = std::uint64_t;
inline constexpr StateIndex no_state = std::numeric_limits<StateIndex>::max();

/// Some states of one level, by ascending index. Each path is stored as its difference from the one
/// before, so a state takes a few bytes however deep it is.
class Frontier {
 public:
  void append(StateIndex index, Path path) {
    ensure(size_ == 0 ||
               (last_index_ < index && std::ranges::lexicographical_compare(last_path_, path)),
           "a level is in the order of its paths");
    const auto shared =
        static_cast<std::size_t>(std::ranges::mismatch(path, last_path_).in1 - path.begin());
    Bytes& out = spool_.tail();
    put_number(out, index - last_index_);
    put_number(out, shared);
    put_number(out, path.size() - shared);
    for (const Choice choice : path.subspan(shared)) put_number(out, choice);
    spool_.drain();
    ++size_;
    last_index_ = index;
    last_path_.assign(path.begin(), path.end());
  }

  std::uint64_t size() const { return size_; }
  Spool& spool() { return spool_; }
  const Spool& spool() const { return spool_; }

 private:
  Spool spool_;
  std::uint64_t size_ = 0;
  StateIndex last_index_ = 0;
  std::vector<Choice> last_path_;
};

class FrontierReader {
 public:
  /// `bytes` holds the spool of a frontier.
  explicit FrontierReader(Reader bytes) : bytes_(std::move(bytes)) { next(); }

  /// `no_state` after the last.
  StateIndex index() const { return index_; }
  Path path() const { return path_; }

  void next() {
    if (bytes_.done()) {
      index_ = no_state;
      return;
    }
    index_ += bytes_.number();
    path_.resize(std::min<std::uint64_t>(bytes_.number(), path_.size()));
    for (auto left = bytes_.number(); left > 0; --left) {
      path_.push_back(static_cast<Choice>(bytes_.number()));
    }
  }

  void skip_to(StateIndex index) {
    while (index_ < index) next();
  }

 private:
  Reader bytes_;
  StateIndex index_ = 0;
  std::vector<Choice> path_;
};

/// Visits the states of all the readers by ascending index.
/// Indices come in long runs from one reader, so a scan for the least beats a heap.
inline void merge_frontiers(std::span<FrontierReader> readers,
                            const std::function<void(StateIndex, Path)>& visit) {
  while (!readers.empty()) {
    FrontierReader& least = *std::ranges::min_element(readers, {}, &FrontierReader::index);
    if (least.index() == no_state) return;
    for (StateIndex index = least.index(); least.index() == index; ++index, least.next()) {
      visit(index, least.path());
    }
  }
}

/// Which rank expands which state of a level. Ranks take turns at chunks of neighbours, which share
/// most of the work of being rebuilt.
class Partition {
 public:
  /// The level's own size is not known when it is partitioned, so the one before stands in for it.
  Partition(std::uint64_t states_of_level_before, std::size_t ranks)
      : chunk_length_(std::clamp<std::uint64_t>(states_of_level_before / 64, 1, 256)),
        ranks_(ranks) {}

  std::uint64_t chunk_of(StateIndex index) const { return index / chunk_length_; }
  std::size_t rank_of(StateIndex index) const { return chunk_of(index) % ranks_; }
  /// So many states give each rank one chunk.
  std::uint64_t cycle() const { return chunk_length_ * ranks_; }

 private:
  std::uint64_t chunk_length_;
  std::size_t ranks_;
};

}  // namespace beegees::search
