#pragma once

#include <gtest/gtest.h>

#include "core/beegees/variants.hpp"

namespace beegees::bg {

/// One BeeGees replica on a test bench, with the means to make blocks for it. It is replica 0,
/// which leads every view unless a test sets other leaders.
class Rig : public testing::Test {
 protected:
  /// A QC with the smallest quorum.
  Certificate qc_on(const Block& block) const {
    if (block.is_genesis()) return {};
    return {block, ReplicaSet::range(0, config.quorum())};
  }

  BlockContent fast_content(const Block& parent, Batch batch = {}) const {
    const View view = parent.view() + 1;
    return {view, config.leader_of(view), parent, qc_on(parent), std::move(batch), {}};
  }

  /// Replica i reports `reported[i]`. The rest of a quorum reports the parent.
  BlockContent slow_content(View view, const Block& parent, const Block& certified,
                            std::vector<Block> reported = {}) const {
    BlockContent content{view, config.leader_of(view), parent, qc_on(certified), {}, {}};
    reported.resize(std::max(reported.size(), config.quorum()), parent);
    for (ReplicaId sender = 0; sender < reported.size(); ++sender) {
      content.new_views.push_back({view, sender, reported[sender]});
    }
    return content;
  }

  Block seal(BlockContent content) const {
    const std::optional<Flaw> flaw = replica.validate(config, content);
    return {std::move(content), flaw};
  }

  /// These two make valid blocks, or fail the test.
  Block fast(const Block& parent, Batch batch = {}) const {
    return valid(fast_content(parent, std::move(batch)));
  }
  Block slow(View view, const Block& parent, const Block& certified,
             std::vector<Block> reported = {}) const {
    return valid(slow_content(view, parent, certified, std::move(reported)));
  }

  /// An equivocation: the same block with another batch.
  Block twin_of(const Block& block) const {
    BlockContent content = block.content();
    content.batch.push_back(999);
    return valid(std::move(content));
  }

  /// The same block with a QC that nobody has signed.
  Block spoiled(const Block& block) const {
    BlockContent content = block.content();
    content.qc = {content.parent};
    Block result = seal(std::move(content));
    EXPECT_FALSE(result.valid());
    return result;
  }

  /// Why the content is invalid, or "".
  std::string_view flaw_in(const BlockContent& content) const {
    const std::optional<Flaw> flaw = replica.validate(config, content);
    return flaw ? flaw->reason : "";
  }

  /// Steps the replica. The functions below ask about the effects of the last step.
  void feed(const Event& event) {
    Transition<State> next = replica.step(config, state, event);
    state = std::move(next.state);
    effects = std::move(next.effects);
  }
  void give_up_through(View view) {
    while (state.view <= view) {
      const View before = state.view;
      feed(Timer{Timer::Kind::view, before});
      ASSERT_GT(state.view, before);
    }
  }

  bool emitted(const Effect& effect) const { return std::ranges::count(effects, effect) == 1; }
  bool voted_for(const Block& block) const {
    return emitted(Send{Send::To::leader, Vote{state.id, block}});
  }

  template <class M>
  std::optional<M> sent_message() const {
    for (const Effect& effect : effects) {
      const auto* send = std::get_if<Send>(&effect);
      if (send != nullptr && std::holds_alternative<M>(send->message)) {
        return std::get<M>(send->message);
      }
    }
    return std::nullopt;
  }
  std::optional<Block> proposal() const {
    const auto message = sent_message<Proposal>();
    return message ? std::optional(message->block) : std::nullopt;
  }
  std::vector<Block> commits() const {
    std::vector<Block> blocks;
    for (const Effect& effect : effects) {
      if (const auto* commit = std::get_if<Commit>(&effect)) blocks.push_back(commit->block);
    }
    return blocks;
  }

  void use_paper_rules() { replica.rules = paper_rules(); }

  const Block genesis{};
  Replica replica{};
  Config config{.replicas = 4, .leaders = {0}};
  State state = Replica::initial(0);
  Effects effects{};

 private:
  Block valid(BlockContent content) const {
    EXPECT_EQ(flaw_in(content), "");
    return seal(std::move(content));
  }
};

}  // namespace beegees::bg
