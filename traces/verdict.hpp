#pragma once

#include <string_view>

namespace beegees {

enum class Verdict { holds, violated, vacuous, incomplete, not_found };

/// As reports spell it.
constexpr std::string_view name_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::holds:
      return "holds";
    case Verdict::violated:
      return "violated";
    case Verdict::vacuous:
      return "vacuous";
    case Verdict::not_found:
      return "not-found";
    case Verdict::incomplete:
      break;
  }
  return "incomplete";
}

}  // namespace beegees
