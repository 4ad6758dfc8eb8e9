#pragma once

#include "checker/replay/replay.hpp"

namespace beegees {

/// A file may come from a program with protocols, mutations or properties of its own. Throws
/// `InputError` if it names one that this program lacks and `options` do not replace. The message
/// gives the flags that run the file all the same.
void require_known_names(const json::Value& root, const Heading& heading,
                         const ReplayOptions& options);

}  // namespace beegees
