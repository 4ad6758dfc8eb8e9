#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "checker/search/checkpoint/manifest.hpp"
#include "traces/input_error.hpp"

namespace beegees::search {

/// A folder that holds the last checkpoint of a search: a manifest, and a data file per rank. The
/// manifest is replaced last and in one step, so a crash leaves either the old checkpoint or the
/// new. Every rank calls each function, and all must see the same folder.
class Checkpoint : SearchPart {
 public:
  /// Opens or makes the folder. Throws `InputError` if that fails, if another search is using it,
  /// or if its manifest is damaged or of another search.
  Checkpoint(std::filesystem::path folder, const SearchPart& search)
      : SearchPart(search), folder_(std::move(folder)) {
    or_refuse([&] {
      if (cluster_.rank() != 0) return;
      make_checkpoint_folder(folder_);
      lock_ = File::open_for_writing(folder_ / "lock");
      if (!lock_->try_lock()) throw CutShort("another search is using it");
    });
    or_refuse([&] {
      if (!std::filesystem::exists(folder_ / "lock")) throw CutShort("not every rank can see it");
      if (!std::filesystem::exists(folder_ / "manifest")) return;
      manifest_ = manifest_in(folder_);
      compare_questions(manifest_->question, options_.question);
    });
  }

  /// Where the saved search stands, or null if the folder is new.
  const Position* position() const { return manifest_ ? &manifest_->position : nullptr; }
  /// The depth of the search that saved it, or 0 if that had none.
  std::size_t depth() const { return manifest_->depth; }

  /// Whether other code saved it, so that it says nothing about this space.
  bool is_stale() const {
    if (!manifest_) return false;
    bool stale = manifest_->code != options_.code &&
                 !(options_.is_same_code && options_.is_same_code(manifest_->code));
    // Keys near the bound depend on it, so a search that ends too early cannot retrace them.
    const bool can_retrace = !options_.depth || *options_.depth == depth() ||
                             *options_.depth >= least_depth(manifest_->position);
    if (!stale && can_retrace) {
      or_refuse([&] { stale = probe_for(manifest_->position) != manifest_->probe; });
    }
    return stale;
  }

  /// What this rank would hold of it.
  std::uint64_t bytes_per_rank() const {
    std::uint64_t bytes = 0;
    for (const Sections& sections : manifest_->ranks) {
      for (const Section& section : sections) bytes += section.size;
    }
    return bytes / cluster_.size();
  }

  /// Fills a fresh state with this rank's share, however many ranks saved it. Throws `InputError`
  /// if the data is damaged.
  void load(SearchState& state) const {
    or_refuse([&] {
      const std::size_t ranks = cluster_.size();
      std::vector<DataFile> files;
      for (std::size_t rank = 0; rank < manifest_->ranks.size(); ++rank) {
        if (manifest_->ranks.size() == ranks && rank != cluster_.rank()) continue;
        files.emplace_back(data_path(manifest_->generation, rank), manifest_->ranks[rank], budget_);
      }
      const Position& position = manifest_->position;

      load_keys(files, state.store);
      load_frontier(files, parents_section, position.partition_of_parents(ranks), state.parents);
      load_frontier(files, children_section, position.partition_of_children(ranks), state.children);
      if (options_.keeps_graph() && cluster_.rank() == 0) {
        state.graph.read(files.front().section(graph_section));
      }
    });
  }

  /// Throws `CutShort` if it cannot, and leaves the last checkpoint as it was.
  void save(const SearchState& state) {
    const Position& position = state.position;
    const bool is_same_level = manifest_ && manifest_->position.level() == position.level();
    Manifest manifest = manifest_.value_or(Manifest{.question = options_.question});
    manifest.code = options_.code;
    manifest.depth = options_.depth.value_or(0);
    manifest.position = position;
    if (!is_same_level) cluster_.jointly<CutShort>([&] { manifest.probe = probe_for(position); });
    // A level that is only judged adds no state.
    if (!is_same_level || position.purpose != Purpose::judge) save_data(state, manifest);
    cluster_.jointly<CutShort>([&] {
      if (cluster_.rank() == 0) write_manifest(manifest);
      remove_data_except(manifest.generation);
    });
    manifest_ = std::move(manifest);
  }

  [[noreturn]] void refuse(std::string_view reason) const { refuse_folder(folder_, reason); }

 private:
  static constexpr std::string_view data_prefix = "states-";
  static constexpr std::string_view data_suffix = ".beegees";

  static void compare_questions(std::span<const Setting> saved, std::span<const Setting> wanted) {
    const auto [theirs, ours] = std::ranges::mismatch(saved, wanted);
    if (theirs == saved.end() && ours == wanted.end()) return;
    if (theirs == saved.end()) throw CutShort("it was made without " + ours->name);
    if (ours == wanted.end())
      throw CutShort(fmt::format("it was made with {} {}", theirs->name, theirs->value));
    if (theirs->name != ours->name) {
      throw CutShort("it was made by another kind of search");
    }
    throw CutShort(
        fmt::format("it was made with {} {}, not {}", ours->name, theirs->value, ours->value));
  }

  /// A data file whose checksums are right.
  class DataFile {
   public:
    DataFile(const std::filesystem::path& path, const Sections& sections, const Budget& budget)
        : file_(File::open(path)) {
      const std::string name = path.filename().string();
      for (const Section& section : sections) offsets_.push_back(offsets_.back() + section.size);
      if (file_.size() != offsets_.back()) {
        throw CutShort(fmt::format("{} is damaged: it has {} bytes, not {}", name, file_.size(),
                                   offsets_.back()));
      }
      for (std::size_t i = 0; i < sections.size(); ++i) {
        if (checksum(section(i), [&](std::string_view) { budget.check(); }) !=
            sections[i].checksum) {
          throw CutShort(name + " is damaged: a checksum does not match");
        }
      }
    }

    Reader section(std::size_t number) const {
      return {file_, offsets_[number], offsets_[number + 1] - offsets_[number]};
    }

   private:
    File file_;
    std::vector<std::uint64_t> offsets_{0};
  };

  // Being halted is no fault of the checkpoint's.
  template <class Work>
  void or_refuse(const Work& work) const {
    cluster_.jointly<InputError>([&] {
      try {
        work();
      } catch (const CutShort& error) {
        if (!budget_.halted()) refuse(error.what());
      } catch (const std::filesystem::filesystem_error& error) {
        refuse(error.code().message());
      }
    });
    cluster_.jointly<CutShort>([&] { budget_.check(); });
  }

  std::filesystem::path data_path(std::uint64_t generation, std::size_t rank) const {
    return folder_ / fmt::format("{}{}-{}{}", data_prefix, generation, rank, data_suffix);
  }

  // A digest of the keys and choices along one path. Code that gets another cannot read the states.
  Digest probe_for(const Position& position) const try {
    constexpr std::size_t longest = 8;
    const std::unique_ptr<Explorer> explorer = space_.explorer();
    Hasher hasher;
    Expansion expansion;
    for (std::vector<Choice> path; path.size() < std::min(position.level(), longest);) {
      explorer->expand(path, Purpose::store, budget_.halted(), expansion);
      budget_.check();
      if (expansion.successors.empty()) break;
      for (const Successor& step : expansion.successors) hasher.add(step.key, step.choice);
      // Keys are hashes, so the least is as good as a random one.
      path.push_back(std::ranges::min(expansion.successors, {}, &Successor::key).choice);
    }
    return hasher.finish();
  } catch (const UnsupportedState& error) {
    throw CutShort(error.what());
  }

  void load_keys(std::span<const DataFile> files, KeyStore& store) const {
    BigVector<Digest> keys;
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      budget_.check();
      keys.clear();
      for (const DataFile& file : files) {
        for (Reader in = file.section(shard); !in.done();) {
          const auto key = in.raw<Digest>();
          if (owner_of(key, cluster_.size()) == cluster_.rank()) keys.push_back(key);
        }
      }
      if (files.size() > 1) std::ranges::sort(keys);
      Spool& spool = store.keys(shard);
      for (const Digest& key : keys) spool.put(key);
      spool.rest();
    }
  }

  void load_frontier(std::span<const DataFile> files, SectionNumber section,
                     const Partition& partition, Frontier& frontier) const {
    std::vector<FrontierReader> readers;
    for (const DataFile& file : files) readers.emplace_back(file.section(section));
    merge_frontiers(readers, [&](StateIndex index, Path path) {
      budget_.check();
      if (partition.rank_of(index) == cluster_.rank()) frontier.append(index, path);
    });
  }

  void save_data(const SearchState& state, Manifest& manifest) const {
    const std::uint64_t last = manifest.generation++;
    Sections sections;
    try {
      cluster_.jointly<CutShort>([&] { sections = write_data(state, manifest.generation); });
    } catch (const CutShort&) {
      remove_data_except(last);
      throw;
    }
    manifest.ranks = cluster_.collect(sections);
  }

  Sections write_data(const SearchState& state, std::uint64_t generation) const {
    const File file = File::create(data_path(generation, cluster_.rank()));
    std::uint64_t unsynced = 0;
    const auto write = [&](std::string_view chunk) {
      budget_.check();
      file.append(chunk);
      // One sync of gigabytes at the end could not be interrupted.
      constexpr std::uint64_t sync_size = std::uint64_t{64} << 20;
      unsynced += chunk.size();
      if (unsynced < sync_size) return;
      file.sync();
      unsynced = 0;
    };
    const auto copy = [&](const Spool& spool) {
      return Section{spool.size(), checksum(spool.reader(), write)};
    };

    Spool graph;
    if (options_.keeps_graph() && cluster_.rank() == 0) {
      graph.spill(folder_);
      state.graph.write(graph);
    }
    Sections sections;
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      sections[shard] = copy(state.store.keys(shard));
    }
    sections[parents_section] = copy(state.parents.spool());
    sections[children_section] = copy(state.children.spool());
    sections[graph_section] = copy(graph);
    file.sync();
    return sections;
  }

  void write_manifest(const Manifest& manifest) const {
    const File file = File::create(folder_ / "manifest.new");
    file.append(manifest.encode());
    file.sync();
    File::sync_folder(folder_);
    std::error_code error;
    std::filesystem::rename(folder_ / "manifest.new", folder_ / "manifest", error);
    if (error) {
      throw CutShort(
          fmt::format("cannot replace the manifest in {}: {}", folder_.string(), error.message()));
    }
    File::sync_folder(folder_);
  }

  // A file that stays behind wastes space and nothing else, so failures are ignored.
  void remove_data_except(std::uint64_t generation) const {
    if (cluster_.rank() != 0) return;
    const std::string kept = fmt::format("{}{}-", data_prefix, generation);
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
      const std::string name = entry.path().filename().string();
      if (name.starts_with(data_prefix) && name.ends_with(data_suffix) && !name.starts_with(kept)) {
        std::filesystem::remove(entry.path(), ignored);
      }
    }
  }

  std::filesystem::path folder_;
  std::optional<File> lock_;
  std::optional<Manifest> manifest_;
};

}  // namespace beegees::search
