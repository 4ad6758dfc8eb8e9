#pragma once

#include "checker/nodes/world.hpp"
#include "checker/support/digest_map.hpp"

namespace beegees::nodes {

/// How near a run is to a fork: how far two conflicting branches have got. A certificate counts
/// whether or not anyone has put it together. It only steers the search.
struct Nearness {
  enum class Support : std::uint8_t { none, vote, certificate };

  /// What the weaker branch has got since the view of the stronger one's last certificate.
  Support late = Support::none;
  Support weaker = Support::none;  ///< What it has got in all.
  bool is_committed = false;       ///< Whether an honest replica has committed on either.
  std::uint8_t certificates = 0;   ///< Of the stronger branch.

  auto operator<=>(const Nearness&) const = default;
  void hash(Hasher& hasher) const { hasher.add(late, weaker, is_committed, certificates); }
};

/// Works that out from the blocks that instances report, and the marks that name them.
class NearnessMeter {
 public:
  explicit NearnessMeter(const World& world) : world_(world) {}

  void observe_last_step();
  const Nearness& nearness() const { return nearness_; }

 private:
  /// What honest replicas have signed for a block, or for a branch. A view of 0 means nothing.
  struct Votes {
    unsigned certificates = 0;
    View last_certified = 0;
    View last_voted = 0;

    auto operator<=>(const Votes&) const = default;
  };

  struct Block {
    std::size_t parent = 0;
    std::uint64_t height = 0;
    Votes votes{};
  };

  void add(const Propose& proposal);
  /// Returns whether it is news.
  bool take_vote(const Value& mark, View view);
  std::optional<Nearness> nearness_above(const Block& fork, const Votes& stronger,
                                         const Votes& weaker) const;
  void measure();

  const World& world_;
  std::vector<Block> blocks_{Block{}};  ///< Genesis is first, and a parent comes before its child.
  std::unordered_map<std::string, std::size_t> places_;
  DigestSet certified_;
  Nearness nearness_;
};

}  // namespace beegees::nodes
