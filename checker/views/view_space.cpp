#include "checker/views/view_space.hpp"

namespace beegees {

std::unique_ptr<StateSpace> make_view_space(const Model& /*model*/, const Bounds& /*bounds*/,
                                            const Reductions& /*reductions*/) {
  throw std::logic_error("the views engine is not built in yet");
}

}  // namespace beegees
