#pragma once

#include <algorithm>

#include "properties/property.hpp"

namespace beegees::parts {

/// Who has to meet a deadline.
enum class OwedBy { everyone, anyone };

/// Once a `Trigger` has happened, a `Response` follows by the end of the k-th later view that is
/// after GST and has an honest leader. `Self` gives k as `views`, and may replace any of
/// `starts`, `meets`, `owed_by` and `complaint`.
///
/// A deadline is about the trigger's block, and a block has one at a time. That of a timeout is
/// about genesis.
template <class Self, class Trigger, class Response>
  requires detail::one_of<Trigger, Proposed, Voted, Committed, facts::TimedOut> &&
           detail::one_of<Response, Proposed, Voted, Committed>
class Within {
  template <class Fact>
  static constexpr bool uses = detail::one_of<Fact, Trigger, Response>;

 public:
  using HandledFacts = std::tuple<Trigger, Response, ViewEnded>;

  static constexpr OwedBy owed_by =
      std::same_as<Response, Proposed> ? OwedBy::anyone : OwedBy::everyone;
  /// Its details are the block, k, and a replica that is late.
  static constexpr auto complaint =
      "what {} calls for is still missing after {} more honest views, at replica {}";

  static bool starts(const Trigger& /*trigger*/) { return true; }
  static bool meets(const Response& response, const Block& block) {
    return block.is_genesis() || response.block == block;
  }

  Within() : views_(Self::views) { static_assert(Self::views > 0, "`views` is at least 1"); }
  explicit Within(unsigned views) : views_(views) {}

  void on(const Proposed& fact)
    requires uses<Proposed>
  {
    see(fact, fact.block.proposer(), fact.block, fact.block.view());
  }
  void on(const Voted& fact)
    requires uses<Voted>
  {
    see(fact, fact.replica, fact.block, fact.block.view());
  }
  void on(const Committed& fact)
    requires uses<Committed>
  {
    see(fact, fact.replica, fact.block, fact.cause.view());
  }
  void on(const facts::TimedOut& fact)
    requires uses<facts::TimedOut>
  {
    see(fact, fact.replica, {}, fact.view);
  }

  void on(const ViewEnded& end, Judge& judge) {
    for (Deadline& deadline : deadlines_) {
      const bool counts = end.honest_after_gst && deadline.set_in < end.view;
      if (deadline.set_in <= end.view) deadline.set_in = 0;
      if (!counts || --deadline.views_left > 0) continue;
      const ReplicaSet late = end.honest - deadline.met_by;
      judge.expect(Self::owed_by == OwedBy::anyone ? !deadline.met_by.empty() : late.empty(),
                   Self::complaint, deadline.block, views_, late.empty() ? 0 : *late.begin());
    }
    std::erase_if(deadlines_, [](const Deadline& deadline) { return deadline.views_left == 0; });
  }

  void remember(Memory& memory) const {
    for (const Deadline& deadline : deadlines_) {
      const View own_view = deadline.set_in == deadline.block.view() ? 0 : deadline.set_in;
      memory.mark(deadline.block, own_view << 16U | deadline.views_left);
      if (Self::owed_by == OwedBy::everyone) {
        for (const ReplicaId replica : deadline.met_by) memory.mark_for(replica, deadline.block);
      } else if (!deadline.met_by.empty()) {
        memory.mark(deadline.block);
      }
    }
  }

 protected:
  void drop_deadlines_before(View view) {
    std::erase_if(deadlines_, [&](const Deadline& deadline) { return deadline.set_in < view; });
  }

 private:
  struct Deadline {
    Block block;
    View set_in;  ///< 0 once that view has ended, so that no view number stays in memory.
    unsigned views_left;
    ReplicaSet met_by{};
  };

  template <class Fact>
  void see(const Fact& fact, ReplicaId replica, const Block& block, View view) {
    if constexpr (std::same_as<Fact, Trigger>) {
      const auto is_same = [&](const Deadline& other) {
        return other.block == block && (!block.is_genesis() || other.set_in == view);
      };
      if (Self::starts(fact) && std::ranges::none_of(deadlines_, is_same)) {
        deadlines_.push_back({block, view, std::max(views_, 1U)});
      }
    }
    if constexpr (std::same_as<Fact, Response>) {
      for (Deadline& deadline : deadlines_) {
        if (Self::meets(fact, deadline.block)) deadline.met_by.insert(replica);
      }
    }
  }

  unsigned views_;
  std::vector<Deadline> deadlines_;
};

}  // namespace beegees::parts
