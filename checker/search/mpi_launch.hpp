#pragma once

#include <memory>

#include "checker/search/cluster.hpp"

namespace beegees::search {

/// If `mpirun` or `srun` started this process as one of several, loads the MPI plug-in and joins
/// them. Otherwise it is a cluster of one, and no MPI library is touched. Call it once at most.
/// Throws `InputError` if the plug-in is needed and missing.
std::unique_ptr<Cluster> join_cluster();

}  // namespace beegees::search

/// The plug-in's entry point. The number rises whenever `Cluster` changes.
extern "C" beegees::search::Cluster* beegees_join_mpi_1();
