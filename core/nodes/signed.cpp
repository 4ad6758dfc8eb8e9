#include "core/nodes/signed.hpp"

namespace beegees::nodes {
namespace {

bool holds_over(std::uint64_t thirds, const ReplicaSet& some, const Committee& committee) {
  std::uint64_t theirs = 0;
  std::uint64_t all = 0;
  for (ReplicaId id = 0; const std::uint64_t weight : committee.weights) {
    all += weight;
    if (some.contains(id++)) theirs += weight;
  }
  return 3 * theirs > thirds * all;
}

}  // namespace

bool Committee::is_quorum(const ReplicaSet& some) const { return holds_over(2, some, *this); }
bool Committee::has_honest(const ReplicaSet& some) const { return holds_over(1, some, *this); }

std::string block_name(View view, const Digest& digest) {
  constexpr std::string_view digits = "0123456789abcdefghijklmnopqrstuvwxyz";
  constexpr int length = 8;
  std::string name = std::to_string(view) + ':';
  std::uint64_t rest = digest.low;
  for (int i = 0; i < length; ++i, rest /= digits.size()) name += digits[rest % digits.size()];
  return name;
}

}  // namespace beegees::nodes
