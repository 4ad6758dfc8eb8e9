#include <algorithm>

#include <fmt/format.h>

#include "traces/formats/common.hpp"
#include "traces/limits.hpp"
#include "traces/scenario.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace formats {
namespace {

using json::Value;

class ScenarioReader {
 public:
  Scenario read(const Value& root) && {
    require_format(root, scenario_format);
    root.allow_keys({"format", "version", "release", "description", "protocol", "mutations",
                     "violates", "replicas", "byzantine", "crashed", "gst", "loop_from_view",
                     "views"});
    scenario_.heading = read_heading(root);
    scenario_.setup = read_setup(root);
    for (const Value& value : views_within_limits(root.at("views"))) {
      scenario_.views.push_back(round(value));
    }
    if (const auto loop = root.find("loop_from_view")) {
      scenario_.loop_from_view = static_cast<View>(loop->number(1, scenario_.views.size()));
    }
    return std::move(scenario_);
  }

 private:
  const Setup& setup() const { return scenario_.setup; }
  View view() const { return static_cast<View>(setup().config.leaders.size()); }
  bool leader_is_byzantine() const { return setup().byzantine.contains(leader()); }
  ReplicaId leader() const { return setup().config.leaders.back(); }
  std::string block(const Value& value) const { return names_.name_of(names_.find(value)); }

  std::vector<Value> views_within_limits(const Value& list) const {
    std::vector<Value> views = list.items();
    const std::size_t replicas = setup().config.replicas;
    const std::size_t most = std::min<std::size_t>(max_file_views, max_replica_views / replicas);
    if (views.empty()) list.fail("a scenario needs at least one view");
    if (views.size() > most) {
      list.fail(fmt::format("{} views are more than the limit of {} for {} replicas", views.size(),
                            most, replicas));
    }
    return views;
  }

  void require_delivery(const Value& value, const Scenario::Round& round) const {
    ReplicaSet missed = setup().honest();
    for (const Scenario::Proposal& proposal : round.proposals) {
      for (const ReplicaId replica : proposal.to) missed.erase(replica);
    }
    if (missed.empty()) return;
    const std::string owed = round.proposals.empty()
                                 ? "it cannot be silent"
                                 : "its proposal must also reach " + replicas_in_words(missed);
    value.fail(fmt::format("view {} is after GST and has an honest leader, so {}", view(), owed));
  }

  Scenario::Round round(const Value& value) {
    value.allow_keys({"leader", "proposals", "stalls", "crashes", "restarts"});
    scenario_.setup.config.leaders.push_back(read_replica(value.at("leader"), setup()));
    Scenario::Round round;
    const std::vector<Value> proposals = items_under(value, "proposals");
    if (proposals.size() > max_blocks_per_view) {
      value.fail(fmt::format("more blocks in one view than the limit of {}", max_blocks_per_view));
    }
    for (const Value& item : proposals) round.proposals.push_back(proposal(item));

    if (const auto stalls = value.find("stalls")) {
      if (leader_is_byzantine() || !proposals.empty()) {
        stalls->fail("this is for a leader that follows the rules and does not propose");
      }
      stalls->allow_keys({"new_views", "claims", "earlier_votes"});
      round.stalls = mail(*stalls);
    } else if (setup().honest_after_gst(view())) {
      require_delivery(value, round);
    }
    if (const auto crashes = value.find("crashes")) {
      round.crashes = read_replica_set(*crashes, setup());
      if (!setup().crashed.includes(round.crashes)) {
        crashes->fail("a replica that crashes must be in the file's 'crashed' list");
      }
    }
    round.restarts = restarts(value);
    return round;
  }

  ReplicaSet restarts(const Value& value) const {
    const auto list = value.find("restarts");
    if (!list) return {};
    const ReplicaSet replicas = read_replica_set(*list, setup());
    if (!setup().honest().includes(replicas)) list->fail("only an honest replica restarts");
    return replicas;
  }

  Scenario::Proposal proposal(const Value& value) {
    value.allow_keys({"name", "to", "new_views", "claims", "earlier_votes", "parent", "qc",
                      "qc_voters", "new_views_for", "restarts"});
    Scenario::Proposal proposal{.to = recipients(value.at("to")), .mail = mail(value)};
    if (const auto parent = value.find("parent")) proposal.parent = block(*parent);
    if (const auto qc = value.find("qc")) proposal.qc = block(*qc);
    if (leader_is_byzantine() && !(proposal.parent && proposal.qc)) {
      value.fail("a Byzantine leader's proposal needs 'parent' and 'qc'");
    }
    if (const auto voters = cheat(value, "qc_voters")) {
      proposal.qc_voters = read_replica_set(*voters, setup());
    }
    if (const auto stale = cheat(value, "new_views_for")) {
      proposal.new_views_for = static_cast<View>(stale->number(1, view()));
    }
    proposal.restarts = restarts(value);
    proposal.name = names_.define(value.at("name"));
    return proposal;
  }

  std::optional<Value> cheat(const Value& proposal, std::string_view key) const {
    const auto value = proposal.find(key);
    if (value && !leader_is_byzantine()) value->fail("only a Byzantine leader can choose this");
    return value;
  }

  std::vector<ReplicaId> recipients(const Value& list) const {
    const ReplicaSet reached = read_replica_set(list, setup());
    if (const ReplicaSet byzantine = reached & setup().byzantine; !byzantine.empty()) {
      list.fail(fmt::format("replica {} is Byzantine and sees everything; leave it out",
                            *byzantine.begin()));
    }
    return read_replicas(list, setup());
  }

  Scenario::Mail mail(const Value& value) const {
    Scenario::Mail mail;
    if (const auto senders = value.find("new_views")) {
      if (view() == 1 && !leader_is_byzantine()) senders->fail("view 1 has no New-views");
      mail.new_views = read_replicas(*senders, setup());
    }
    for (const auto& [sender, claim] : by_byzantine_sender(value, "claims", mail)) {
      mail.claims[sender] = block(claim);
    }
    for (const auto& [sender, list] : by_byzantine_sender(value, "earlier_votes", mail)) {
      std::vector<std::string>& votes = mail.earlier_votes[sender];
      for (const Value& name : list.items()) votes.push_back(block(name));
    }
    return mail;
  }

  std::map<ReplicaId, Value> by_byzantine_sender(const Value& value, std::string_view key,
                                                 const Scenario::Mail& mail) const {
    std::map<ReplicaId, Value> entries;
    const auto object = value.find(key);
    for (const Value& entry : object ? object->members() : std::vector<Value>{}) {
      const auto id = static_cast<ReplicaId>(entry.key_as_number(0, setup().config.replicas - 1));
      if (!setup().byzantine.contains(id)) {
        entry.fail(fmt::format("replica {} is not Byzantine, so it tells the truth", id));
      }
      if (!mail.new_views || std::ranges::count(*mail.new_views, id) == 0) {
        entry.fail(fmt::format("replica {} is not in 'new_views'", id));
      }
      if (!entries.emplace(id, entry).second) entry.fail("this key is given twice");
    }
    return entries;
  }

  Scenario scenario_;
  BlockNames names_;
};

}  // namespace
}  // namespace formats

Scenario read_scenario(const json::Value& root) { return formats::ScenarioReader().read(root); }

}  // namespace beegees
