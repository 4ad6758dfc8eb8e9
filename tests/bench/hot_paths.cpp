// What a search spends its time on: `step`, keying a state, and inserting the key.

#include <benchmark/benchmark.h>

#include "checker/audit/audit.hpp"
#include "checker/engines/views/abstraction/abstract_state.hpp"
#include "checker/engines/views/successor_generator.hpp"
#include "checker/model/catalog.hpp"
#include "checker/search/store/key_store.hpp"
#include "core/beegees/replica.hpp"

namespace beegees {
namespace {

/// Replica 0, which leads every view, after its votes in views 1 and 2.
struct SteadyState {
  explicit SteadyState(const benchmark::State& run)
      : config{.replicas = static_cast<std::size_t>(run.range(0)), .leaders = {0}} {
    for (int view = 1; view <= 2; ++view) {
      state = replica.step(config, state, Proposal{next_block()}).state;
    }
  }

  Block next_block() const {
    const Block& parent = state.latest;
    const BlockContent content{parent.view() + 1, 0, parent, {parent, quorum}};
    return {content, replica.validate(config, content)};
  }

  /// Times the steps, and one copy of the state.
  void measure(benchmark::State& run, const std::vector<Event>& events) const {
    for ([[maybe_unused]] const auto iteration : run) {
      Transition<bg::State> next{state};
      for (const Event& event : events) next = replica.step(config, std::move(next.state), event);
      benchmark::DoNotOptimize(next);
    }
    run.SetItemsProcessed(run.iterations() * std::ssize(events));
  }

  bg::Replica replica;
  Config config;
  ReplicaSet quorum = ReplicaSet::range(0, config.quorum());
  bg::State state = bg::Replica::initial(0);
};

void step_vote_and_commit(benchmark::State& run) {
  const SteadyState steady(run);
  steady.measure(run, {Proposal{steady.next_block()}});
}

void step_collect_votes_and_propose(benchmark::State& run) {
  const SteadyState steady(run);
  std::vector<Event> votes;
  for (const ReplicaId voter : steady.quorum) votes.emplace_back(Vote{voter, steady.state.latest});
  steady.measure(run, votes);
}

void step_collect_new_views_and_propose(benchmark::State& run) {
  const SteadyState steady(run);
  std::vector<Event> new_views;
  for (const ReplicaId sender : steady.quorum) {
    new_views.emplace_back(NewView{{3, sender, steady.state.latest}, steady.state.carried_votes()});
  }
  steady.measure(run, new_views);
}

/// An even sample of the states that follow `sources` by one view.
std::vector<Snapshot> sample_successors(const Scope& scope, const std::vector<Snapshot>& sources) {
  constexpr std::size_t per_source = 6;
  const StopSignal never;
  std::vector<Snapshot> sample;
  for (const Snapshot& source : sources) {
    SuccessorGenerator generator(scope, {&source, 1}, Purpose::store, never);
    Expansion expansion;
    generator.evaluate(expansion);
    const auto& successors = expansion.successors;
    for (std::size_t i = 0; i < successors.size(); i += successors.size() / per_source + 1) {
      sample.push_back(generator.delivery_at(successors[i].choice).successor());
    }
  }
  return sample;
}

void key_a_state_of_view_3(benchmark::State& run) {
  constexpr View views = 3;
  const Model model = make_model("beegees");
  const Scope scope(model, {}, audit(model, min_replicas).assumptions, {});
  std::vector<Snapshot> states{Snapshot::initial(scope, scope.placements.front())};
  for (View view = 1; view <= views; ++view) states = sample_successors(scope, states);
  const std::vector<std::uint8_t> roles(states.front().replicas.size());

  for ([[maybe_unused]] const auto iteration : run) {
    for (const Snapshot& state : states) {
      AbstractState abstract;
      forget_past::abstract(ViewEnd::of(scope, state), roles, abstract);
      benchmark::DoNotOptimize(canonical_key(abstract, {}));
    }
  }
  run.SetItemsProcessed(run.iterations() * std::ssize(states));
}

/// Into an empty store, each key twice.
void insert_keys(benchmark::State& run) {
  std::vector<search::Candidate> candidates;
  const auto count = static_cast<std::uint64_t>(run.range(0));
  candidates.reserve(2 * count);
  for (std::uint64_t i = 0; i < 2 * count; ++i) candidates.push_back({digest_of(i % count), i});

  for ([[maybe_unused]] const auto iteration : run) {
    search::KeyStore store;
    search::CandidateBuffer buffer(store);
    for (const search::Candidate& candidate : candidates) buffer.add(candidate);
    buffer.flush();
    for (std::size_t shard = 0; shard < search::shard_count; ++shard) store.admit_new_states(shard);
    if (store.stored() != count) run.SkipWithError("the store lost or doubled a key");
  }
  run.SetItemsProcessed(run.iterations() * std::ssize(candidates));
}

BENCHMARK(step_vote_and_commit)->ArgName("n")->Arg(4)->Arg(100);
BENCHMARK(step_collect_votes_and_propose)->ArgName("n")->Arg(4)->Arg(100);
BENCHMARK(step_collect_new_views_and_propose)->ArgName("n")->Arg(4)->Arg(100);
BENCHMARK(key_a_state_of_view_3);
BENCHMARK(insert_keys)->ArgName("keys")->Arg(100'000)->Arg(4'000'000);

}  // namespace
}  // namespace beegees
