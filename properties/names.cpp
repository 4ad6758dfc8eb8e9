#include "properties/names.hpp"

namespace beegees {
namespace {

bool is_separator(char letter) { return letter == '-' || letter == '_' || letter == ' '; }

char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

}  // namespace

std::string folded_name(std::string_view name) {
  std::string letters;
  for (const char letter : name) {
    if (!is_separator(letter)) letters += lower_case(letter);
  }
  return letters;
}

bool same_name(std::string_view left, std::string_view right) {
  for (;; left.remove_prefix(1), right.remove_prefix(1)) {
    while (!left.empty() && is_separator(left.front())) left.remove_prefix(1);
    while (!right.empty() && is_separator(right.front())) right.remove_prefix(1);
    if (left.empty() || right.empty()) return left.empty() && right.empty();
    if (lower_case(left.front()) != lower_case(right.front())) return false;
  }
}

}  // namespace beegees
