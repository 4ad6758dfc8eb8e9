#pragma once

#include "traces/twins/twins_file.hpp"

namespace beegees::twins {

// Each reads one entry of "scenarios", for a file whose header has been read.
Scenario read_simulator_scenario(const File& file, const json::Value& value);
Scenario read_relab_scenario(const File& file, const json::Value& value);

}  // namespace beegees::twins
