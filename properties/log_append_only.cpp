#include "properties/parts/grows.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct LogAppendOnly : parts::Grows<LogAppendOnly, Committed> {
  static constexpr auto name = "log-append-only";
  static constexpr auto summary = "Each block that a replica commits is a child of its last one";

  static bool follows(const Block& next, const Block& last) { return next.parent() == last; }
};

BEEGEES_BUILT_IN_PROPERTY(LogAppendOnly);

}  // namespace
}  // namespace beegees
