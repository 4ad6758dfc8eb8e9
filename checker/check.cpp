#include "checker/check.hpp"

#include <stdexcept>

namespace beegees {

CheckResult check(const Model& /*model*/, const Bounds& bounds, const CheckOptions& /*options*/) {
  validate(bounds);
  throw std::logic_error("no engine is built in yet");
}

}  // namespace beegees
