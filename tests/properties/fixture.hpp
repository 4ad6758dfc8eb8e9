#pragma once

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "properties/property.hpp"

namespace beegees {

/// Tells one registered property the facts of a run that is made up by hand.
class PropertyTest : public testing::Test {
 protected:
  void watch(std::string_view name, const Traits& traits = {}) {
    const auto& properties = registered_properties();
    const auto found = std::ranges::find(properties, name, &Property::name);
    if (found == properties.end()) throw std::logic_error("no such property");
    watch(**found, traits);
  }
  void watch(const Property& property, const Traits& traits = {}) {
    property_ = &property;
    state_.emplace(property_->initial(traits));
    score = {};
  }

  Block block(std::string name, View view, const Block& parent, const Block& certified,
              const std::vector<Block>& reported = {}, std::optional<Flaw> flaw = {}) {
    BlockContent content{view, 0, parent, {certified}, {names_.size()}, {}};
    for (const Block& other : reported) content.new_views.push_back({view, 0, other});
    Block made(std::move(content), flaw);
    names_[made.digest()] = std::move(name);
    return made;
  }
  /// A block of the next view, whose QC certifies `parent`.
  Block child(std::string name, const Block& parent) {
    return block(std::move(name), parent.view() + 1, parent, parent);
  }
  Block invalid_block(View view) {
    return block("invalid", view, genesis, genesis, {}, Flaw{Flaw::Part::qc, "it is a test"});
  }

  template <class Fact>
  void tell(const Fact& fact) {
    const auto observer = property_->observer<Fact>();
    if (observer == nullptr || score.violated) return;
    const BlockNamer namer = [&](const Block& named) { return names_.at(named.digest()); };
    Judge judge(score, 1, namer);
    observer(*state_, fact, judge);
  }
  void honest_proposal(const Block& made) { tell(Proposed{made, true, true}); }
  void byzantine_proposal(const Block& made) { tell(Proposed{made, false, true}); }
  /// An honest replica accepts a block whose QC certifies `certified`.
  void certify(const Block& certified) { tell(Voted{0, child("carrier", certified)}); }
  void commit(const Block& committed, const ReplicaSet& replicas) {
    for (const ReplicaId replica : replicas) tell(Committed{replica, committed, committed});
  }
  void end_honest_view(View view, Stall stall = Stall::none) {
    tell(ViewEnded{view, true, stall, honest});
  }
  void end_faulty_view(View view) { tell(ViewEnded{view, false, Stall::none, honest}); }

  /// "holds", "vacuous", or the explanation of the violation.
  std::string verdict() const {
    if (score.violated) return score.explanation;
    return score.tests == 0 ? "vacuous" : "holds";
  }

  /// A search merges two states whose properties have written the same.
  Digest memory() const {
    Memory written;
    property_->remember(*state_, written);
    Digest sum = digest_of(written.numbers());
    for (const auto& mark : written.marks()) sum += digest_of(mark.tag, *mark.block, mark.replica);
    return sum;
  }
  /// Whether the memory differs from all that it was at earlier calls.
  bool memory_is_new() { return memories_.insert(memory()).second; }

 private:
  const Property* property_ = nullptr;
  std::optional<PropertyState> state_;
  std::map<Digest, std::string> names_{{Digest{}, "genesis"}};
  std::set<Digest> memories_;

 protected:
  const ReplicaSet honest{0, 1, 2};
  Score score;
  // Two branches from genesis.
  const Block genesis{};
  const Block a1 = child("A1", genesis);
  const Block a2 = child("A2", a1);
  const Block a3 = child("A3", a2);
  const Block b1 = child("B1", genesis);
  const Block b2 = child("B2", b1);
};

}  // namespace beegees
