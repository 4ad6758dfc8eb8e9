// Algorithm 1: the ranking of blocks.

#include <utility>

#include "rules.hpp"

namespace beegees::bg {

// As the prose has it: by view, then by the view of the block that the QC certifies.
bool outranks(const Block& block, const Block& other) {
  return std::pair(block.view(), block.certified().view()) >
         std::pair(other.view(), other.certified().view());
}

}  // namespace beegees::bg
