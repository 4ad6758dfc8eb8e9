#pragma once

// Hostile input is made from the structure of messages, and not from a list of known cheats: take a
// well-formed message, and let one field be anything that the signatures so far allow.

#include "checker/model/signatures.hpp"
#include "checker/support/random.hpp"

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

/// Random departures. No honest signature is ever forged.
class HostileInput {
 public:
  HostileInput(const Signatures& signatures, const ReplicaSet& byzantine, Random& random)
      : signatures_(signatures), byzantine_(byzantine), random_(random) {}

  Departure any_field();
  /// Changes that field, if the signatures allow any change.
  void depart(BlockContent& content, Departure field);
  /// Changes one field of a Byzantine replica's New-view.
  void depart(NewView& new_view);

  /// Valid or not, and of a view below `limit`. Each view is half as likely as the one above it.
  const Block& recent_block(View limit);
  /// The same, but now and then of `view` itself, a later one or a much earlier one.
  const Block& block_near(View view);

 private:
  void change_certificate(Certificate& qc, Departure field, View view);
  void change_reports(BlockContent& content, Departure field);
  void add_reports(Reports& reports, View view);
  void restate(Report& report, View view);

  const Signatures& signatures_;
  const ReplicaSet& byzantine_;
  Random& random_;
};

}  // namespace beegees
