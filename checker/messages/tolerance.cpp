#include "checker/messages/tolerance.hpp"

#include <algorithm>

#include "checker/world/node.hpp"

namespace beegees::messages {
namespace {

// Replica 0 leads every view of these trials. Signatures are free here: it is not a run.
bool has_an_effect(const Protocol& protocol, const Config& config, const Block& block) {
  const View next = block.view() + 1;
  const Certificate qc{block, ReplicaSet::range(0, config.replicas)};
  BlockContent child{.view = next, .parent = block, .qc = qc};
  if (!protocol.validate(config, child)) return true;
  for (const ReplicaId sender : qc.voters) child.new_views.push_back({next, sender, block});
  if (!protocol.validate(config, child)) return true;

  Node started(protocol, 0);
  started.handle(protocol, config, Start{});
  const std::array<Event, 3> events{Proposal{block}, Vote{1, block},
                                    NewView{.report = {next, 1, block}, .qc = qc}};
  return std::ranges::any_of(events, [&](const Event& event) {
    Node node = started;
    node.handle(protocol, config, event);
    return !protocol.equal(node.state(), started.state());
  });
}

}  // namespace

std::vector<Flaw::Part> tolerated_flaws(const Protocol& protocol, Config config) {
  config.leaders = {0};
  const Block first = protocol.seal(config, {.view = 1});
  const std::array<BlockContent, 4> specimens{{
      {.view = 1, .proposer = 1},
      {.view = 2, .new_views = {Report{2, 0, {}}}},
      {.view = 1, .parent = first, .qc = {first}},
      {.view = 2, .parent = first, .qc = {first}},
  }};
  std::vector<Flaw::Part> parts;
  for (const BlockContent& content : specimens) {
    const Block block = protocol.seal(config, content);
    if (!block.valid() && has_an_effect(protocol, config, block))
      parts.push_back(block.flaw()->part);
  }
  return parts;
}

}  // namespace beegees::messages
