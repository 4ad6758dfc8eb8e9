#include "checker/engines/views/premises.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "checker/model/node.hpp"
#include "traces/input_error.hpp"

namespace beegees {
namespace {

/// Honest replicas on a perfect network. Replica 0 leads every view.
class PremiseTest {
 public:
  PremiseTest(const Model& model, std::size_t replicas)
      : model_(model), protocol_(*model.protocol), config_{replicas, {leader}} {}

  Laxity run() {
    std::optional<Block> block;
    for (ReplicaId id = 0; id < config_.replicas; ++id) {
      Node& node = nodes_.emplace_back(protocol_, id);
      if (auto first = proposal_after(node, {Start{}})) block = first;
    }
    // By view 4 there are QCs, locks and commits for a stray message to disturb.
    for (View view = 2; block && view <= 4; ++view) block = try_view(view, *block);
    return laxity_;
  }

 private:
  static constexpr ReplicaId leader = 0;
  static constexpr ReplicaId follower = 1;
  using Mail = std::vector<Event>;

  /// Delivers `last`, tries both ways into `view`, and returns that view's fast block.
  std::optional<Block> try_view(View view, const Block& last) {
    test_leading_ahead(last);
    Mail votes;
    for (Node& node : nodes_) collect<Vote>(handle(node, Proposal{last}), votes);
    std::vector<Node> timed_out = nodes_;
    Mail new_views;
    for (Node& node : timed_out) time_out(node, view - 1, new_views);

    for (const Mail* mail : {&votes, &new_views}) test_mail(timed_out, *mail);
    Node late_leader = timed_out[leader];
    const std::optional<Block> fast = proposal_after(nodes_[leader], votes);
    require(fast.has_value() == proposal_after(late_leader, votes).has_value(),
            "a leader that has timed out ignores the votes of that view");
    const std::optional<Block> slow = proposal_after(timed_out[leader], new_views);
    for (const std::optional<Block>& block : {fast, slow}) {
      if (!block) continue;
      test_deliveries(timed_out[follower], *block, fast.value_or(*block));
      test_certificate(*block);
      test_references(*block);
    }
    if (slow && !slow->new_views().empty()) test_new_view_set(timed_out[follower], *slow);
    return fast;
  }

  // The others move on, with `last` or without it, while the leader has yet to get it.
  void test_leading_ahead(const Block& last) {
    Mail votes;
    Mail new_views;
    for (ReplicaId id = follower; id < config_.replicas; ++id) {
      Node voter = nodes_[id];
      collect<Vote>(handle(voter, Proposal{last}), votes);
      Node quitter = nodes_[id];
      Mail ignored;
      time_out(quitter, last.view() - 1, ignored);
      time_out(quitter, last.view(), new_views);
    }
    for (const Mail* mail : {&votes, &new_views}) {
      Node ahead = nodes_[leader];
      const std::optional<Block> early = proposal_after(ahead, *mail);
      if (!reacts(ahead, Proposal{last})) continue;
      handle(ahead, Proposal{last});
      Node in_order = nodes_[leader];
      handle(in_order, Proposal{last});
      const std::optional<Block> late = proposal_after(in_order, *mail);
      if (early && outcome_of(ahead, early) != outcome_of(in_order, late)) {
        laxity_.leads_ahead = true;
      }
    }
  }

  /// The batch is left out: it depends on the ledger, and no rule depends on it.
  Digest outcome_of(const Node& node, const std::optional<Block>& proposal) const {
    const Sketch sketch = protocol_.sketch(node.state());
    Hasher hasher;
    hasher.add(sketch.reported, sketch.earlier_votes, sketch.lock);
    if (proposal) hasher.add(proposal->parent(), proposal->certified(), proposal->new_views());
    return hasher.finish();
  }

  void test_mail(const std::vector<Node>& nodes, const Mail& mail) {
    for (const Event& event : mail) {
      require(!reacts(nodes[follower], event), "a replica reacts to mail for another's view");
    }
    if (mail.empty() || protocol_.quorum(config_) < 2) return;
    Node node = nodes[leader];
    if (proposal_after(node, Mail(config_.replicas, mail.back()))) laxity_.counts_repeats = true;
  }

  void test_deliveries(const Node& waiting, const Block& block, const Block& other) {
    Node late = waiting;
    Mail ignored;
    time_out(late, block.view(), ignored);
    require(!reacts(late, Proposal{block}), "a replica reacts to a view that it has given up");

    BlockContent content = other.content();
    content.batch.push_back(1);
    Node served = waiting;
    handle(served, Proposal{block});
    if (reacts(served, Proposal{seal(content)})) laxity_.reacts_again = true;

    content = block.content();
    content.qc.voters = {};
    const Block invalid = seal(content);
    if (!invalid.valid() && reacts(waiting, Proposal{invalid})) laxity_.heeds_invalid = true;

    content = block.content();
    content.proposer = follower;
    require(!reacts(waiting, Proposal{seal(content)}), "a replica heeds a block of a non-leader");
  }

  void test_certificate(const Block& block) {
    if (block.certified().is_genesis()) return;
    BlockContent content = block.content();
    content.qc = {block.certified(), ReplicaSet::range(1, protocol_.quorum(config_))};
    if (seal(content).valid()) laxity_.trusts_quorums = true;

    if (protocol_.traits().counts_descendant_votes) return;
    // The QC's block is the parent, so no true descendant is old enough. A twin stands in.
    BlockContent twin = block.certified().content();
    twin.batch.push_back(1);
    content.qc.indirect_votes.push_back({leader, seal(twin)});
    require(laxity_.trusts_quorums || !seal(content).valid(),
            "a QC may count a vote for an unrelated block");
  }

  // Swaps in a twin of the parent that the protocol refuses, first as a report and then as parent.
  void test_references(const Block& block) {
    BlockContent broken = block.parent().content();
    broken.qc.voters = {};
    const Block invalid = seal(broken);
    if (invalid.valid() || block.new_views().empty()) return;
    BlockContent content = block.content();
    content.new_views.back().block = invalid;
    const bool is_reported = protocol_.traits().reported == Traits::Reported::latest_vote;
    if (is_reported && seal(content).valid()) laxity_.heeds_invalid = true;
    content.parent = invalid;
    content.qc = block.parent().qc();
    if (seal(content).valid()) laxity_.heeds_invalid = true;
  }

  // A view later the parent is stale, so the block needs its New-views, if any block does.
  void test_new_view_set(Node waiting, const Block& block) {
    Mail ignored;
    time_out(waiting, block.view(), ignored);
    BlockContent content = block.content();
    ++content.view;
    const auto is_accepted_with = [&](const Reports& reports) {
      content.new_views = reports;
      return reacts(waiting, Proposal{seal(content)});
    };
    if (is_accepted_with({})) return;
    if (seal(content).valid()) laxity_.votes_on_contents = true;
    Reports reports = block.new_views();
    require(!is_accepted_with(reports), "a block may hold the New-views of an earlier view");
    for (Report& report : reports) report.view = content.view;
    reports.resize(protocol_.quorum(config_) - 1);
    if (is_accepted_with(reports)) laxity_.trusts_quorums = true;
    reports.push_back(Report(reports.front()));
    require(laxity_.trusts_quorums || !is_accepted_with(reports),
            "a block may count one New-view twice");
  }

  void time_out(Node& node, View view, Mail& new_views) const {
    for (View timer = node.view_timer(); timer <= view; timer = node.view_timer()) {
      collect<NewView>(handle(node, Timer{Timer::Kind::view, timer}), new_views);
      require(node.view_timer() > timer, "a timeout does not start the next view's timer");
    }
  }

  std::optional<Block> proposal_after(Node& node, const Mail& mail) const {
    Mail proposals;
    for (const Event& event : mail) {
      if (proposals.empty()) collect<Proposal>(handle(node, event), proposals);
    }
    if (proposals.empty() && !node.leader_timers().empty()) {
      collect<Proposal>(handle(node, Timer{Timer::Kind::leader, node.leader_timers().back()}),
                        proposals);
    }
    if (proposals.empty()) return std::nullopt;
    return std::get<Proposal>(proposals.front()).block;
  }

  bool reacts(const Node& node, const Event& event) const {
    Node after = node;
    const Effects effects = handle(after, event);
    return !protocol_.equal(node.state(), after.state()) ||
           !std::ranges::all_of(effects, [](const Effect& effect) {
             return std::holds_alternative<Remark>(effect);
           });
  }

  template <class M>
  static void collect(const Effects& effects, Mail& mail) {
    for (const Effect& effect : effects) {
      if (const M* message = sent<M>(effect)) mail.emplace_back(*message);
    }
  }

  Effects handle(Node& node, const Event& event) const {
    return node.handle(protocol_, config_, event);
  }
  Block seal(const BlockContent& content) const { return protocol_.seal(config_, content); }

  void require(bool premise, std::string_view otherwise) const {
    if (premise) return;
    throw InputError(fmt::format(
        "the views engine cannot cover {}{}, in which {}; use --engine messages or fuzz",
        model_.mutations.empty() ? "" : "this mutation of ", model_.protocol_name, otherwise));
  }

  const Model& model_;
  const Protocol& protocol_;
  Config config_;
  std::vector<Node> nodes_;
  Laxity laxity_;
};

}  // namespace

Laxity test_premises(const Model& model, std::size_t replicas) {
  return PremiseTest(model, replicas).run();
}

}  // namespace beegees
