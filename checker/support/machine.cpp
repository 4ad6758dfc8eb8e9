#include "checker/support/machine.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

namespace beegees {
namespace {

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

/// The figure in a line such as "MemAvailable: 123 kB".
std::optional<std::size_t> labelled_size(const std::filesystem::path& file,
                                         std::string_view label) {
  std::ifstream in(file);
  for (std::string word; in >> word;) {
    if (std::size_t kibibytes = 0; word == label && in >> kibibytes) return kibibytes << 10;
  }
  return std::nullopt;
}

// A container may see its own group at the mount point, under a name that is not there, so every
// ancestor is tried. A group with no limit says "max".
std::size_t least_limit(const std::filesystem::path& mount, std::filesystem::path group,
                        std::string_view file) {
  std::size_t least = unlimited;
  for (group = group.relative_path();; group = group.parent_path()) {
    if (std::size_t limit = 0; std::ifstream(mount / group / file) >> limit) {
      least = std::min(least, limit);
    }
    if (group.empty()) return least;
  }
}

std::size_t control_group_limit(const std::filesystem::path& root) {
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  std::size_t least = unlimited;
  std::ifstream in(root / "proc/self/cgroup");
  for (std::string id, controllers, group;
       getline(in, id, ':') && getline(in, controllers, ':') && getline(in, group);) {
    if (controllers.empty()) {
      least = std::min(least, least_limit(mount, group, "memory.max"));
    } else if (controllers.find("memory") != std::string::npos) {
      least = std::min(least, least_limit(mount / "memory", group, "memory.limit_in_bytes"));
    }
  }
  return least;
}

}  // namespace

std::size_t resident_memory() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * page_size();
}

std::size_t peak_resident_memory() {
  return labelled_size("/proc/self/status", "VmHWM:").value_or(0);
}

std::size_t available_memory(const std::filesystem::path& root) {
  const std::size_t installed = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_size();
  return std::min(labelled_size(root / "proc/meminfo", "MemAvailable:").value_or(installed),
                  control_group_limit(root));
}

}  // namespace beegees
