#pragma once

// The words of the contract language. A word has one entry, which gives the parser its types, the
// solver its declaration, and the evaluator its meaning.

#include "checker/prove/history.hpp"

namespace beegees::proving {

enum class Type : std::uint8_t { truth, view, block, replica, new_view, quorum };

/// As contracts spell them, in the order of `Type`.
inline constexpr auto type_names =
    std::to_array<std::string_view>({"Bool", "View", "Block", "Replica", "NewView", "Quorum"});

constexpr std::string_view name_of(Type type) { return type_names[static_cast<std::size_t>(type)]; }

/// How many values of that type a history has. They are numbered from 0.
Value count_of(Type type, const History& history);

struct Symbol {
  /// What it takes to know a symbol's value.
  enum class Reach {
    message,  ///< Its arguments.
    replica,  ///< The past of its first argument.
    world,    ///< Who is honest, or when GST comes.
  };
  using Arguments = std::array<Value, 3>;

  std::string_view name;
  std::vector<Type> parameters;
  Type result;
  Reach reach;
  Value (*value)(const History&, const Arguments&);
  /// Of an operator: its name in SMT-LIB, and its meaning, which needs no history.
  std::string_view predefined{};
  Value (*operation)(Value, Value) = nullptr;
  /// That it is true, in the past tense and with the arguments as {0} to {2}. The result of a
  /// function is its last argument.
  std::string_view phrase{};
  /// It is younger than the format, so a contract may have its name for something else.
  bool may_be_hidden = false;
};

const std::vector<Symbol>& vocabulary();
/// Null if there is none. `==` and `!=` are listed for views, and compare any type.
const Symbol* find_symbol(std::string_view name);

}  // namespace beegees::proving
