#include "checker/prove/solving/circuit.hpp"

#include <algorithm>
#include <utility>

namespace beegees::proving {
namespace {

std::size_t number_of(Literal literal) { return static_cast<std::size_t>(std::abs(literal)); }

}  // namespace

Literal Circuit::new_input() {
  operands_.emplace_back();
  return inputs_.emplace_back(operands_.size() - 1);
}

Literal Circuit::all_of(std::vector<Literal> operands) {
  if (std::ranges::count(operands, -always) > 0) return -always;
  std::erase(operands, always);
  std::ranges::sort(operands);
  operands.erase(std::ranges::unique(operands).begin(), operands.end());
  if (operands.size() <= 1) return operands.empty() ? always : operands.front();
  const auto [gate, is_new] = gates_.try_emplace(digest_of(operands), operands_.size());
  if (is_new) operands_.push_back(std::move(operands));
  return gate->second;
}

Literal Circuit::any_of(std::vector<Literal> operands) {
  for (Literal& operand : operands) operand = -operand;
  return -all_of(std::move(operands));
}

bool Circuit::is_true(Literal literal, Values& values) const {
  const auto is_so = [&](Literal known) { return (values[number_of(known)] != 0) == (known > 0); };
  while (values.size() <= number_of(literal)) {
    const std::vector<Literal>& operands = operands_[values.size()];
    const bool value =
        operands.empty() ? values.size() == always : std::ranges::all_of(operands, is_so);
    values.push_back(value ? 1 : 0);
  }
  return is_so(literal);
}

Circuit::Values Circuit::values_for(const std::vector<Literal>& true_inputs) const {
  Values values;
  for (const Literal input : true_inputs) {
    is_true(input, values);
    values.back() = 1;
  }
  return values;
}

std::string Circuit::smt_name(Literal literal) {
  if (literal < 0) return "(not " + smt_name(-literal) + ")";
  return literal == always ? "true" : "p" + std::to_string(literal);
}

void Circuit::declare(Literal literal, std::vector<char>& is_declared, std::string& text) const {
  const std::size_t number = number_of(literal);
  is_declared.resize(operands_.size());
  if (number == always || std::exchange(is_declared[number], 1) != 0) return;
  std::string body;
  for (const Literal operand : operands_[number]) {
    declare(operand, is_declared, text);
    body += " " + smt_name(operand);
  }
  const std::string name = smt_name(std::abs(literal));
  text += body.empty() ? "(declare-const " + name + " Bool)\n"
                       : "(define-fun " + name + " () Bool (and" + body + "))\n";
}

}  // namespace beegees::proving
