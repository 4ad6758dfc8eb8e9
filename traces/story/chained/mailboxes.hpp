#pragma once

#include <map>
#include <tuple>

#include "traces/trace.hpp"

namespace beegees {

/// The votes and New-views that have reached each replica so far.
class Mailboxes {
 public:
  enum class Arrival {
    first,
    repeat,
    /// The replica has had another message of that kind from that sender for that view.
    second_version,
  };

  Arrival add(ReplicaId receiver, const Message& message) {
    const Key key{receiver, view_of(message), message.index(), sender_of(message)};
    const auto [first, last] = mail_.equal_range(key);
    const Arrival arrival = first == last ? Arrival::first : Arrival::second_version;
    for (auto entry = first; entry != last; ++entry) {
      if (entry->second == message) return Arrival::repeat;
    }
    mail_.emplace_hint(last, key, message);
    return arrival;
  }

  std::vector<Message> mail_for(ReplicaId receiver, View view) const {
    std::vector<Message> found;
    const auto last = mail_.lower_bound({receiver, std::uint64_t{view} + 1, 0, 0});
    for (auto entry = mail_.lower_bound({receiver, view, 0, 0}); entry != last; ++entry)
      found.push_back(entry->second);
    return found;
  }

 private:
  /// The receiver, the view, the kind of message and the sender.
  using Key = std::tuple<ReplicaId, std::uint64_t, std::size_t, ReplicaId>;

  std::multimap<Key, Message> mail_;
};

}  // namespace beegees
