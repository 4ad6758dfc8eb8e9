#include "checker/support/machine.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

#include <fmt/format.h>

namespace beegees {
namespace {

/// A group, and the folder at which it and those below it can be seen.
struct GroupMount {
  std::filesystem::path group;
  std::filesystem::path folder;
};

bool comma_list_has(std::string_view list, std::string_view word) {
  return fmt::format(",{},", list).find(fmt::format(",{},", word)) != std::string::npos;
}

/// Of version 2, if `controller` is empty. A container often mounts only its own group.
std::vector<GroupMount> mounts_of(std::string_view controller, const std::filesystem::path& root) {
  std::vector<GroupMount> mounts;
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; getline(table, line);) {
    // 37 36 0:33 GROUP FOLDER rw,relatime - TYPE cgroup OPTIONS
    std::istringstream fields(line);
    std::string skipped;
    std::string group;
    std::string folder;
    fields >> skipped >> skipped >> skipped >> group >> folder;
    while (fields && skipped != "-") fields >> skipped;
    std::string type;
    std::string options;
    fields >> type >> skipped >> options;
    if (controller.empty() ? type == "cgroup2"
                           : type == "cgroup" && comma_list_has(options, controller)) {
      mounts.push_back({group, root / std::filesystem::path(folder).relative_path()});
    }
  }
  if (mounts.empty()) mounts.push_back({"/", root / "sys/fs/cgroup" / controller});
  return mounts;
}

/// The folders of the control groups whose limits bind this process: its own group and each one
/// above it, in version 2 and in the version 1 hierarchy of `controller`. Some may not exist.
std::vector<std::filesystem::path> control_groups(std::string_view controller,
                                                  const std::filesystem::path& root) {
  std::vector<std::filesystem::path> folders;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string id, controllers, group; getline(memberships, id, ':') &&
                                           getline(memberships, controllers, ':') &&
                                           getline(memberships, group);) {
    if (!controllers.empty() && !comma_list_has(controllers, controller)) continue;
    for (const GroupMount& mount : mounts_of(controllers.empty() ? "" : controller, root)) {
      const auto below = std::filesystem::path(group).lexically_relative(mount.group);
      folders.push_back(mount.folder);
      // A container's group may be mounted under another name than the process knows it by.
      if (below.empty() || *below.begin() == "..") continue;
      for (const std::filesystem::path& name : below) folders.push_back(folders.back() / name);
    }
  }
  return folders;
}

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

// A group with no limit says "max".
std::size_t memory_limit(const std::filesystem::path& root) {
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const std::filesystem::path& group : control_groups("memory", root)) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      if (std::size_t limit = 0; std::ifstream(group / file) >> limit)
        least = std::min(least, limit);
    }
  }
  return least;
}

// A group with no quota says "max" in version 2, and -1 in version 1.
std::optional<std::size_t> quota_of(const std::filesystem::path& group) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<std::size_t>((quota - 1) / period + 1);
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
                  memory_limit(root));
}

std::size_t within_cpu_quota(std::size_t cores, const std::filesystem::path& root) {
  for (const std::filesystem::path& group : control_groups("cpu", root)) {
    cores = std::min(cores, quota_of(group).value_or(cores));
  }
  return cores;
}

std::string size_in_words(std::size_t bytes) {
  if (bytes < 1024) return fmt::format("{} byte{}", bytes, bytes == 1 ? "" : "s");
  constexpr std::array units{"KiB", "MiB", "GiB", "TiB"};
  double size = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit) size /= 1024;
  return fmt::format("{:.{}f} {}", size, size < 10 ? 1 : 0, units[unit]);
}

}  // namespace beegees
