// `step` is a function of its arguments, and changes none of them.

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <map>
#include <sstream>

#include "core/beegees/variants.hpp"

namespace beegees::bg {
namespace {

/// A block's cached digest would hide a change to its content, so this reads the content again.
Digest fresh_digest(const std::vector<Block>& blocks) {
  Hasher hasher;
  for (const Block& block : blocks) hasher.add(block.content(), block.valid());
  return hasher.finish();
}

/// Four replicas that get each other's messages and their own timers in any order and any number
/// of times, mixed with forged messages.
class RandomRun {
 public:
  RandomRun(const Rules& rules, std::map<std::string, int>& seen) : replica_{rules}, seen_(seen) {
    for (ReplicaId id = 0; id < config_.replicas; ++id) {
      states_.push_back(Replica::initial(id));
      waiting_.emplace_back(id, Start{});
    }
  }

  void play(std::uint32_t choice) {
    const std::uint32_t kind = choice % 16;
    const std::uint32_t pick = choice / 16;
    const ReplicaId anyone = pick % 4;
    const Block block = blocks_[pick / 4 % blocks_.size()];
    const View view = states_[anyone].view;
    if (kind == 0) return step(anyone, Request{pick % 5});
    if (kind == 1) return step(anyone, Vote{pick / 4 % 5, block});
    if (kind == 2) return step(anyone, NewView{{view + pick / 4 % 2, pick / 8 % 5, block}});
    if (kind == 3) return step(anyone, Proposal{forged_on(block, pick)});
    if (kind == 4 || waiting_.empty()) return step(anyone, Timer{Timer::Kind::view, view});

    const auto next = waiting_.begin() + static_cast<std::ptrdiff_t>(pick % waiting_.size());
    const auto [id, event] = *next;
    if (kind != 5) waiting_.erase(next);
    step(id, event);
  }

 private:
  Block forged_on(const Block& parent, std::uint32_t pick) {
    const View view = parent.view() + 1;
    const Certificate qc{parent, ReplicaSet::range(0, 2 + pick / 64 % 2)};
    const BlockContent content{view, config_.leader_of(view), parent, qc, {pick % 5}, {}};
    return blocks_.emplace_back(content, replica_.validate(config_, content));
  }

  void step(ReplicaId id, const Event& event) {
    const State& state = states_[id];
    const State state_before = state;
    const Event event_before = event;  // NOLINT(performance-unnecessary-copy-initialization)
    const Digest before = digest_of(state, config_.leaders, fresh_digest(blocks_));

    const Transition<State> once = replica_.step(config_, state, event);
    // A step of another replica in between would expose state that is kept outside.
    replica_.step(config_, states_[(id + 1) % states_.size()], event);
    const Transition<State> again = Replica{replica_.rules}.step(config_, state_before, event);

    RC_ASSERT(bool{once.state == again.state && once.effects == again.effects});
    RC_ASSERT(bool{digest_of(once.state) == digest_of(again.state)});
    RC_ASSERT(bool{state == state_before && event == event_before});
    RC_ASSERT(bool{digest_of(state, config_.leaders, fresh_digest(blocks_)) == before});

    states_[id] = once.state;
    for (const Effect& effect : once.effects) carry_out(id, effect);
  }

  void carry_out(ReplicaId id, const Effect& effect) {
    if (std::holds_alternative<Commit>(effect)) ++seen_["commit"];
    const auto* set = std::get_if<SetTimer>(&effect);
    if (set != nullptr && set->timer.kind == Timer::Kind::leader) {
      ++seen_["materialization timer"];
      waiting_.emplace_back(id, set->timer);
    }
    const auto* send = std::get_if<Send>(&effect);
    if (send == nullptr) return;
    if (const auto* proposal = std::get_if<Proposal>(&send->message)) {
      ++seen_[proposal->block.new_views().empty() ? "fast block" : "slow block"];
      blocks_.push_back(proposal->block);
      for (ReplicaId to = 0; to < config_.replicas; ++to) waiting_.emplace_back(to, *proposal);
    } else {
      waiting_.emplace_back(config_.leader_of(view_of(send->message)), arrival_of(send->message));
    }
  }

  Replica replica_;
  std::map<std::string, int>& seen_;
  Config config_{.replicas = 4, .leaders = {0, 1, 1, 3, 2}};
  std::vector<State> states_;
  std::vector<Block> blocks_{Block{}};
  std::vector<std::pair<ReplicaId, Event>> waiting_;
};

void expect_pure(const Rules& rules) {
  std::map<std::string, int> seen;
  const auto is_pure = [&] {
    RandomRun run(rules, seen);
    const auto choice = rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint32_t>());
    for (const std::uint32_t next : *rc::gen::container<std::vector<std::uint32_t>>(choice)) {
      run.play(next);
    }
  };
  rc::detail::TestParams parameters;
  parameters.seed = 2205'11652;
  parameters.maxSuccess = 60;
  parameters.maxSize = 200;
  rc::detail::TestListenerAdapter quiet;
  const auto result =
      rc::detail::checkTestable(is_pure, rc::detail::TestMetadata{}, parameters, quiet);

  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
  for (const char* path : {"fast block", "slow block", "materialization timer", "commit"}) {
    EXPECT_GE(seen[path], 10) << "too few runs get to a " << path;
  }
}

TEST(Purity, OfTheRepairedStep) { expect_pure({}); }

TEST(Purity, OfThePapersStep) { expect_pure(paper_rules()); }

}  // namespace
}  // namespace beegees::bg
