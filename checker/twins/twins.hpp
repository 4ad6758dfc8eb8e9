#pragma once

#include "checker/model.hpp"
#include "checker/world/run.hpp"
#include "traces/twins/twins_file.hpp"

namespace beegees::twins {

/// Plays `file.scenarios[index]`, up to its last round or `until`. The result is an ordinary run:
/// a twinned replica is Byzantine in it, and does whatever its two honest copies did.
Run run_of(const Model& model, const File& file, std::size_t index,
           std::optional<View> until = std::nullopt);

}  // namespace beegees::twins
