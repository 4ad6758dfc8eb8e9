#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "core/digest.hpp"

namespace beegees::proving {

/// The number of an input or a gate, or its negative for the negation.
using Literal = std::int32_t;

/// A Boolean circuit of AND gates. Equal gates are made once, and constants are folded.
class Circuit {
 public:
  static constexpr Literal always = 1;
  /// By number. What lies beyond its end has not been worked out.
  using Values = std::vector<char>;

  Literal new_input();
  Literal all_of(std::vector<Literal> operands);
  Literal any_of(std::vector<Literal> operands);
  const std::vector<Literal>& inputs() const { return inputs_; }

  /// Extends `values` as far as it has to. An input that it lacks is false.
  bool is_true(Literal literal, Values& values) const;
  /// The values in which just those inputs are true. They are in ascending order.
  Values values_for(const std::vector<Literal>& true_inputs) const;

  static std::string smt_name(Literal literal);
  /// Appends SMT-LIB for whatever `literal` needs and `is_declared` lacks.
  void declare(Literal literal, std::vector<char>& is_declared, std::string& text) const;

 private:
  /// An input has no operands. Nor have the first two, which are unused and `always`.
  std::vector<std::vector<Literal>> operands_{2};
  std::vector<Literal> inputs_;
  std::unordered_map<Digest, Literal> gates_;
};

}  // namespace beegees::proving
