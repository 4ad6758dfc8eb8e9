#pragma once

#include "checker/search/pages.hpp"

namespace beegees::search {

/// One message for each rank, or one from each.
using Mail = std::vector<Bytes>;

/// The processes that share a search. This base class is a cluster of one.
class Cluster {
 public:
  virtual ~Cluster() = default;

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  /// How many ranks share this machine, this one included.
  virtual std::size_t ranks_here() const { return 1; }

  /// Every rank calls it. Each gives a message for each rank, itself included, and gets one from
  /// each. It is called from one thread at a time.
  virtual Mail exchange(Mail outgoing) { return outgoing; }

  /// Gives every rank what each one said.
  Mail gather(const Bytes& message) { return exchange(Mail(size(), message)); }

  /// Every rank calls it. If `work` throws an `Error` on one rank, all of them throw it, so none is
  /// left waiting for another.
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

}  // namespace beegees::search
