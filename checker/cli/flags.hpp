#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "checker/support/deadline.hpp"

namespace beegees::cli {

// Each of these throws `InputError` with the cause. `Flags` puts the flag's name in front.
std::uint64_t parse_number(std::string_view text, std::uint64_t least = 0,
                           std::uint64_t most = std::numeric_limits<std::uint64_t>::max());
/// As in "0,1,3".
std::vector<std::uint64_t> parse_numbers(std::string_view text, std::uint64_t least,
                                         std::uint64_t most);
/// A finite number that is not negative.
double parse_real(std::string_view text);
/// Bytes, as in "512M" or "8G".
std::size_t parse_size(std::string_view text);

/// A command's flags, as plain data. `help` states the default, where there is one. Targets must
/// outlive the parsing.
class Flags {
 public:
  using Text = const std::string&;
  using Parser = std::function<void(const std::string&)>;

  struct Flag {
    enum class Kind { toggle, once, repeated, operand, operands };

    Kind kind;
    std::string name;  ///< "--views", or "-o,--output".
    std::string value_name;
    std::string help;
    Parser read;
  };

  /// A flag without a value.
  void toggle(Text name, Text help, bool& target);
  /// `read` is called if the flag is given, and may throw `InputError`.
  void option(Text name, Text value_name, Text help, Parser read);
  /// `Target` is a string or a path.
  template <class Target>
  void text(Text name, Text value_name, Text help, std::optional<Target>& target) {
    option(name, value_name, help, [&target](const std::string& text) { target = text; });
  }
  void repeated(Text name, Text value_name, Text help, std::vector<std::string>& target);
  /// One of `choices`, in any letter case. `target` gets the right spelling.
  void choice(Text name, const std::vector<std::string_view>& choices, Text help,
              std::string& target);
  void seconds(Text name, Text help, std::optional<Seconds>& target);
  void size(Text name, Text help, std::optional<std::size_t>& target);

  /// `target` is an unsigned integer, or an optional one.
  template <class Target, class T = decltype(std::optional(Target{}))::value_type>
  void number(Text name, Text value_name, Text help, Target& target, std::uint64_t least = 0,
              std::uint64_t most = std::numeric_limits<T>::max()) {
    option(name, value_name, help, [&target, least, most](const std::string& text) {
      target = static_cast<T>(parse_number(text, least, most));
    });
  }

  /// A required argument that is not a flag.
  void operand(Text name, Text help, std::string& target);
  /// One or more of them.
  void operands(Text name, Text help, std::vector<std::string>& target);

  const std::vector<Flag>& all() const { return flags_; }

 private:
  std::vector<Flag> flags_;
};

}  // namespace beegees::cli
