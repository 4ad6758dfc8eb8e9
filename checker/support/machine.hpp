#pragma once

// What Linux says about memory, in bytes, and about processors.

#include <filesystem>

namespace beegees {

std::size_t resident_memory();
std::size_t peak_resident_memory();
/// "512 bytes", "512 KiB", "1.5 GiB".
std::string size_in_words(std::size_t bytes);

/// What this process could use: the machine's available memory, or less if a control group above
/// it has a limit, as in a container or a Slurm job. `root` holds proc/ and sys/.
std::size_t available_memory(const std::filesystem::path& root = "/");

/// `cores`, or fewer if a control group above this process has a CPU quota, as under
/// `docker run --cpus`. A part of a core counts as a whole one.
std::size_t within_cpu_quota(std::size_t cores, const std::filesystem::path& root = "/");

}  // namespace beegees
