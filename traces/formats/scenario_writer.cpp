#include "traces/formats/common.hpp"
#include "traces/scenario.hpp"

namespace beegees {
namespace {

template <class Entries>
json::Object keyed_by_replica(const Entries& entries) {
  json::Object object;
  for (const auto& [replica, value] : entries) object.add(std::to_string(replica), value);
  return object;
}

void add_mail(json::Object& object, const Scenario::Mail& mail) {
  object.add("new_views", mail.new_views);
  object.add_unless_empty("claims", keyed_by_replica(mail.claims));
  object.add_unless_empty("earlier_votes", keyed_by_replica(mail.earlier_votes));
}

json::Object proposal_object(const Scenario::Proposal& proposal) {
  json::Object object;
  object.add("name", proposal.name).add("parent", proposal.parent).add("qc", proposal.qc);
  object.add("qc_voters", proposal.qc_voters);
  add_mail(object, proposal.mail);
  object.add("new_views_for", proposal.new_views_for);
  object.add_unless_empty("restarts", proposal.restarts).add("to", proposal.to);
  return object;
}

json::Object round_object(ReplicaId leader, const Scenario::Round& round) {
  std::vector<json::Object> proposals;
  proposals.reserve(round.proposals.size());
  for (const auto& proposal : round.proposals) proposals.push_back(proposal_object(proposal));

  json::Object object;
  object.add("leader", leader);
  if (proposals.size() > 1) {
    object.add("proposals", json::in_lines(proposals, "      "));
  } else {
    object.add_unless_empty("proposals", proposals);
  }
  if (round.stalls) {
    json::Object mail;
    add_mail(mail, *round.stalls);
    object.add("stalls", mail);
  }
  object.add_unless_empty("restarts", round.restarts).add_unless_empty("crashes", round.crashes);
  return object;
}

}  // namespace

std::string write_scenario(const Scenario& scenario) {
  std::vector<json::Object> views;
  for (const Scenario::Round& round : scenario.views) {
    const auto view = static_cast<View>(views.size() + 1);
    views.push_back(round_object(scenario.setup.config.leader_of(view), round));
  }
  return formats::write_opening(scenario_format, scenario.heading, scenario.setup)
      .add("loop_from_view", scenario.loop_from_view)
      .add("views", json::in_lines(views, "    "))
      .as_file();
}

}  // namespace beegees
