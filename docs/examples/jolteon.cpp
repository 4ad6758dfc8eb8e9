// Jolteon as a node in C++, with a mutation and a property. It is jolteon.py, rule for rule.
//
// A block is named by its whole chain, as in "1:0/2:3". Each part is a view and a payload. So no
// block is ever missing, and the empty name is genesis.

#include <map>

#include <beegees/nodes.hpp>

namespace {

using beegees::ReplicaId, beegees::ReplicaSet, beegees::View;
using namespace beegees::nodes;

struct Vote {
  View view = 0;
  std::string block{};
  View parent_view = 0;
  BEEGEES_STRUCT(Vote, view, block, parent_view);
};
using Qc = Signed<Vote>;

struct GiveUp {
  View view = 0;
  View qc_view = 0;
  BEEGEES_STRUCT(GiveUp, view, qc_view);
};
using Tc = std::vector<Signed<GiveUp>>;

struct Proposal {
  View view = 0;
  std::uint32_t payload = 0;
  Qc qc{};
  Tc tc{};  // of the view before, unless the QC is
  BEEGEES_STRUCT(Proposal, view, payload, qc, tc);
};

struct Timeout {
  Signed<GiveUp> give_up{};
  Qc qc{};
  Tc tc{};
  BEEGEES_STRUCT(Timeout, give_up, qc, tc);
};

struct Durable {
  View closed = 0;  // It votes only in later views.
  View proposed = 0;
  Qc qc{};
  Tc tc{};
  BEEGEES_STRUCT(Durable, closed, proposed, qc, tc);
};

struct Memory {
  Durable disk{};
  View view = 0;
  std::string head{};
  std::map<Vote, Qc> votes{};
  std::map<View, std::map<ReplicaId, Signed<GiveUp>>> timeouts{};
};

View view_of(const Tc& tc) { return tc.empty() ? 0 : tc.front()->view; }

bool outranks(const Tc& tc, const Qc& qc) {
  return std::ranges::any_of(tc, [&](const auto& one) { return one->qc_view > qc->view; });
}

std::string name_of(const Proposal& block) {
  const std::string own = std::to_string(block.view) + ":" + std::to_string(block.payload);
  return block.qc->block.empty() ? own : block.qc->block + "/" + own;
}

struct Jolteon : Node<std::variant<Proposal, Signed<Vote>, Timeout>, Memory, Durable> {
  bool stores_vote = true;

  Transition step(const Self& self, State state, const Event& event) const;
};

/// One call of `step`, while it is under way.
struct Replica {
  const Jolteon& rules;
  const Self& self;
  Memory& state;
  Jolteon::Effects& effects;
  Durable& disk = state.disk;

  void operator()(const Jolteon::Start& start) const { disk = start.disk.value_or(Durable{}); }
  void operator()(const Request& /*request*/) const {}
  void operator()(const Jolteon::Receive& mail) const {
    std::visit([&](const auto& message) { on(mail.from, message); }, mail.message);
  }

  // Mail may be lost, so it gives the view up again and again.
  void operator()(const Expiry& /*expiry*/) const {
    disk.closed = state.view;
    effects.store(disk);
    effects.broadcast(Timeout{self.sign(GiveUp{state.view, disk.qc->view}), disk.qc, needed_tc()});
    effects.set_timer("view", 4 * max_delay);
  }

  void on(ReplicaId from, const Proposal& proposal) const {
    const auto& [view, payload, qc, tc] = proposal;
    if (from != self.leader_of(view) || qc->view >= view || !take(qc) || !take(tc)) return;
    advance();
    const bool is_justified =
        qc->view + 1 == view || (view_of(tc) + 1 == view && !outranks(tc, qc));
    if (!is_justified || view != state.view || view <= disk.closed) return;
    disk.closed = view;
    if (rules.stores_vote) effects.store(disk);
    effects.send({self.leader_of(view + 1)}, self.sign(Vote{view, name_of(proposal), qc->view}));
  }

  void on(ReplicaId /*from*/, const Signed<Vote>& vote) const {
    Qc& tally = state.votes[*vote];
    tally.add(vote);
    take(tally);
  }

  void on(ReplicaId from, const Timeout& timeout) const {
    const auto& [give_up, qc, tc] = timeout;
    if (!give_up.is_by(from) || give_up->qc_view > qc->view || !take(qc) || !take(tc)) return;
    state.timeouts[give_up->view][from] = give_up;
    Tc so_far;
    for (const auto& [sender, one] : state.timeouts[give_up->view]) so_far.push_back(one);
    take(so_far);
  }

  /// Each returns whether the certificate is sound.
  bool take(const Qc& qc) const {
    if (qc != Qc{} && !self.is_quorum(qc.signers())) return false;
    if (qc->view > disk.qc->view) disk.qc = qc;
    if (qc->parent_view > 0 && qc->parent_view + 1 == qc->view)
      commit(qc->block.substr(0, qc->block.rfind('/')));
    return true;
  }

  bool take(const Tc& tc) const {
    ReplicaSet signers;
    for (const Signed<GiveUp>& one : tc) {
      if (one->view == view_of(tc)) signers |= one.signers();
    }
    if (!self.is_quorum(signers)) return tc.empty();
    // As a leader, it could not justify a block with a TC that names a QC which it lacks.
    if (view_of(tc) >= state.view && !outranks(tc, disk.qc)) disk.tc = tc;
    return true;
  }

  // It reports a commit that contradicts its own log too, so that the tool sees it.
  void commit(const std::string& block) const {
    const std::string chain = block + "/";
    if (state.head.starts_with(chain)) return;
    for (std::size_t end = 0, height = 1; end < chain.size(); ++height) {
      end = chain.find('/', end) + 1;
      if (!state.head.starts_with(chain.substr(0, end)))
        effects.commit(chain.substr(0, end - 1), height);
    }
    state.head = chain;
  }

  /// Enters the view after the highest certificate, and proposes if it leads that.
  void advance() const {
    const View view = 1 + std::max(disk.qc->view, view_of(disk.tc));
    if (view <= state.view) return;
    state.view = view;
    const bool proposes = self.leader_of(view) == self.id && view > disk.proposed;
    if (proposes) disk.proposed = view;
    effects.store(disk);
    effects.enter(view);
    effects.set_timer("view", 4 * max_delay);
    if (!proposes) return;
    const Proposal proposal{view, self.seed, disk.qc, needed_tc()};
    const std::string& parent = disk.qc->block;
    effects.propose(name_of(proposal), parent.empty() ? std::nullopt : std::optional(parent), view);
    effects.broadcast(proposal);
  }

  Tc needed_tc() const { return disk.qc->view + 1 < state.view ? disk.tc : Tc{}; }
};

Jolteon::Transition Jolteon::step(const Self& self, State state, const Event& event) const {
  Transition next{std::move(state)};
  const Replica replica{*this, self, next.state, next.effects};
  std::visit(replica, event);
  replica.advance();
  return next;
}

Definition my_jolteon() {
  return define<Jolteon>("my-jolteon", "Jolteon with its own messages", {"votes-once"},
                         {{"vote-not-stored", "A replica votes without a write to its disk",
                           [](Jolteon& rules) { rules.stores_vote = false; }}});
}
BEEGEES_NODE(my_jolteon);

struct VotesOnce {
  static constexpr auto name = "votes-once";
  static constexpr auto summary = "An honest replica votes for at most one block in a view";

  std::map<std::pair<ReplicaId, View>, std::string> votes;

  void on(const facts::Sent& sent, Judge& judge) {
    const auto vote = decode<Signed<Vote>>(sent.message);
    if (!vote) return;
    const auto& [view, block, parent_view] = **vote;
    const std::string& first = votes.try_emplace({sent.replica, view}, block).first->second;
    judge.expect(block == first, "replica {} votes for {} after {}", sent.replica, block, first);
  }
};
BEEGEES_NODE_PROPERTY(VotesOnce);

}  // namespace
