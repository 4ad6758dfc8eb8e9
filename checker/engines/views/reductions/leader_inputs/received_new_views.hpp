#pragma once

#include "checker/engines/views/leader/messages.hpp"

namespace beegees {

/// The New-views that a leader has had in its view, with all of their order that can matter to one
/// that keeps the promise `materializes_highest`.
class ReceivedNewViews {
 public:
  void add(const LeaderMessage& message) {
    senders_ |= message.sender;
    messages_ += message.name;
    if (message.rank > top_rank_) {
      top_rank_ = message.rank;
      contenders_ = 0;
      order_of_contenders_.clear();
    }
    if (message.rank < top_rank_ || holds(contenders_, message.reported)) return;
    contenders_ |= only(message.reported);
    order_of_contenders_.push_back(message.reported);
  }

  Senders senders() const { return senders_; }

  /// Such a leader does the same after two such lists with one digest.
  Digest digest() const { return digest_of(messages_, order_of_contenders_); }

  /// The blocks that it may still build on, once it has had `next` too.
  BlockMask possible_parents(const LeaderMessage& next, std::span<const LeaderMessage> all) const {
    const Rank floor = std::max(top_rank_, next.rank);
    BlockMask parents = floor == top_rank_ ? contenders_ : 0;
    for (const LeaderMessage& message : all) {
      const bool can_come = &message == &next || ((senders_ | next.sender) & message.sender) == 0;
      if (can_come && message.rank >= floor) parents |= only(message.reported);
    }
    return parents;
  }

 private:
  Senders senders_ = 0;
  Digest messages_{};
  Rank top_rank_ = 0;
  BlockMask contenders_ = 0;  // The reported blocks of the top rank.
  SmallVector<BlockIndex, 8> order_of_contenders_;
};

}  // namespace beegees
