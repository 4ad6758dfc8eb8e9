#include "checker/search/checkpoint/manifest.hpp"

#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees::search {
namespace {

constexpr std::string_view manifest_magic = "beegees-checkpoint\n";
constexpr std::uint64_t manifest_version = 1;

void put_position(Bytes& out, const Position& position) {
  put_numbers(out, position.level_sizes);
  put_number(out, position.purpose == Purpose::judge ? 1 : 0);
  put_number(out, position.cursor);
  put_number(out, position.found);
  position.earlier.write(out);
  position.current.write(out);
}

Position read_position(Reader& in) {
  return {.level_sizes = in.numbers<std::uint64_t>(),
          .purpose = in.number() != 0 ? Purpose::judge : Purpose::store,
          .cursor = in.number(),
          .found = in.number(),
          .earlier = Findings::read(in),
          .current = Findings::read(in)};
}

}  // namespace

Digest checksum(Reader bytes, const std::function<void(std::string_view)>& on_chunk) {
  XXH3_state_t state{};
  XXH3_128bits_reset(&state);
  while (!bytes.done()) {
    const std::string_view chunk = bytes.chunk();
    XXH3_128bits_update(&state, chunk.data(), chunk.size());
    if (on_chunk) on_chunk(chunk);
  }
  const XXH128_hash_t hash = XXH3_128bits_digest(&state);
  return {hash.high64, hash.low64};
}

Bytes Manifest::encode() const {
  Bytes out(manifest_magic);
  put_number(out, manifest_version);
  put_number(out, question.size());
  for (const auto& [name, value] : question) {
    put_text(out, name);
    put_text(out, value);
  }
  put_text(out, code);
  put_raw(out, probe);
  put_number(out, depth);
  put_number(out, generation);
  put_position(out, position);
  for (const Sections& sections : ranks) put_raw(out, sections);
  put_raw(out, checksum(Reader(out)));
  return out;
}

Manifest Manifest::decode(std::string_view bytes) {
  if (!bytes.starts_with(manifest_magic) ||
      bytes.size() <= manifest_magic.size() + sizeof(Digest)) {
    throw CutShort("its manifest is damaged, or is some other file");
  }
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(Digest));
  if (checksum(Reader(body)) != Reader(bytes.substr(body.size())).raw<Digest>()) {
    throw CutShort("its manifest is damaged: the checksum does not match");
  }
  Reader in(body.substr(manifest_magic.size()));
  if (const std::uint64_t version = in.number(); version != manifest_version) {
    throw CutShort(fmt::format("it has format version {}, and this program reads version {}",
                               version, manifest_version));
  }
  Manifest manifest;
  for (auto left = in.number(); left > 0; --left)
    manifest.question.push_back({in.text(), in.text()});
  manifest.code = in.text();
  manifest.probe = in.raw<Digest>();
  manifest.depth = in.number();
  manifest.generation = in.number();
  manifest.position = read_position(in);
  while (!in.done()) manifest.ranks.push_back(in.raw<Sections>());
  if (manifest.ranks.empty() || manifest.position.level_sizes.empty()) {
    throw CutShort("its manifest is damaged: it lists no data");
  }
  return manifest;
}

Manifest manifest_in(const std::filesystem::path& folder) {
  const File file = File::open(folder / "manifest");
  constexpr std::uint64_t largest = std::uint64_t{1} << 28;
  if (file.size() > largest) throw CutShort("its manifest is some other file");
  std::string bytes(file.size(), '\0');
  file.read(0, bytes);
  return Manifest::decode(bytes);
}

void refuse_folder(const std::filesystem::path& folder, std::string_view reason) {
  throw InputError(fmt::format("cannot use the checkpoint in {}: {}", folder.string(), reason));
}

void make_checkpoint_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0) error = {errno, std::generic_category()};
  if (error) refuse_folder(folder, error.message());
}

std::string code_saved_in(const std::filesystem::path& folder) try {
  return manifest_in(folder).code;
} catch (const CutShort&) {
  return "";
}

}  // namespace beegees::search
