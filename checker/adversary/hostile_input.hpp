// The ways in which input can be hostile, and the Byzantine input that takes no choice.
#pragma once

#include "checker/model/world.hpp"

namespace beegees {

/// A way in which input departs from what honest replicas and a calm network would give.
enum class Departure : std::uint8_t {
  // In one field of a block, in the order of `Flaw::Part`.
  proposer,
  batch,
  report_views,
  report_blocks,
  report_senders,
  report_count,
  report_order,
  parent,
  certified,
  signers,
  indirect_votes,
  // Elsewhere.
  mail_content,
  mail_repeats,
  timing,
  none,
};

constexpr bool is_in_block(Departure departure) { return departure < Departure::mail_content; }

constexpr Flaw::Part part_of(Departure field) {
  if (field < Departure::report_views) return Flaw::Part::header;
  if (field < Departure::parent) return Flaw::Part::new_views;
  return field == Departure::parent ? Flaw::Part::parent : Flaw::Part::qc;
}

/// `qc` with each subset of its direct voters, the full one first. They must be few.
std::vector<Certificate> with_each_signer_set(const Certificate& qc);

/// The QC on `block` with every vote that can be had before `view`, and that the protocol counts.
/// It may fall short of a quorum.
Certificate strongest_qc(const World& world, const Block& block, View view);

/// Rules may want a block's New-views in a canonical order. This sorts them by sender, or by the
/// view that they report, up or down, whichever gets furthest with `validate`. It returns that
/// verdict.
std::optional<Flaw> validate_in_best_order(const Protocol& protocol, const Config& config,
                                           BlockContent& content);

/// Whether `validate` refuses some signature for the sole reason that no replica has its id. Rules
/// that never do so leave that to their host, along with every other check of a signature.
bool checks_signer_ids(const Protocol& protocol);

/// A Byzantine `sender`'s New-view for `view`, which reports `block` with every vote for it.
NewView report_with_qc(const World& world, ReplicaId sender, View view, const Block& block);

}  // namespace beegees
