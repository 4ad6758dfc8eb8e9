#include "traces/nodes/causes.hpp"

#include <map>
#include <unordered_map>

namespace beegees::nodes {
namespace {

/// Calls `visit` with a name for each signature in `value`.
void for_each_signature(const Value& value, const std::function<void(const Digest&)>& visit) {
  if (!value.has_marks()) return;
  if (value.is_mark()) {
    for (const Value& signer : value.signers().parts()) visit(digest_of(value.statement(), signer));
  }
  for (const Value& part : value.parts()) for_each_signature(part, visit);
}

}  // namespace

std::vector<Origin> origins_of(const Run& run) {
  std::vector<Origin> origins;
  std::map<InstanceId, std::pair<Standing, View>> instances;
  /// By sender, receiver and message, the step that first sent it. After GST, the last.
  std::unordered_map<Digest, std::size_t> senders;
  std::unordered_map<Digest, View> signed_in;
  for (const Step& step : run.steps) {
    const ReplicaId replica = run.cluster.replica_of(step.instance);
    auto& [standing, view] = instances[step.instance];
    view = std::max(view, standing.view());
    Origin origin;
    if (const auto* receive = step.get<Receive>()) {
      const auto sent = senders.find(digest_of(receive->from, replica, receive->message));
      if (sent != senders.end()) {
        origin.sent_in = sent->second;
        view = std::max(view, origins[sent->second].view);
      }
      for_each_signature(receive->message, [&signed_in, &highest = view](const Digest& signature) {
        if (signed_in.contains(signature)) highest = std::max(highest, signed_in[signature]);
      });
    }
    for (bool has_sent = false; const Effect& effect : step.done()) {
      standing.take(effect);
      if (std::holds_alternative<Send>(effect) && !std::exchange(has_sent, true))
        view = std::max(view, standing.view());
    }
    origin.view = view;
    for_each_effect<Send>(step.done(), [&](const Send& send) {
      for (const ReplicaId receiver : send.to.value_or(run.cluster.everyone())) {
        const auto sent =
            senders.try_emplace(digest_of(replica, receiver, send.message), origins.size());
        if (run.is_after_gst(step)) sent.first->second = origins.size();
      }
      if (run.cluster.is_byzantine(replica)) return;
      for_each_signature(send.message,
                         [&](const Digest& one) { signed_in.emplace(one, origin.view); });
    });
    origins.push_back(origin);
  }
  return origins;
}

}  // namespace beegees::nodes
