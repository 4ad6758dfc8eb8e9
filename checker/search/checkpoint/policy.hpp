#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "checker/search/checkpoint/checkpoint.hpp"

namespace beegees::search {

/// Decides when a search is saved, and in which checkpoint. If there is no folder for one, it
/// does nothing. Every rank calls `open` and `save`.
class CheckpointPolicy : SearchPart {
 public:
  explicit CheckpointPolicy(const SearchPart& search) : SearchPart(search) {}

  /// Returns the checkpoint to go on from, or null. One that other code saved is left as it is, and
  /// the search takes a folder inside it. Throws `InputError` if the checkpoint does not fit.
  const Checkpoint* open(const std::function<void(std::string)>& notify) {
    if (!options_.checkpoint) return nullptr;
    std::filesystem::path folder = *options_.checkpoint;
    open_in(folder);
    for (std::size_t number = 1; shared_->is_stale() || (bounded_ && bounded_->is_stale());
         ++number) {
      open_in(folder = *options_.checkpoint / fmt::format("redone-{}", number));
    }
    if (bounded_ && bounded_->position() != nullptr) return &*bounded_;
    if (shared_->position() == nullptr) {
      if (folder == *options_.checkpoint) return nullptr;
      notify(fmt::format(
          "the checkpoint in {} is not known to be of these rules, so the search is redone in {}; "
          "the old files stay",
          options_.checkpoint->string(), folder.string()));
      return nullptr;
    }
    const std::size_t least = least_depth(*shared_->position());
    if (options_.depth && *options_.depth < least) {
      if (shared_->position()->level() == 0 && shared_->position()->cursor == 0) return nullptr;
      shared_->refuse(fmt::format("it needs --views {} or more", least));
    }
    return &*shared_;
  }

  /// Saves a fresh search, if it is all that a deeper one will be able to go on from.
  void save_start(const SearchState& state) {
    if (bounded_ && options_.depth <= least_depth(state.position)) shared_->save(state);
  }

  /// Starts the wait for the next checkpoint.
  /// A time limit leaves no time for a checkpoint, so one is taken shortly before.
  void schedule() {
    const Seconds now = budget_.elapsed();
    next_ = now + options_.checkpoint_interval;
    if (!budget_.deadline().max_time()) return;
    const Seconds last_call = *budget_.deadline().max_time() * 0.9;
    if (now < last_call) next_ = std::min(next_, last_call);
  }

  bool is_due() const { return shared_ && (budget_.elapsed() >= next_ || budget_.is_in_grace()); }

  /// An interrupt that was waiting for it then halts the search.
  void save(const SearchState& state) {
    if (!shared_) return;
    const bool is_bounded = bounded_ && least_depth(state.position) > *options_.depth;
    (is_bounded ? bounded_ : shared_)->save(state);
    budget_.end_grace();
    schedule();
  }

 private:
  void open_in(const std::filesystem::path& folder) {
    const SearchPart& search = *this;
    shared_.emplace(folder, search);
    if (!options_.depth || options_.keeps_graph()) return;
    bounded_.emplace(folder / fmt::format("views-{}", *options_.depth), search);
    if (bounded_->position() != nullptr && bounded_->depth() != options_.depth) {
      bounded_->refuse("it was made with another --views");
    }
  }

  /// The last levels depend on the depth. They are saved apart, so that a deeper search can go
  /// on from the levels before.
  std::optional<Checkpoint> shared_;
  std::optional<Checkpoint> bounded_;
  Seconds next_{};
};

}  // namespace beegees::search
