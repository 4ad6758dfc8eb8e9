#include "traces/io/names.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/input_error.hpp"
#include "traces/io/text.hpp"

namespace beegees {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours between the two.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string_view nearest_name(std::string_view typed, std::span<const std::string_view> names) {
  constexpr std::size_t longest_compared = 64;
  const std::string letters = folded_name(typed.substr(0, longest_compared));
  std::string_view nearest;
  std::size_t least = std::string::npos;
  for (const std::string_view name : names) {
    const std::string candidate = folded_name(name);
    const std::size_t distance = edit_distance(letters, candidate);
    const bool is_part = letters.size() >= 3 && candidate.find(letters) != std::string::npos;
    if (distance < least && (is_part || distance <= (candidate.size() + 2) / 3)) {
      nearest = name;
      least = distance;
    }
  }
  return nearest;
}

std::string unknown_name(std::string_view kind, std::string_view typed,
                         std::span<const std::string_view> names) {
  std::string start = fmt::format("unknown {} {}", kind, in_quotes(typed));
  if (names.empty()) return start + "; there is none to choose from";
  const std::string_view nearest = nearest_name(typed, names);
  if (!nearest.empty()) return fmt::format("{}; did you mean {}?", start, in_quotes(nearest));
  constexpr std::size_t most_listed = 20;
  if (names.size() > most_listed) return start;
  return fmt::format("{}; the choices are {}", start, fmt::join(names, ", "));
}

std::size_t find_name(std::string_view kind, std::string_view typed,
                      std::span<const std::string_view> names) {
  auto found = std::ranges::find(names, typed);
  if (found == names.end()) {
    found = std::ranges::find_if(names, [&](auto name) { return same_name(name, typed); });
  }
  if (found == names.end()) throw InputError(unknown_name(kind, typed, names));
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace beegees
