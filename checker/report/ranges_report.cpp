#include "checker/report/ranges_report.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "traces/wording.hpp"

namespace beegees::report {

std::vector<std::string> ranges_in_words(std::string opening, const Ranges& ranges) {
  constexpr std::size_t width = 99;
  std::vector lines{std::move(opening)};
  std::string_view comma;
  for (const QuantityInfo& quantity : all_quantities()) {
    if (ranges[quantity.id] == 0) continue;
    const std::string words =
        fmt::format(fmt::runtime(quantity.words), number_in_words(ranges[quantity.id]));
    lines.back() += std::exchange(comma, ",");
    if (lines.back().size() + 1 + words.size() > width) lines.emplace_back(" ");
    lines.back() += " " + words;
  }
  return lines;
}

nlohmann::ordered_json ranges_as_json(const Ranges& ranges) {
  nlohmann::ordered_json json;
  for (const QuantityInfo& quantity : all_quantities())
    json[std::string(quantity.key)] = ranges[quantity.id];
  return json;
}

}  // namespace beegees::report
