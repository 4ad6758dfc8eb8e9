#pragma once

#include <string>

#include "properties/setup.hpp"

namespace beegees {

/// What traces and scenarios say about themselves.
struct Heading {
  std::string description{};
  std::string protocol{};
  std::vector<std::string> mutations{};
  /// The properties that the run is kept for breaking. A replay judges these as well as those that
  /// the protocol claims.
  std::vector<std::string> violates{};

  bool operator==(const Heading&) const = default;
};

}  // namespace beegees
