#include "checker/extension.hpp"

#include "checker/catalog.hpp"

namespace beegees {

bool detail::add_protocol(ProtocolDefinition (*define)()) noexcept {
  register_protocol(define());
  return true;
}

}  // namespace beegees
