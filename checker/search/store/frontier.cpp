#include "checker/search/store/frontier.hpp"

#include <algorithm>

namespace beegees::search {

void Frontier::append(StateIndex index, Path path) {
  const auto shared =
      static_cast<std::size_t>(std::ranges::mismatch(path, last_path_).in1 - path.begin());
  Bytes& out = spool_.tail();
  put_number(out, index - last_index_);
  put_number(out, shared);
  put_number(out, path.size() - shared);
  for (const Choice choice : path.subspan(shared)) put_number(out, choice);
  spool_.drain();
  last_index_ = index;
  last_path_.assign(path.begin(), path.end());
}

void FrontierReader::next() {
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

// Indices come in long runs from one reader, so a scan for the least beats a heap.
void merge_frontiers(std::span<FrontierReader> readers,
                     const std::function<void(StateIndex, Path)>& visit) {
  while (!readers.empty()) {
    FrontierReader& least = *std::ranges::min_element(readers, {}, &FrontierReader::index);
    if (least.index() == no_state) return;
    for (StateIndex index = least.index(); least.index() == index; ++index, least.next()) {
      visit(index, least.path());
    }
  }
}

Partition::Partition(std::uint64_t states_of_level_before, std::size_t ranks)
    : chunk_length_(std::clamp<std::uint64_t>(states_of_level_before / 64, 1, 256)),
      ranks_(ranks) {}

}  // namespace beegees::search
