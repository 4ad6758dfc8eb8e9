#include "checker/search/spool.hpp"

namespace beegees::search {

void Spool::flush() {
  file_->append(tail_);
  on_disk_ += tail_.size();
  tail_.clear();
}

void Spool::rest() {
  if (!file_) return;
  flush();
  release(tail_);
}

void Spool::spill(const std::filesystem::path& folder) {
  if (!file_) file_ = File::scratch(folder);
  rest();
}

}  // namespace beegees::search
