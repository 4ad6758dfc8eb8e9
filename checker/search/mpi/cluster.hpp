#pragma once

#include <memory>

#include "checker/search/store/encoding.hpp"

namespace beegees::search {

/// One message for each rank, or one from each.
using PerRank = std::vector<Bytes>;

/// The processes that share a search. This base class is a cluster of one.
class Cluster {
 public:
  virtual ~Cluster() = default;

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  /// How many ranks share this machine, this one included.
  virtual std::size_t ranks_here() const { return 1; }

  /// Every rank calls it. Each gives a message for each rank, itself included, and gets one from
  /// each. Only the thread that has joined the cluster may call it.
  virtual PerRank exchange(PerRank outgoing) { return outgoing; }

  /// Gives every rank what each one said. Every rank calls it, like all that follow.
  PerRank gather(const Bytes& message) { return exchange(PerRank(size(), message)); }

  /// The same for a value.
  template <Raw T>
  std::vector<T> collect(const T& value) {
    Bytes message;
    put_raw(message, value);
    std::vector<T> values;
    for (const Bytes& answer : gather(message)) values.push_back(Reader(answer).raw<T>());
    return values;
  }

  template <Raw T>
  T sum(const T& value) {
    T total{};
    for (const T& part : collect(value)) total += part;
    return total;
  }

  bool on_any_rank(bool condition) { return sum(condition ? 1 : 0) > 0; }

  /// If `work` throws an `Error` on one rank, all throw it, so none is left waiting for another.
  template <class Error, class Work>
  void jointly(const Work& work) {
    Bytes failure;
    try {
      work();
    } catch (const Error& error) {
      failure = error.what();
    }
    for (const Bytes& message : gather(failure)) {
      if (!message.empty()) throw Error(message.c_str());
    }
  }
};

/// Whether `mpirun` or `srun` has started this process as one of several.
bool has_other_ranks();

/// If it has, loads the MPI plug-in and joins them, and the process must not fork after that.
/// Otherwise it is a cluster of one, and no MPI library is touched. Call it once at most.
/// Throws `InputError` if the plug-in is needed and missing, if MPI does not allow threads, or if
/// it joins fewer ranks than were started.
std::unique_ptr<Cluster> join_cluster();

}  // namespace beegees::search

/// The plug-in's entry point. The number rises whenever the virtual functions of `Cluster` change.
/// Throws `std::runtime_error` if this MPI cannot be used.
extern "C" beegees::search::Cluster* beegees_join_mpi_1();
