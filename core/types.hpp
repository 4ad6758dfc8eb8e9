#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <boost/container/small_vector.hpp>

namespace beegees {

/// Views count from 1. Genesis has view 0.
using View = std::uint32_t;

/// Replicas count from 0.
using ReplicaId = std::uint32_t;

using RequestId = std::uint64_t;
using Batch = std::vector<RequestId>;

inline constexpr std::size_t min_replicas = 4;
inline constexpr std::size_t max_replicas = 256;

/// A vector that holds its first few elements in place, so small clusters do not allocate.
template <class T, std::size_t InPlace = 4>
using SmallVector = boost::container::small_vector<T, InPlace>;

/// Joins lambdas into one visitor for `std::visit`.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace beegees
