#pragma once

#include "checker/nodes/properties.hpp"

namespace beegees::nodes {

/// One of the program's own properties, in one run. Once it is violated it sees no more. If it
/// throws, dies or hangs, that comes out as a `Death` that names it.
class OwnProperty final : private Judge {
 public:
  OwnProperty(Property property, const Cluster& cluster);

  /// Tells it the facts of the run's step number `index`. The run has got to view `highest`.
  void observe(const Step& step, const facts::Step& where, std::size_t index, View highest);

  Property property() const { return property_; }
  const Ruling& ruling() const { return ruling_; }

 private:
  void tell(const detail::Fact& fact);
  void reach() override;
  const Committee& committee() const override { return committee_; }
  void rule(bool condition, std::string_view message, std::span<const Value> details) override;

  Property property_;
  const Cluster& cluster_;
  Committee committee_ = cluster_.committee();
  detail::Observer observer_;
  ReplicaSet started_;
  View highest_ = 0;
  Ruling ruling_;
};

}  // namespace beegees::nodes
