// The only file that knows MPI. It is a plug-in, so the program runs where MPI is not installed.
// MPI's default error handler ends the whole job, which is what a lost rank should do.

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <stdexcept>
#include <thread>

#include "checker/search/mpi/cluster.hpp"

namespace beegees::search {
namespace {

// `MPI_Waitall` spins, which takes a core from any rank that is still working on this machine.
void wait_for(std::vector<MPI_Request>& requests) {
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0;;) {
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) return;
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited > std::chrono::milliseconds(1))
      std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

/// MPI counts bytes in an `int`, so a long message goes in pieces.
template <class Start>
void start_pieces(Bytes& message, int peer, Start start, std::vector<MPI_Request>& requests) {
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t offset = 0; offset < message.size(); offset += piece) {
    start(message.data() + offset, static_cast<int>(std::min(piece, message.size() - offset)),
          MPI_BYTE, peer, 0, MPI_COMM_WORLD, &requests.emplace_back());
  }
}

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
      throw std::runtime_error(
          "this MPI library allows no threads (MPI_THREAD_SINGLE), and a search needs "
          "MPI_THREAD_FUNNELED; use an MPI that is built for threads");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_here_);
    MPI_Comm_free(&machine);
  }

  // A rank that fails alone must not wait for the others. Leaving without this call ends the job.
  ~MpiCluster() override {
    if (std::uncaught_exceptions() == 0) MPI_Finalize();
  }

  std::size_t rank() const override { return static_cast<std::size_t>(rank_); }
  std::size_t size() const override { return static_cast<std::size_t>(size_); }
  std::size_t ranks_here() const override { return static_cast<std::size_t>(ranks_here_); }

  PerRank exchange(PerRank outgoing) override {
    std::vector<std::uint64_t> sizes_out(size());
    std::vector<std::uint64_t> sizes_in(size());
    std::ranges::transform(outgoing, sizes_out.begin(), &Bytes::size);
    std::vector<MPI_Request> requests(1);
    MPI_Ialltoall(sizes_out.data(), 1, MPI_UINT64_T, sizes_in.data(), 1, MPI_UINT64_T,
                  MPI_COMM_WORLD, requests.data());
    wait_for(requests);

    PerRank incoming(size());
    incoming[rank()] = std::move(outgoing[rank()]);
    for (std::size_t peer = 0; peer < size(); ++peer) {
      if (peer == rank()) continue;
      incoming[peer].resize(sizes_in[peer]);
      start_pieces(incoming[peer], static_cast<int>(peer), MPI_Irecv, requests);
      start_pieces(outgoing[peer], static_cast<int>(peer), MPI_Isend, requests);
    }
    wait_for(requests);
    return incoming;
  }

 private:
  int rank_ = 0;
  int size_ = 1;
  int ranks_here_ = 1;
};

}  // namespace
}  // namespace beegees::search

beegees::search::Cluster* beegees_join_mpi_1() { return new beegees::search::MpiCluster; }
