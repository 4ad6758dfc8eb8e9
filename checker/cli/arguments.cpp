#include "checker/cli/arguments.hpp"

#include <getopt.h>

#include <climits>
#include <map>

#include <fmt/format.h>

#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::cli {
namespace {

using Flag = Flags::Flag;

const Flag help_flag{Flag::Kind::toggle, "-h,--help", "", "Print this help message and exit", {}};

bool is_operand(const Flag& flag) {
  return flag.kind == Flag::Kind::operand || flag.kind == Flag::Kind::operands;
}

/// "--output" of "-o,--output".
std::string_view long_name(const Flag& flag) {
  return std::string_view(flag.name).substr(flag.name.find(',') + 1);
}

/// Sorts the words of a command line by the flag that they belong to.
class Arguments {
 public:
  Arguments(const CommandInfo& command, const Flags& flags) : command_(command) {
    flags_.push_back(&help_flag);
    for (const Flag& flag : flags.all()) flags_.push_back(&flag);
    for (const Flag* flag : flags_) {
      if (is_operand(*flag)) {
        operand_ = flag;
        continue;
      }
      const bool is_toggle = flag->kind == Flag::Kind::toggle;
      const bool has_letter = flag->name[1] != '-';
      const int code = has_letter ? flag->name[1] : UCHAR_MAX + static_cast<int>(options_.size());
      if (has_letter) letters_ += flag->name.substr(1, 1) + (is_toggle ? "" : ":");
      names_.push_back(long_name(*flag));
      options_.push_back({&flag->name[flag->name.find("--") + 2],
                          is_toggle ? optional_argument : required_argument, nullptr, code});
      by_code_[code] = flag;
    }
    options_.push_back({});
  }

  bool read(std::vector<std::string> words) {
    words.emplace(words.begin(), command_.name);
    std::vector<char*> pointers;
    for (std::string& word : words) {
      // An empty variable in a script leaves "--flag=", which stands for the flag alone.
      if (word.ends_with('=') && std::ranges::count(names_, word.substr(0, word.size() - 1)) > 0)
        word.pop_back();
      pointers.push_back(word.data());
    }
    pointers.push_back(nullptr);
    optind = 0;
    for (std::size_t next = 1;; next = static_cast<std::size_t>(optind)) {
      const int code = getopt_long(static_cast<int>(words.size()), pointers.data(),
                                   letters_.c_str(), options_.data(), nullptr);
      if (code == -1) break;
      take(code, words[next]);
    }
    for (const std::string& word : std::span(words).subspan(static_cast<std::size_t>(optind)))
      take_operand(word);

    if (values_.contains(&help_flag)) return false;
    if (operand_ != nullptr && !values_.contains(operand_)) misuse(operand_->name + " is required");
    if (!error_.empty()) throw InputError(error_);
    for (const Flag* flag : flags_) give_values(*flag);
    return true;
  }

 private:
  static constexpr int operand_code = 1;

  void take(int code, const std::string& word) {
    if (code == operand_code) return take_operand(word);
    const std::string name = word.substr(0, word.find('='));
    // An abbreviation would stop working as soon as another flag begins like it.
    if (code == '?' || (name.starts_with("--") && std::ranges::count(names_, name) == 0))
      return refuse(unknown_name("flag", name, names_));
    if (code == ':') return misuse(name + " needs a value");
    const Flag* flag = by_code_.at(code);
    const std::string value = optarg != nullptr ? optarg : "true";
    if (flag->kind == Flag::Kind::toggle && value != "true") misuse(name + " takes no value");
    values_[flag].push_back(value);
  }

  void take_operand(const std::string& word) {
    if (word == "--") return;
    if (operand_ == nullptr ||
        (operand_->kind == Flag::Kind::operand && values_.contains(operand_)))
      return refuse("unexpected argument " + in_quotes(word));
    values_[operand_].push_back(word);
  }

  /// The first error is told, unless the user asks for help.
  void refuse(const std::string& error) {
    if (error_.empty()) error_ = error;
  }
  void misuse(const std::string& error) {
    refuse(fmt::format("{}; see 'beegees {} --help'", error, command_.name));
  }

  void give_values(const Flag& flag) try {
    if (flag.kind == Flag::Kind::once && values_[&flag].size() > 1)
      throw InputError("given more than once");
    for (const std::string& value : values_[&flag]) flag.read(value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", long_name(flag), error.what()));
  }

  const CommandInfo& command_;
  std::vector<const Flag*> flags_;
  const Flag* operand_ = nullptr;
  std::vector<std::string_view> names_;
  /// Its start has getopt keep the words in order, and leave errors to the caller.
  std::string letters_ = "-:";
  std::vector<option> options_;
  std::map<int, const Flag*> by_code_;
  std::map<const Flag*, std::vector<std::string>> values_;
  std::string error_;
};

std::string entry_of(const std::string& name, const std::string& help) {
  constexpr std::size_t width = 28;
  return name.size() + 2 <= width ? fmt::format("  {:{}}{}\n", name, width, help)
                                  : fmt::format("  {}\n  {:{}}{}\n", name, "", width, help);
}

}  // namespace

bool read_arguments(const CommandInfo& command, const Flags& flags,
                    std::span<const std::string> words) {
  return Arguments(command, flags).read({words.begin(), words.end()});
}

std::string help_of(const CommandInfo& command, const Flags& flags) {
  std::string usage = fmt::format("Usage: beegees {} [OPTIONS]", command.name);
  std::string operands;
  std::string options = entry_of(help_flag.name, help_flag.help);
  for (const Flag& flag : flags.all()) {
    if (is_operand(flag)) {
      const std::string name = flag.name + (flag.kind == Flag::Kind::operands ? "..." : "");
      usage += ' ' + name;
      operands = "Arguments:\n" + entry_of(name, flag.help) + '\n';
    } else {
      options += entry_of(flag.value_name.empty() ? flag.name : flag.name + ' ' + flag.value_name,
                          flag.help);
    }
  }
  return fmt::format("{}\n{}\n\n{}Options:\n{}\nExamples:\n{}", command.summary, usage, operands,
                     options, command.examples);
}

}  // namespace beegees::cli
