#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <variant>

#include "core/block.hpp"
#include "properties/score.hpp"

namespace beegees {

using BlockNamer = std::function<std::string(const Block&)>;

/// Takes a property's rulings. In a message, each `{}` stands for the next detail, which is a block
/// or a number.
class Judge {
 public:
  /// The sizes that hold throughout a run.
  struct Sizes {
    std::size_t replicas;
    std::size_t tolerated_faults;
    std::size_t quorum;
  };

  Judge(Score& score, View view, const BlockNamer& namer, const Sizes& sizes = smallest)
      : score_(score), view_(view), namer_(namer), sizes_(sizes) {}

  /// n, faulty replicas included.
  std::size_t replicas() const { return sizes_.replicas; }
  /// f, the most faulty replicas that the protocol is meant to bear.
  std::size_t tolerated_faults() const { return sizes_.tolerated_faults; }
  /// How many signatures the protocol takes for a quorum.
  std::size_t quorum() const { return sizes_.quorum; }

  /// Puts the property to the test. Call it only where `condition` could have been false.
  template <class... Details>
  void expect(bool condition, std::string_view message, const Details&... details) {
    ++score_.tests;
    if (!condition) violate(message, {detail_of(details)...});
  }

  /// For a witness: the run got there. For a recurrence: it happened again.
  void reach() {
    ++score_.tests;
    if (!score_.reached) score_.view = view_;
    score_.reached = true;
  }

  bool found_violation() const { return *found_violation_; }

 private:
  static constexpr Sizes smallest{4, 1, 3};

  using Detail = std::variant<const Block*, std::uint64_t>;
  static Detail detail_of(const Block& block) { return &block; }
  static Detail detail_of(std::integral auto number) { return static_cast<std::uint64_t>(number); }

  void violate(std::string_view message, std::initializer_list<Detail> details);

  Score& score_;
  View view_;
  const BlockNamer& namer_;
  Sizes sizes_;
  bool has_found_violation_ = false;
  // A handler may take its judge by value. The copy then reports to the original.
  bool* found_violation_ = &has_found_violation_;
};

}  // namespace beegees
