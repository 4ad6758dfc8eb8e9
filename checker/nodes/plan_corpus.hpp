#pragma once

#include "checker/nodes/coverage.hpp"
#include "checker/nodes/plan.hpp"

namespace beegees::nodes {

/// The plans that later runs build on. There is a corpus for each nearness to a fork, and one for
/// altered mail that was accepted, so that the few states of either kind get their share of runs.
class PlanCorpus {
 public:
  static constexpr std::size_t longest_prefix = 24;

  explicit PlanCorpus(std::optional<std::size_t> max_bytes) : max_bytes_(max_bytes) {}

  /// The first `length` episodes of `plan` lead to `keys`.
  void record(const Coverage::Keys& keys, const Plan& plan, std::size_t length, bool is_visit) {
    Corpus<Plan>& states =
        keys.nearness == Nearness{}
            ? far_
            : near_.try_emplace(keys.nearness, corpus_for(1 << 11)).first->second;
    for (const CoverageKey key : keys.states) states.record(key, plan, length, is_visit);
    for (const CoverageKey key : keys.alterations) altered_.record(key, plan, length, is_visit);
  }

  /// Null if there is none yet.
  const Plan* pick(Random& random) const {
    if (!near_.empty() && random.flip(Chance::half))
      return random.pick(near_).second.pick_rare(random);
    return (altered_.states() > 0 && random.flip(Chance::half) ? altered_ : far_).pick_rare(random);
  }

  std::size_t states() const {
    std::size_t count = far_.states() + altered_.states();
    for (const auto& [nearness, corpus] : near_) count += corpus.states();
    return count;
  }

 private:
  Corpus<Plan> corpus_for(std::size_t capacity) const {
    constexpr std::size_t most_corpora = 32;
    return {capacity, longest_prefix * sizeof(std::uint64_t),
            max_bytes_ ? std::optional(*max_bytes_ / most_corpora) : std::nullopt};
  }

  std::optional<std::size_t> max_bytes_;
  Corpus<Plan> far_ = corpus_for(1 << 14);
  Corpus<Plan> altered_ = corpus_for(1 << 14);
  std::map<Nearness, Corpus<Plan>> near_;
};

}  // namespace beegees::nodes
