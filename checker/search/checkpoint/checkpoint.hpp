#pragma once

#include "checker/search/checkpoint/manifest.hpp"

namespace beegees::search {

/// Makes the folder if it is missing. Throws `InputError` if it cannot be written to.
void make_checkpoint_folder(const std::filesystem::path& folder);

/// The name of the code that saved the checkpoint in `folder`. Empty if there is none to be read.
std::string code_saved_in(const std::filesystem::path& folder);

/// A folder that holds the last checkpoint of a search: a manifest, and a data file per rank. The
/// manifest is replaced last and in one step, so a crash leaves either the old checkpoint or the
/// new. Every rank calls each function, and all must see the same folder.
class Checkpoint : SearchPart {
 public:
  /// Opens or makes the folder. Throws `InputError` if that fails, if another search is using it,
  /// or if its manifest is damaged or of another search.
  Checkpoint(std::filesystem::path folder, const SearchPart& search);

  /// Where the saved search stands, or null if the folder is new.
  const Position* position() const { return manifest_ ? &manifest_->position : nullptr; }
  /// The depth of the search that saved it, or 0 if that had none.
  std::size_t depth() const { return manifest_->depth; }
  /// Whether other code saved it, so that it says nothing about this space.
  bool is_stale() const;
  /// What this rank would hold of it.
  std::uint64_t bytes_per_rank() const;

  /// Fills a fresh state with this rank's share, however many ranks saved it. Throws `InputError`
  /// if the data is damaged.
  void load(SearchState& state) const;
  /// Throws `CutShort` if it cannot, and leaves the last checkpoint as it was.
  void save(const SearchState& state);

  [[noreturn]] void refuse(std::string_view reason) const;

 private:
  class DataFile;

  template <class Work>
  void or_refuse(const Work& work) const;
  std::filesystem::path data_path(std::uint64_t generation, std::size_t rank) const;
  Digest probe_for(const Position& position) const;
  void load_keys(std::span<const DataFile> files, KeyStore& store) const;
  void load_frontier(std::span<const DataFile> files, SectionNumber section,
                     const Partition& partition, Frontier& frontier) const;
  void save_data(const SearchState& state, Manifest& manifest) const;
  Sections write_data(const SearchState& state, std::uint64_t generation) const;
  void write_manifest(const Manifest& manifest) const;
  void remove_data_except(std::uint64_t generation) const;

  std::filesystem::path folder_;
  std::optional<File> lock_;
  std::optional<Manifest> manifest_;
};

}  // namespace beegees::search
