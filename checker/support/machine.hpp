#pragma once

// What Linux says about memory. All figures are in bytes.

#include <filesystem>

namespace beegees {

std::size_t resident_memory();
std::size_t peak_resident_memory();

/// What this process could use: the machine's available memory, or less if a control group above
/// it has a limit, as in a container or a Slurm job. `root` holds proc/ and sys/.
std::size_t available_memory(const std::filesystem::path& root = "/");

}  // namespace beegees
