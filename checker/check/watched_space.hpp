#pragma once

#include <mutex>

#include "checker/check/job.hpp"

namespace beegees {

/// An engine's space, whose search is cut short if the rules die in it.
class WatchedSpace final : public StateSpace {
 public:
  using Maker = std::function<std::unique_ptr<StateSpace>(const Model&)>;

  WatchedSpace(const CheckJob& job, Maker make) : job_(job), make_(std::move(make)) {}

  std::size_t horizon() const override { return space_->horizon(); }
  std::unique_ptr<Explorer> explorer() const override;

  /// Every rank calls it after the search. Throws `FatalRun` if the rules have died on any.
  void require_survival() const;

 private:
  class WatchedExplorer;

  /// A state in whose expansion the rules have died.
  struct Place {
    std::vector<Choice> path;
    Purpose purpose;
    std::string deed;

    auto operator<=>(const Place&) const = default;
  };

  std::optional<Place> first_on_any_rank() const;
  PropertyResult judge(const Place& place) const;

  const CheckJob& job_;
  Maker make_;
  std::unique_ptr<StateSpace> space_ = make_(job_.model);
  mutable std::mutex mutex_;
  mutable std::optional<Place> first_;
};

}  // namespace beegees
