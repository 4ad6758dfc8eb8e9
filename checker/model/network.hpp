#pragma once

#include <deque>
#include <map>

#include "core/config.hpp"
#include "core/events.hpp"

namespace beegees {

/// Whether `send` is addressed to `replica`.
inline bool is_for(const Send& send, const Config& config, ReplicaId replica) {
  return send.to == Send::To::everyone || replica == config.leader_of(view_of(send.message));
}

/// Mail on its way, in a network that is faster than any timer.
class Network {
 public:
  /// Mail waits for its turn. Within one, it keeps the order of sending.
  void post(std::size_t from, Send send, View turn = 0) {
    mail_[turn].emplace_back(from, std::move(send));
  }

  /// Calls `deliver` with each sender and its `Send`, up to that `turn`, and with whatever that
  /// posts, until the network is quiet.
  void deliver_until_quiet(const auto& deliver, View turn = 0) {
    while (!mail_.empty() && mail_.begin()->first <= turn) {
      auto& envelopes = mail_.begin()->second;
      const auto [from, send] = std::move(envelopes.front());
      envelopes.pop_front();
      if (envelopes.empty()) mail_.erase(mail_.begin());
      deliver(from, send);
    }
  }

 private:
  std::map<View, std::deque<std::pair<std::size_t, Send>>> mail_;
};

}  // namespace beegees
