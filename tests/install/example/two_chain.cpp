// A small protocol. A block extends the block that its QC certifies. A replica locks on the highest
// QC that it has voted with, and commits the first of two certified blocks in consecutive views.

#include <algorithm>

#include <beegees/extension.hpp>

using namespace beegees;

struct TwoChain {
  struct State {
    ReplicaId id = 0;
    View view = 1;      // The view timer runs for it.
    View closed = 0;    // The last view in which the replica voted or timed out.
    View proposed = 0;  // The last view in which it proposed.
    Certificate lock{};
    Ledger ledger{};
    Tally votes{};
    std::vector<NewView> new_views{};

    bool operator==(const State&) const = default;
    void hash(Hasher& hasher) const {
      hasher.add(id, view, closed, proposed, lock, ledger, votes, new_views);
    }
  };
  using Next = Transition<State>;

  bool commits_early = false;  // The mutation.

  static State initial(ReplicaId id) { return {.id = id}; }

  Next step(const Config& config, State state, const Event& event) const {
    Next next{std::move(state)};
    std::visit([&](const auto& held) { on(held, config, next); }, event);
    return next;
  }

  static std::optional<Flaw> validate(const Config& config, const BlockContent& block) {
    using Part = Flaw::Part;
    if (block.proposer != config.leader_of(block.view) || !config.accepts(block.batch)) {
      return Flaw{Part::header, "it has the wrong proposer or a bad batch"};
    }
    if (!block.new_views.empty()) return Flaw{Part::new_views, "it holds New-views"};
    if (!block.parent.valid() || block.parent.view() >= block.view) {
      return Flaw{Part::parent, "its parent is invalid or too new"};
    }
    if (!certifies(config, block.qc, block.parent)) {
      return Flaw{Part::qc, "its QC does not certify its parent"};
    }
    return std::nullopt;
  }

  static Traits traits() {
    return {.reported = Traits::Reported::highest_qc,
            .promises = {.parent_floor = Promises::Floor::lock,
                         .parent_is_certified = true,
                         .proposes_once = true,
                         .leader_is_stateless = true}};
  }
  static Sketch sketch(const State& state) {
    return {
        .reported = state.lock.block, .lock = state.lock.block, .committed = state.ledger.head()};
  }
  Outlook outlook(const BlockContent& block) const { return {.commits = commit_target(block)}; }

  static StateFields describe(const State& state) {
    return {{"view", state.view},
            {"last closed view", state.closed},
            {"lock", state.lock},
            {"votes", state.votes},
            {"last commit", state.ledger.head()}};
  }

 private:
  static bool certifies(const Config& config, const Certificate& qc, const Block& block) {
    return qc.block == block && qc.indirect_votes.empty() &&
           (block.is_genesis() || qc.voters.size() >= config.quorum());
  }

  // What to commit on seeing a QC for `child`. Genesis stands for nothing.
  Block commit_target(const BlockContent& child) const {
    return commits_early || child.parent.view() + 1 == child.view ? child.parent : Block{};
  }

  static bool may_propose(View view, const Config& config, const State& state) {
    return view > std::max(state.closed, state.proposed) && config.leader_of(view) == state.id;
  }

  static void propose(View view, const Certificate& qc, const Config& config, Next& next) {
    State& state = next.state;
    state.proposed = view;
    const BlockContent content{view, state.id, qc.block, qc,
                               state.ledger.batch_after(config, qc.block)};
    const Block block(content, validate(config, content));
    next.effects.emplace_back(Send{Send::To::everyone, Proposal{block}});
  }

  static void enter(View view, Next& next) {
    next.state.view = view;
    next.effects.emplace_back(SetTimer{{Timer::Kind::view, view}});
  }

  static void on(const Start& /*start*/, const Config& config, Next& next) {
    enter(1, next);
    if (may_propose(1, config, next.state)) propose(1, Certificate{}, config, next);
  }

  static void on(const Request& request, const Config& config, Next& next) {
    next.state.ledger.submit(config, request.id);
  }

  void on(const Proposal& proposal, const Config& /*config*/, Next& next) const {
    State& state = next.state;
    const Block& block = proposal.block;
    if (!block.valid() || block.view() <= state.closed) return;
    if (block.parent().view() < state.lock.block.view()) return;
    if (block.parent().view() > state.lock.block.view()) state.lock = block.qc();
    state.closed = block.view();
    enter(block.view(), next);
    state.ledger.commit(commit_target(block.parent().content()), next.effects);
    next.effects.emplace_back(Send{Send::To::leader, Vote{state.id, block}});
  }

  static void on(const Vote& vote, const Config& config, Next& next) {
    const View view = vote.block.view() + 1;
    if (!may_propose(view, config, next.state) || !vote.block.valid()) return;
    const Certificate qc{vote.block, next.state.votes.add(vote.voter, vote.block)};
    if (qc.voters.size() >= config.quorum()) propose(view, qc, config, next);
  }

  static void on(const Timer& timer, const Config& /*config*/, Next& next) {
    State& state = next.state;
    if (timer.view != state.view) return;
    state.closed = state.view;
    enter(state.view + 1, next);
    const NewView new_view{.report = {state.view, state.id, state.lock.block}, .qc = state.lock};
    next.effects.emplace_back(Send{Send::To::leader, new_view});
  }

  static void on(const NewView& new_view, const Config& config, Next& next) {
    const auto& [view, sender, block] = new_view.report;
    if (!may_propose(view, config, next.state)) return;
    if (!block.valid() || block.view() >= view || !certifies(config, new_view.qc, block)) return;
    next.state.new_views.push_back(new_view);
    ReplicaSet senders;
    Certificate highest;
    for (const NewView& held : next.state.new_views) {
      if (held.report.view != view || senders.contains(held.report.sender)) continue;
      senders.insert(held.report.sender);
      if (held.qc.block.view() > highest.block.view()) highest = held.qc;
    }
    if (senders.size() >= config.quorum()) propose(view, highest, config, next);
  }
};

ProtocolDefinition two_chain() {
  return {.name = "two-chain",
          .summary = "Lock on one QC, and commit on two in consecutive views",
          .claims = {"safety"},
          .mutations = {{"commit-early", "The two QCs need not be of consecutive views"}},
          .make = [](std::span<const std::string> mutations) {
            return make_protocol(TwoChain{.commits_early = !mutations.empty()});
          }};
}
BEEGEES_PROTOCOL(two_chain);
