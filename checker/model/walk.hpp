// The one walk over what an action, an effect, a sketch or a block's content is made of.
#pragma once

#include "core/traits.hpp"
#include "properties/run.hpp"

namespace beegees {

/// Calls `visit` with each part of `whole` that it takes, inner parts first and `whole` last. The
/// walk does not enter a `Block`: a visitor that wants to walks the block's content itself.
template <class Whole, class Visit>
void for_each_part(Whole& whole, const Visit& visit) {
  using T = std::remove_const_t<Whole>;
  [[maybe_unused]] const auto walk = [&](auto&... parts) { (for_each_part(parts, visit), ...); };
  if constexpr (requires { whole.valueless_by_exception(); }) {
    std::visit(walk, whole);
  } else if constexpr (std::ranges::range<T>) {
    for (auto& item : whole) walk(item);
  } else if constexpr (std::same_as<T, BlockContent>) {
    walk(whole.parent, whole.qc, whole.new_views);
  } else if constexpr (std::same_as<T, Certificate>) {
    walk(whole.block, whole.indirect_votes);
  } else if constexpr (std::same_as<T, NewView>) {
    walk(whole.report, whole.earlier_votes, whole.qc);
  } else if constexpr (std::same_as<T, Sketch>) {
    walk(whole.reported, whole.earlier_votes, whole.lock, whole.committed);
  } else if constexpr (std::same_as<T, Send>) {
    walk(whole.message);
  } else if constexpr (std::same_as<T, Input>) {
    walk(whole.event);
  } else if constexpr (requires { whole.block; }) {
    walk(whole.block);
  }
  if constexpr (std::invocable<const Visit&, Whole&>) visit(whole);
}

ReplicaSet renamed(const ReplicaSet& replicas, const auto& rename) {
  ReplicaSet result;
  for (const ReplicaId id : replicas) result.insert(rename(id));
  return result;
}

/// A visitor that replaces each replica's id by `rename` of it.
auto replica_renamer(const auto& rename) {
  return Overloaded{[=](Vote& vote) { vote.voter = rename(vote.voter); },
                    [=](Report& report) { report.sender = rename(report.sender); },
                    [=](Certificate& qc) { qc.voters = renamed(qc.voters, rename); },
                    [=](BlockContent& content) { content.proposer = rename(content.proposer); }};
}

}  // namespace beegees
