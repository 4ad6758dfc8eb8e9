// Preloaded, it makes any MPI library one that allows as little as the standard lets it: calls from
// the first thread alone, and no fork. With NO_THREADS set, it allows no other threads at all.
// Like some real ones, it also takes the signal of a fault for itself.

#include <mpi.h>
#include <pthread.h>

#include <csignal>
#include <cstdlib>

int MPI_Init_thread(int* argc, char*** argv, int /*required*/, int* provided) {
  const int level = std::getenv("NO_THREADS") != nullptr ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED;
  const int result = PMPI_Init_thread(argc, argv, level, provided);
  pthread_atfork(std::abort, nullptr, nullptr);
  std::signal(SIGSEGV, SIG_DFL);
  return result;
}

// Every exchange ends with this call.
int MPI_Testall(int count, MPI_Request* requests, int* done, MPI_Status* statuses) {
  int is_first_thread = 0;
  PMPI_Is_thread_main(&is_first_thread);
  if (is_first_thread == 0) std::abort();
  return PMPI_Testall(count, requests, done, statuses);
}
