#pragma once

#include "checker/search/search_state.hpp"

namespace beegees::search {

/// XXH3 of everything in `bytes`. `on_chunk` sees the bytes as they pass.
Digest checksum(Reader bytes, const std::function<void(std::string_view)>& on_chunk = {});

/// A stretch of a checkpoint's data file.
struct Section {
  std::uint64_t size = 0;
  Digest checksum{};
};

/// The sections of one rank's data file, in order: a shard of keys each, and then these.
enum SectionNumber : std::size_t { parents_section = shard_count, children_section, graph_section };
using Sections = std::array<Section, graph_section + 1>;

/// The small file that says what a checkpoint is, and which data files belong to it.
struct Manifest {
  std::vector<Setting> question{};
  std::string code{};
  /// Of one path through the levels of `position`.
  Digest probe{};
  std::size_t depth = 0;
  /// Data files carry this number, so those of the next checkpoint never overwrite them.
  std::uint64_t generation = 0;
  Position position{};
  std::vector<Sections> ranks{};

  Bytes encode() const;
  /// Throws `CutShort` with the reason if `bytes` is not a whole manifest of a known version.
  static Manifest decode(std::string_view bytes);
};

/// Throws `CutShort` if there is none to be read.
Manifest manifest_in(const std::filesystem::path& folder);

[[noreturn]] void refuse_folder(const std::filesystem::path& folder, std::string_view reason);
/// Makes the folder if it is missing. Throws `InputError` if it cannot be written to.
void make_checkpoint_folder(const std::filesystem::path& folder);

/// The name of the code that saved the checkpoint in `folder`. Empty if there is none to be read.
std::string code_saved_in(const std::filesystem::path& folder);

}  // namespace beegees::search
