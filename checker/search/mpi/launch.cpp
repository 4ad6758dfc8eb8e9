#include "checker/search/mpi/cluster.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <map>

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees::search {
namespace {

/// How many ranks the launcher says that it has started, and the variable in which it does.
struct Launch {
  std::size_t ranks = 1;
  std::string_view variable{};
};

// The first that is set decides: inside a Slurm job, mpirun's count is not that of the step.
Launch announced_launch() {
  std::vector<const char*> variables{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
  if (std::getenv("PMIX_RANK") != nullptr) variables.push_back("SLURM_STEP_NUM_TASKS");
  for (const char* variable : variables) {
    const char* value = std::getenv(variable);
    if (value == nullptr) continue;
    return {static_cast<std::size_t>(std::max(std::strtol(value, nullptr, 10), 1L)), variable};
  }
  return {};
}

/// Beside the program, as in a build folder; where it is installed; or on the loader's path.
std::filesystem::path find_plug_in() {
  constexpr std::string_view name = "libbeegees-mpi.so";
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const auto& path : {folder / name, folder / "../lib/beegees" / name}) {
    if (std::filesystem::exists(path, ignored)) return path;
  }
  return name;
}

/// Puts back the handlers that the program has set. Some MPI libraries replace them as they start,
/// and a death of the rules would then end the job.
class OwnSignalHandlers {
 public:
  OwnSignalHandlers() {
    for (int signal = 1; signal < NSIG; ++signal) {
      struct sigaction action{};
      if (sigaction(signal, nullptr, &action) == 0 && action.sa_handler != SIG_DFL)
        actions_[signal] = action;
    }
  }
  ~OwnSignalHandlers() {
    for (const auto& [signal, action] : actions_) sigaction(signal, &action, nullptr);
  }
  OwnSignalHandlers(const OwnSignalHandlers&) = delete;
  OwnSignalHandlers& operator=(const OwnSignalHandlers&) = delete;

 private:
  std::map<int, struct sigaction> actions_;
};

std::unique_ptr<Cluster> join_through_plug_in() {
  const OwnSignalHandlers kept;
  // Open MPI's own plug-ins look for its symbols in the global scope.
  void* library = dlopen(find_plug_in().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = library != nullptr ? dlsym(library, "beegees_join_mpi_1") : nullptr;
  if (entry == nullptr) {
    throw InputError(
        fmt::format("several ranks need the MPI plug-in, which is built where MPI is installed: {}",
                    dlerror()));
  }
  try {
    return std::unique_ptr<Cluster>(reinterpret_cast<decltype(&beegees_join_mpi_1)>(entry)());
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
}

}  // namespace

bool has_other_ranks() { return announced_launch().ranks > 1; }

std::unique_ptr<Cluster> join_cluster() {
  const Launch launch = announced_launch();
  if (launch.ranks == 1) return std::make_unique<Cluster>();
  std::unique_ptr<Cluster> cluster = join_through_plug_in();
  // Each process would do the whole search, take all the memory, and write the same files.
  if (cluster->size() < launch.ranks) {
    throw InputError(fmt::format(
        "the launcher started {} ranks ({}), but MPI joins only {}; use the mpirun of the MPI "
        "that libbeegees-mpi.so was built with",
        launch.ranks, launch.variable, cluster->size()));
  }
  return cluster;
}

}  // namespace beegees::search
