#pragma once

#include <chrono>

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace beegees::cli {

// Each of these throws `InputError` with the cause. `Flags` puts the flag's name in front.
std::uint64_t parse_number(std::string_view text, std::uint64_t least = 0,
                           std::uint64_t most = std::numeric_limits<std::uint64_t>::max());
/// A finite number that is not negative.
double parse_real(std::string_view text);
/// Bytes, as in "512M" or "8G".
std::size_t parse_size(std::string_view text);

/// A command's flags, as plain data. Only cli.cpp knows the parser, which is slow to compile.
/// `help` states the default, where there is one. Targets must outlive the parsing.
class Flags {
 public:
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
  void toggle(std::string name, std::string help, bool& target);
  /// `read` is called if the flag is given, and may throw `InputError`.
  void option(std::string name, std::string value_name, std::string help, Parser read);
  void text(std::string name, std::string value_name, std::string help,
            std::optional<std::string>& target);
  void repeated(std::string name, std::string value_name, std::string help,
                std::vector<std::string>& target);
  /// One of `choices`, in any letter case. `target` gets the right spelling.
  void choice(std::string name, std::vector<std::string_view> choices, std::string help,
              std::string& target);
  void seconds(std::string name, std::string help,
               std::optional<std::chrono::duration<double>>& target);
  void size(std::string name, std::string help, std::optional<std::size_t>& target);

  /// `target` is an unsigned integer, or an optional one.
  template <class Target, class T = decltype(std::optional(Target{}))::value_type>
  void number(std::string name, std::string value_name, std::string help, Target& target,
              std::uint64_t least = 0, std::uint64_t most = std::numeric_limits<T>::max()) {
    option(std::move(name), std::move(value_name), std::move(help),
           [&target, least, most](const std::string& text) {
             target = static_cast<T>(parse_number(text, least, most));
           });
  }

  /// A required argument that is not a flag.
  void operand(std::string name, std::string help, std::string& target);
  /// One or more of them.
  void operands(std::string name, std::string help, std::vector<std::string>& target);

  const std::vector<Flag>& all() const { return flags_; }

 private:
  std::vector<Flag> flags_;
};

}  // namespace beegees::cli
