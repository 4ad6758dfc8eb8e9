#include "core/digest.hpp"

// Inlined, so that programs which link the library do not need libxxhash too.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace beegees {

Digest digest_of_words(std::span<const std::uint64_t> words) {
  const XXH128_hash_t hash = XXH3_128bits(words.data(), words.size_bytes());
  return {hash.high64, hash.low64};
}

void Hasher::condense() {
  const Digest so_far = finish();
  size_ = 0;
  add(so_far);
}

}  // namespace beegees
