#pragma once

#include <gtest/gtest.h>

#include "checker/model/catalog.hpp"
#include "checker/model/timeouts.hpp"

namespace beegees::qc_chain {

/// One replica of four, and a way to make blocks for it. Replica 0 leads view 1, and so on.
class Bench {
 public:
  explicit Bench(std::string_view protocol, ReplicaId id = 0,
                 const std::vector<std::string>& mutations = {})
      : protocol_(make_model(protocol, mutations).protocol), actor_(*protocol_, id) {
    started = give(Start{});
  }

  static Certificate qc(const Block& block) {
    return block.is_genesis() ? Certificate{} : Certificate{block, {0, 1, 2}};
  }

  static NewView new_view(View view, ReplicaId sender, const Block& highest = {}) {
    return {.report = {view, sender, highest}, .qc = qc(highest)};
  }

  /// The block that the leader of `view` would build on `parent`, with the least proof it needs.
  BlockContent draft(View view, const Block& parent = {}) const {
    BlockContent content{view, config.leader_of(view), parent, qc(parent)};
    const bool needs_timeouts = waits_for_timeouts() && parent.view() + 1 < view;
    if (needs_timeouts || protocol_->validate(config, content)) {
      content.new_views = {{view, 0, parent}, {view, 1, Block{}}, {view, 2, Block{}}};
    }
    return content;
  }

  Block seal(const BlockContent& content) const { return protocol_->seal(config, content); }
  Block block(View view, const Block& parent = {}) const { return seal(draft(view, parent)); }

  /// The last of a chain with a block in each of `views`.
  Block chain(std::initializer_list<View> views) const {
    Block last;
    for (const View view : views) last = block(view, last);
    return last;
  }

  std::optional<Flaw::Part> blame(const BlockContent& content) const {
    const std::optional<Flaw> flaw = protocol_->validate(config, content);
    return flaw ? std::optional(flaw->part) : std::nullopt;
  }

  Effects give(const Event& event) { return actor_.handle(*protocol_, config, event); }
  Effects time_out() { return give(Timer{Timer::Kind::view, actor_.view_timer()}); }
  void time_out_before(View view) {
    fire_timers_through(view - 1, actor_, [&](const Event& timer) { give(timer); });
  }
  bool votes_for(const Block& block) { return first<Vote>(give(Proposal{block})).has_value(); }

  /// What the replica proposes after the last of `events`. It must not propose before.
  std::optional<Block> proposal_after(const std::vector<Event>& events) {
    std::optional<Proposal> proposal;
    for (const Event& event : events) {
      EXPECT_FALSE(proposal) << "it proposed too early";
      proposal = first<Proposal>(give(event));
    }
    return proposal ? std::optional(proposal->block) : std::nullopt;
  }

  template <class M>
  static std::optional<M> first(const Effects& effects) {
    for (const Effect& effect : effects) {
      if (const M* message = sent<M>(effect)) return *message;
    }
    return std::nullopt;
  }

  bool waits_for_timeouts() const { return synchronizes_own_views(*protocol_, config.replicas); }
  const Protocol& protocol() const { return *protocol_; }
  const Actor& actor() const { return actor_; }
  Sketch sketch() const { return protocol_->sketch(actor_.state()); }

  Config config;
  Effects started;

 private:
  std::shared_ptr<const Protocol> protocol_;
  Actor actor_;
};

}  // namespace beegees::qc_chain
