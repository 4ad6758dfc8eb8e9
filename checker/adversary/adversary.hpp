#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/support/random.hpp"

namespace beegees {

/// Votes and New-views, as the events of their arrival.
using Mail = std::vector<Event>;

/// How a caller steers the adversary. It may change this at any time.
struct Leaning {
  Chance certifies = Chance::often;   ///< A slow block has a new QC, and not its parent's.
  Chance cheating = Chance::never;    ///< A block departs from a well-formed one.
  Departure field = Departure::none;  ///< The field in which it does, or `none` for any.
  Chance odd_mail = Chance::never;    ///< A hostile vote or New-view departs in some field.
};

/// The one generator of random Byzantine input, for the fuzzers, the audit and the clauses. It
/// works from the signatures made so far, and never forges an honest one. It knows a protocol only
/// by its `Traits`: it drafts, and the protocol's own validation says which drafts would pass.
class Adversary {
 public:
  enum class ViewChange { fast, slow };  ///< A slow block holds New-views.
  enum class Form { well_formed, hostile };

  Adversary(const World& world, Random& random, const Leaning& steered = {})
      : leaning(steered), world_(world), random_(random) {}

  Leaning leaning;

  // blocks.cpp
  /// Content that is likely to be valid. It is not judged.
  BlockContent draft(View view, ViewChange path);
  /// A new block for `view`, or nothing if a few drafts all fail. Only with a `departure` in a
  /// block's field can it be invalid.
  std::optional<Block> block(View view, ViewChange path, Departure departure);
  /// The same, with a departure as often as the adversary cheats.
  std::optional<Block> block(View view, ViewChange path) { return block(view, path, departure()); }
  /// A new valid block on `parent`, with the highest QC that passes, however few have signed it.
  std::optional<Block> child_of(const Block& parent, View view, ViewChange path);

  // mail.cpp
  /// A vote that leads to `view`, if the view before has a block.
  std::optional<Vote> vote(ReplicaId voter, View view);
  std::optional<Vote> hostile_vote(ReplicaId voter, View view);
  /// It is meant to be well-formed, but may report an invalid block.
  NewView new_view(ReplicaId sender, View view);
  NewView hostile_new_view(ReplicaId sender, View view);
  NewView well_formed_new_view(ReplicaId sender, View view);
  /// The form in which a search makes this New-view up, if it ever does.
  std::optional<NewView> well_formed(NewView new_view) const;
  std::vector<Block> valid_blocks_before(View view) const;
  /// Those of many senders for the leader of `view`, in any order. Some of the votes are honest,
  /// and the New-views often have those that were `sent` among them.
  Mail votes(View view, Form form);
  Mail new_views(View view, Form form, std::span<const NewView> sent = {});
  /// Mail for `view`, with repeats, that tells of no QC beyond the one on `known`.
  Mail idle_mail(View view, const ReplicaSet& senders, const Block& known);

  // departures.cpp
  Departure any_field();
  /// As the adversary leans: a field of a block, or none.
  Departure departure();
  /// Changes that field, if the signatures allow any change.
  void depart(BlockContent& content, Departure field);
  /// Changes one field of a Byzantine replica's New-view.
  void depart(NewView& new_view);
  /// Valid or not, and of a view below `limit`. Each view is half as likely as the one above it.
  const Block& recent_block(View limit);

 private:
  BlockContent header(View view);
  void depart_and_refit(BlockContent& content, Departure field);
  const Block& recent_certifiable_block(View limit);
  const Block& parent_above(View floor, View view);
  View lowest_parent_view(View view) const;
  Reports reports_for(const Block& parent, View view);
  Certificate qc_on_chain(const Block& parent, View view);
  bool is_certifiable(const Block& block, View view) const;
  bool reports_qcs() const { return traits_.reported == Traits::Reported::highest_qc; }

  const Block& block_near(View view);
  void change_certificate(Certificate& qc, Departure field, View view);
  void change_reports(BlockContent& content, Departure field);
  void add_reports(Reports& reports, View view);
  void restate(Report& report, View view);

  const World& world_;
  Random& random_;
  const Signatures& signatures_ = world_.signatures();
  const ReplicaSet& byzantine_ = world_.setup().byzantine;
  const Traits& traits_ = world_.model().protocol->traits();
  const std::size_t quorum_ = world_.model().protocol->quorum(world_.setup().config);
};

}  // namespace beegees
