#pragma once

#include "checker/search/explore.hpp"

namespace beegees::search {

/// A state space over numbers, which starts at 0.
struct ToySpace : StateSpace {
  struct Step {
    std::uint64_t to = 0;
    std::uint64_t violates = 0;  ///< One bit per property.
    std::uint64_t reaches = 0;
    bool after_gst = false;
    bool guaranteed = false;
  };

  std::size_t properties = 1;
  std::function<std::vector<Step>(std::uint64_t state)> steps;
  /// States with one class have one key.
  std::function<std::uint64_t(std::uint64_t)> class_of = [](std::uint64_t state) { return state; };

  std::uint64_t state_at(Path path) const {
    std::uint64_t state = 0;
    for (const Choice choice : path) state = steps(state).at(choice).to;
    return state;
  }

  Digest key_of(std::uint64_t state) const { return digest_of(class_of(state)); }

  void expand(std::uint64_t state, Purpose purpose, Expansion& out) const {
    out.clear(properties);
    out.key = key_of(state);
    Choice choice = 0;
    for (const Step& step : steps(state)) {
      for (std::size_t i = 0; i < properties; ++i) {
        ++out.scores[i].tests;
        if ((step.violates >> i & 1) != 0 && !out.violated_by[i]) out.violated_by[i] = choice;
        if ((step.reaches >> i & 1) != 0) out.scores[i].reached = true;
      }
      if (purpose == Purpose::store) {
        out.successors.push_back(
            {key_of(step.to), choice, step.reaches, step.after_gst, step.guaranteed});
      }
      out.transitions = ++choice;
    }
  }

  std::unique_ptr<Explorer> explorer() const override {
    struct ToyExplorer : Explorer {
      explicit ToyExplorer(const ToySpace& toy) : space(toy) {}
      void expand(Path path, Purpose purpose, const std::atomic<bool>& /*stop*/,
                  Expansion& out) override {
        space.expand(space.state_at(path), purpose, out);
      }
      Run run_along(Path /*path*/, Purpose /*last*/) override { return {}; }
      const ToySpace& space;
    };
    return std::make_unique<ToyExplorer>(*this);
  }
};

/// Six scrambled steps from each of `size` states, so that keys repeat within and across levels.
/// A step into `traps[i]` violates property i.
inline ToySpace tangle(std::uint64_t size, std::vector<std::uint64_t> traps = {0}) {
  ToySpace space;
  space.properties = traps.size();
  space.steps = [size, traps = std::move(traps)](std::uint64_t state) {
    std::vector<ToySpace::Step> steps(6);
    for (std::uint64_t i = 0; i < steps.size(); ++i) {
      steps[i].to = 1 + ((state * 6 + i + 1) * 0x9e3779b97f4a7c15 >> 20) % size;
      steps[i].after_gst = i == 0;
      for (std::size_t trap = 0; trap < traps.size(); ++trap) {
        if (steps[i].to == traps[trap]) steps[i].violates |= std::uint64_t{1} << trap;
      }
    }
    return steps;
  };
  return space;
}

inline constexpr std::size_t ample_memory = std::size_t{1} << 40;

inline Exploration explore_toy(const ToySpace& space, SearchOptions options = {}) {
  options.properties = space.properties;
  Budget budget(ample_memory);
  return explore(space, options, budget);
}

}  // namespace beegees::search
