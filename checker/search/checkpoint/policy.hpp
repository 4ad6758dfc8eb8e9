#pragma once

#include "checker/search/checkpoint/checkpoint.hpp"

namespace beegees::search {

/// Decides when a search is saved, and in which checkpoint. If there is no folder for one, it
/// does nothing. Every rank calls `open` and `save`.
class CheckpointPolicy : SearchPart {
 public:
  explicit CheckpointPolicy(const SearchPart& search) : SearchPart(search) {}

  /// Returns the checkpoint to go on from, or null. One that other code saved is left as it is, and
  /// the search takes a folder inside it. Throws `InputError` if the checkpoint does not fit.
  const Checkpoint* open(const std::function<void(std::string)>& notify);
  /// Saves a fresh search, if it is all that a deeper one will be able to go on from.
  void save_start(const SearchState& state);
  /// Starts the wait for the next checkpoint.
  void schedule();
  bool is_due() const;
  /// An interrupt that was waiting for it then halts the search.
  void save(const SearchState& state);

 private:
  void open_in(const std::filesystem::path& folder);

  /// The last levels depend on the depth. They are saved apart, so that a deeper search can go
  /// on from the levels before.
  std::optional<Checkpoint> shared_;
  std::optional<Checkpoint> bounded_;
  Seconds next_{};
};

}  // namespace beegees::search
