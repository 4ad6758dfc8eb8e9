#pragma once

// What an engine gives the search. States are never serialized: one is named by the choices that
// lead to it, and rebuilt from them when its turn comes.

#include <atomic>
#include <memory>
#include <span>

#include "checker/support/cut_short.hpp"
#include "checker/support/invariant.hpp"
#include "properties/judge.hpp"
#include "properties/run.hpp"

namespace beegees {

/// A position among the ways to go on from a state, which an engine lists in a fixed order.
using Choice = std::uint32_t;
/// The choices from the start. In the `views` engine there is one per view.
using Path = std::span<const Choice>;

/// What the successors of a state are wanted for. Each purpose numbers the choices in its own way.
enum class Purpose {
  store,  ///< They will be expanded in turn, so they need keys.
  judge,  ///< They are at the bound, so only the scores are needed.
};

struct Successor {
  /// Two states with one key have the same scores and the same successor keys, in any number of
  /// steps, although their choices may be numbered differently.
  Digest key{};
  Choice choice = 0;
  std::uint64_t reached = 0;  ///< A bit for each property that called `Judge::reach` on the way.
  bool after_gst = false;     ///< The step is after GST.
  bool guaranteed = false;    ///< The step is a view after GST whose leader is honest.
};

/// The steps out of one state.
struct Expansion {
  /// Of the state itself, as it was rebuilt. The start has none.
  Digest key{};
  /// By ascending choice; a key may repeat. Empty for `Purpose::judge`.
  std::vector<Successor> successors{};
  /// By property: the tests in all the steps, and whether any reaches it.
  std::vector<Score> scores{};
  /// By property: the first choice that violates it.
  std::vector<std::optional<Choice>> violated_by{};
  std::uint64_t transitions = 0;

  void clear(std::size_t properties) {
    successors.clear();
    scores.assign(properties, {});
    violated_by.assign(properties, {});
    transitions = 0;
  }
};

/// One thread's access to a state space. It keeps the states along the last path, so paths are
/// cheapest in lexicographic order. Its answers do not depend on what it was asked before.
class Explorer {
 public:
  virtual ~Explorer() = default;

  /// Overwrites `out` with what follows the state at `path`, whose choices were all made for
  /// `Purpose::store`. If `stop` turns true it returns early, and `out` is meaningless.
  virtual void expand(Path path, Purpose purpose, const std::atomic<bool>& stop,
                      Expansion& out) = 0;

  /// The run along `path`, whose last choice was made for `last`. The actions of a prefix of the
  /// path are a prefix of the run's.
  virtual Run run_along(Path path, Purpose last) = 0;
};

/// A model within bounds. Under a bound of V views, the keys and choices of the paths of length
/// V - `horizon()` and more may stand for no more than the views that are left can use; then those
/// keys equal none of another length. Shorter paths do not depend on the bound.
class StateSpace {
 public:
  virtual ~StateSpace() = default;

  virtual std::size_t horizon() const { return 1; }
  /// The space must outlive the explorer.
  virtual std::unique_ptr<Explorer> explorer() const = 0;
};

}  // namespace beegees
