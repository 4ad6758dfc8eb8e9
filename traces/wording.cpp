#include "traces/wording.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace beegees {

std::string list_in_words(std::span<const std::string> items) {
  std::string words;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0) words += i + 1 == items.size() ? " and " : ", ";
    words += items[i];
  }
  return words;
}

std::string as_sentence(std::string text) {
  if (!text.empty() && text.front() >= 'a' && text.front() <= 'z') text.front() += 'A' - 'a';
  return text + ".";
}

std::string ids_in_words(const ReplicaSet& replicas) {
  constexpr ReplicaId shortest_range = 5;
  std::vector<std::string> items;
  ReplicaId told_below = 0;
  for (const ReplicaId first : replicas) {
    if (first < told_below) continue;
    ReplicaId end = first + 1;
    while (replicas.contains(end)) ++end;
    if (end - first < shortest_range) {
      items.push_back(std::to_string(first));
    } else {
      items.push_back(fmt::format("{} to {}", first, end - 1));
      told_below = end;
    }
  }
  return list_in_words(items);
}

std::string replicas_in_words(const ReplicaSet& replicas) {
  if (replicas.empty()) return "nobody";
  return (replicas.size() == 1 ? "replica " : "replicas ") + ids_in_words(replicas);
}

std::string leader_in_words(const Setup& setup, View view) {
  const ReplicaId leader = setup.config.leader_of(view);
  const char* role = setup.byzantine.contains(leader) ? "Byzantine "
                     : setup.crashed.contains(leader) ? "faulty "
                                                      : "";
  return fmt::format("{}replica {}", role, leader);
}

std::string number_in_words(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string count_in_words(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", number_in_words(count), noun, count == 1 ? "" : "s");
}

std::string rough_time_in_words(std::chrono::duration<double> time) {
  using namespace std::chrono;
  const auto about = [&](auto unit) {
    const double count = std::max(time / unit, 1.0);
    // More digits would claim too much.
    const double step = std::pow(10, std::floor(std::log10(count))) / (count < 10 ? 1 : 2);
    return static_cast<std::uint64_t>(std::round(count / step) * step);
  };
  if (!(time < days(1000))) return "more than 1,000 days";
  if (time >= days(2)) return "about " + count_in_words(about(days(1)), "day");
  if (time >= hours(2)) return "about " + count_in_words(about(hours(1)), "hour");
  if (time >= minutes(2)) return fmt::format("about {} min", about(minutes(1)));
  return fmt::format("about {} s", about(seconds(1)));
}

std::string rules_in_words(std::string_view protocol, std::span<const std::string> mutations) {
  if (mutations.empty()) return std::string(protocol);
  return fmt::format("{} with {}", protocol, list_in_words(mutations));
}

}  // namespace beegees
