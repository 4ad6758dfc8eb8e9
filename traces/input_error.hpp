#pragma once

#include <stdexcept>

namespace beegees {

/// The user gave a wrong flag, name or file. The message is one line that names the cause. Any
/// other exception is a fault in the tool.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace beegees
