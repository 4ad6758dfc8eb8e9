// BeeGees with one limit each, of a kind that real code has: a narrow integer, a pool with a cap, a
// search of bounded depth. Small runs show none of them. Those whose names start with `ok-` do no
// harm.
#pragma once

#include <algorithm>

#include "tests/audit/slips.hpp"

namespace beegees::slips {

struct Limited : bg::Replica {
  struct State : bg::State {
    /// Of timeouts in a row, of restarts or of a view's mail, whichever the limit is on.
    unsigned count = 0;

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const { bg::State::hash(hasher.add(count)); }
  };
  using Next = Transition<State>;

  std::string limit;

  static State initial(ReplicaId id) { return {{.id = id}}; }

  std::optional<Flaw> validate(const Config& config, BlockContent block) const {
    if ((limit == "batch-500" || limit == "ok-batch-500") && block.batch.size() > 500)
      return Flaw{Flaw::Part::header, "its batch is too large"};
    if (limit == "gap-in-8-bits" && block.new_views.empty() &&
        block.proposer == config.leader_of(block.view) &&
        static_cast<std::uint8_t>(block.view - block.parent.view()) == 1) {
      block.view = block.parent.view() + 1;
      block.proposer = config.leader_of(block.view);
    }
    if (limit == "ok-descending" &&
        !std::ranges::is_sorted(block.new_views, std::greater{}, &Report::sender))
      return Flaw{Flaw::Part::new_views, "its New-views are out of order"};
    if (limit == "first-40-reports" && block.new_views.size() > 40) {
      for (Report& report : block.new_views | std::views::drop(40)) report.block = block.parent;
    }
    if (limit == "reports-in-8-bits" && static_cast<std::uint8_t>(block.new_views.size()) == 0)
      block.new_views.clear();
    if (limit == "request-in-16-bits" && block.batch.size() > 1 &&
        static_cast<std::uint16_t>(block.batch[0] - block.batch[1]) == 0)
      return Flaw{Flaw::Part::header, "it repeats a request"};
    if (limit == "qc-depth-100-assumed" && block.parent.view() > block.qc.block.view() + 100)
      block.qc = block.parent.qc();
    if (limit == "any-signer" && block.qc.voters.size() >= config.quorum())
      block.qc.voters = ReplicaSet::range(0, config.replicas);
    return bg::validate(rules, config, block);
  }

  Next step(const Config& config, State state, const Event& event) const {
    const auto* vote = std::get_if<Vote>(&event);
    if (limit == "id-in-7-bits" && vote != nullptr && static_cast<std::int8_t>(vote->voter) < 0)
      return {std::move(state)};
    if (limit == "window-1000" && std::holds_alternative<NewView>(event) &&
        std::get<NewView>(event).report.view > state.view + 1000)
      return {std::move(state)};
    if (limit == "repeats-80" && vote != nullptr && vote->block.view() < state.view - 1)
      ++state.count;
    if (limit == "repeats-80" && vote != nullptr && state.count > 80 * config.replicas)
      return {std::move(state)};
    const auto* proposal = std::get_if<Proposal>(&event);
    const bool lags = limit == "lag-500" && proposal != nullptr && proposal->block.valid() &&
                      proposal->block.height() > state.latest.height() + 500;
    const volatile View left = limit == "ok-slow-skips" ? view_of(Input{0, event}) : 0;
    for (View view = state.view; view < left;) ++view;
    const Ledger ledger = state.ledger;
    const unsigned count = state.count;
    auto [stepped, effects] = bg::Replica::step(config, std::move(state), event);
    Next next{{std::move(stepped), count}, std::move(effects)};
    if (limit == "batch-as-a-set" && proposal != nullptr &&
        is_same_but_for_order(proposal->block, next.state.latest))
      next.effects.emplace_back(Send{Send::To::leader, Vote{next.state.id, proposal->block}});
    if (lags) next.state.ledger.commit(proposal->block.parent(), next.effects);
    limit_pools(next.state);
    limit_counts(event, next);
    const std::uint32_t height = next.state.ledger.head().height();
    if (limit == "commit-50-at-once" && height > ledger.head().height() + 50) {
      next.state.ledger = ledger;
      erase<Commit>(next.effects);
    }
    if (limit == "height-200" && height >= 200) erase<Commit>(next.effects);
    for (Effect& effect : next.effects) seal_own_block(config, effect);
    return next;
  }

  Next restart(const Config& config, State state) const {
    const unsigned count = limit == "restart-100" ? state.count + 1 : 0;
    auto [kept, effects] = bg::Replica::restart(config, std::move(state));
    if (count >= 100) kept.latest = {};
    if (limit == "stored-batch-1000" && kept.latest.batch().size() > 1000) kept.latest = {};
    return {{std::move(kept), count}, std::move(effects)};
  }

 private:
  static bool is_same_but_for_order(const Block& one, const Block& other) {
    return one != other && one.view() == other.view() && one.batch() != other.batch() &&
           std::ranges::is_permutation(one.batch(), other.batch());
  }

  template <class Kind>
  static void erase(Effects& effects) {
    const auto is_one = [](const Effect& effect) { return std::holds_alternative<Kind>(effect); };
    effects.erase(std::remove_if(effects.begin(), effects.end(), is_one), effects.end());
  }

  void limit_pools(State& state) const {
    if (limit == "inboxes-100" && state.inboxes.size() > 100)
      state.inboxes.erase(state.inboxes.begin());
    for (bg::Inbox& inbox : state.inboxes) {
      if (limit == "tally-32" && std::ranges::distance(inbox.votes) > 32) inbox.votes = {};
    }
  }

  void limit_counts(const Event& event, Next& next) const {
    State& state = next.state;
    const bool times_out = std::holds_alternative<Timer>(event) && !next.effects.empty();
    if (limit == "back-off-64") {
      if (std::holds_alternative<Proposal>(event) && next.effects.size() > 1) state.count = 0;
      if (times_out && ++state.count >= 64) erase<SetTimer>(next.effects);
    }
    if (limit == "mail-500" && std::holds_alternative<NewView>(event) && !state.inboxes.empty() &&
        ++state.count % 500 == 0) {
      state.inboxes.clear();
    }
    if (limit == "mail-500" && state.inboxes.empty()) state.count = 0;
  }

  void seal_own_block(const Config& config, Effect& effect) const {
    auto* send = std::get_if<Send>(&effect);
    auto* proposal = send != nullptr ? std::get_if<Proposal>(&send->message) : nullptr;
    if (proposal == nullptr) return;
    BlockContent content = proposal->block.content();
    if (limit == "ok-batch-500" && content.batch.size() > 500) content.batch.resize(500);
    if (limit == "ok-descending") std::ranges::reverse(content.new_views);
    proposal->block = Block(content, validate(config, content));
  }
};

inline bg::Rules rules_with(std::string_view limit) {
  bg::Rules rules;
  if (limit == "view-in-16-bits") {
    rules.may_vote = [](const bg::State& state, View view) {
      return view > static_cast<std::uint16_t>(state.closed());
    };
  } else if (limit == "view-in-31-bits") {
    rules.outranks = [](const Block& block, const Block& other) {
      const auto rank = [](const Block& one) {
        return std::pair(static_cast<std::int32_t>(one.view()), one.certified().view());
      };
      return rank(block) > rank(other);
    };
  } else if (limit == "epoch-30000") {
    rules.may_propose = [](const bg::State& state, View view) {
      return view % 30'000 != 0 && bg::has_not_proposed(state, view);
    };
  } else if (limit == "qc-depth-16") {
    rules.choose_qc = [](const bg::Rules& own, const Config& config, const bg::Inbox& inbox) {
      const Certificate qc = bg::highest_qc(own, config, inbox);
      return inbox.parent.height() - qc.block.height() > 16 ? inbox.parent.qc() : qc;
    };
  } else if (limit == "rival-depth-16") {
    rules.commit_across_gap = [](const Block& candidate, const bg::Rivals& rivals) {
      bg::Rivals seen;
      for (const Block* rival : rivals) {
        if (rival->view() <= candidate.view() + 16) seen.push_back(rival);
      }
      return bg::highest_undisputed(candidate, seen);
    };
  }
  return rules;
}

inline Model limited(const std::string& limit) {
  return model_of(Limited{{rules_with(limit)}, limit});
}

}  // namespace beegees::slips
