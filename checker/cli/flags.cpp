#include "checker/cli/flags.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/report/terminal.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {

std::uint64_t parse_number(std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t number = 0;
  const char* last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number);
  if (error == std::errc::invalid_argument || end != last) {
    throw InputError(fmt::format("expected a whole number, not {}", in_quotes(text)));
  }
  if (error != std::errc{} || number > most) {
    throw InputError(fmt::format("{} is above the limit of {}", in_quotes(text), most));
  }
  if (number < least) throw InputError(fmt::format("must be at least {}, not {}", least, number));
  return number;
}

std::vector<std::uint64_t> parse_numbers(std::string_view text, std::uint64_t least,
                                         std::uint64_t most) {
  std::vector<std::uint64_t> numbers;
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    numbers.push_back(parse_number(trimmed(text.substr(0, comma)), least, most));
  }
  return numbers;
}

double parse_real(std::string_view text) {
  double number = 0;
  const char* last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number);
  if (error != std::errc{} || end != last || !std::isfinite(number) || number < 0) {
    throw InputError(fmt::format("expected a number such as 30 or 0.5, not {}", in_quotes(text)));
  }
  return number;
}

std::size_t parse_size(std::string_view text) {
  double number = 0;
  const char* last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number);
  const std::string_view typed_unit(end, last);
  for (const std::string unit : {"", "K", "M", "G", "T"}) {
    const bool matches = same_name(typed_unit, unit) || same_name(typed_unit, unit + "B") ||
                         same_name(typed_unit, unit + "iB");
    if (matches && error == std::errc{} && number >= 1 && number < 0x1p62) {
      return static_cast<std::size_t>(number);
    }
    number *= 1024;
  }
  throw InputError(fmt::format("expected a size such as 512M or 8G, not {}", in_quotes(text)));
}

void Flags::toggle(Text name, Text help, bool& target) {
  flags_.push_back(
      {Flag::Kind::toggle, name, "", help, [&target](const std::string&) { target = true; }});
}

void Flags::option(Text name, Text value_name, Text help, Parser read) {
  flags_.push_back({Flag::Kind::once, name, value_name, help, std::move(read)});
}

void Flags::repeated(Text name, Text value_name, Text help, std::vector<std::string>& target) {
  flags_.push_back({Flag::Kind::repeated, name, value_name, help,
                    [&target](const std::string& text) { target.push_back(text); }});
}

void Flags::choice(Text name, const std::vector<std::string_view>& choices, Text help,
                   std::string& target) {
  option(name, fmt::format("{}", fmt::join(choices, "|")), help,
         [&target, choices](const std::string& text) {
           target = choices[find_name("value", text, choices)];
         });
}

void Flags::seconds(Text name, Text help, std::optional<Seconds>& target) {
  option(name, "SECONDS", help, [&target](const std::string& text) {
    constexpr double longest = 1e9;  // Clocks that count nanoseconds can still add this.
    const double seconds = parse_real(text);
    if (seconds > longest) throw InputError(fmt::format("the limit is {:.0f} seconds", longest));
    target = Seconds(seconds);
  });
}

void Flags::size(Text name, Text help, std::optional<std::size_t>& target) {
  option(name, "SIZE", help, [name, &target](const std::string& text) {
    target = parse_size(text);
    // Slurm and others count in megabytes.
    const bool has_unit = std::isalpha(static_cast<unsigned char>(text.back())) != 0;
    if (!has_unit && *target < (std::size_t{1} << 20)) {
      report::print_warning(
          fmt::format("{0} {1} is in bytes; for mebibytes, write {1}M", name, text));
    }
  });
}

void Flags::operand(Text name, Text help, std::string& target) {
  flags_.push_back(
      {Flag::Kind::operand, name, "", help, [&target](const std::string& text) { target = text; }});
}

void Flags::operands(Text name, Text help, std::vector<std::string>& target) {
  flags_.push_back({Flag::Kind::operands, name, "", help,
                    [&target](const std::string& text) { target.push_back(text); }});
}

}  // namespace beegees::cli
