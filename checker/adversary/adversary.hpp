#pragma once

#include "checker/adversary/hostile_input.hpp"
#include "checker/support/ranges.hpp"

namespace beegees {

/// Votes and New-views, as the events of their arrival.
using Mail = std::vector<Event>;

/// How a caller steers the adversary. It may change this at any time.
struct Leaning {
  Chance certifies = Chance::often;   ///< A slow block has a new QC, and not its parent's.
  Chance cheating = Chance::never;    ///< A block departs from a well-formed one.
  Departure field = Departure::none;  ///< The field in which it does, or `none` for any.
  Chance odd_mail = Chance::never;    ///< A hostile vote or New-view departs in some field.
  std::uint32_t batch = 0;            ///< Half of all blocks hold so many requests.
  /// Unless this is 0, some blocks are signed by *strangers*: ids up to it that no replica has.
  ReplicaId signer = 0;
  /// A rival on a long chain is the `lookalike` of the block that it conflicts with.
  bool grinds = false;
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
  /// The same with `qc`, and with no choice made: each Byzantine replica reports `parent`, but for
  /// one that reports `rival`. It is slow only if it has to be.
  std::optional<Block> plain_child_of(const Block& parent, View view, const Certificate& qc,
                                      const Block* rival = nullptr);
  /// The protocol's verdict, once the New-views are in an order that it takes.
  std::optional<Flaw> judge(BlockContent& content) const;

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
  /// New-views on `tip`, in which a quorum vouches for just one of its uncertified ancestors.
  Mail new_views_for_an_ancestor(const Block& tip, View view);

  // bursts.cpp
  /// What `receiver` gets in `view`, all at once, to take `quantity` to `amount`. It needs only one
  /// faulty replica. It is empty for a quantity that takes views to grow.
  Mail burst(Quantity quantity, std::uint32_t amount, ReplicaId receiver, View view);
  Batch batch_of(std::size_t size);
  /// Puts strangers in the place of some who signed the block's QC or its New-views.
  void let_strangers_sign(BlockContent& content);

  // margins.cpp
  /// A block with a bare quorum of everything, of which just one entry is wrong, if the rules take
  /// it. With many replicas, a random departure spoils too much to tell whether each is checked.
  std::optional<Block> block_with_one_flaw(View view);
  /// Well-formed votes or New-views for `view` from just a quorum, or from everyone.
  Mail mail_at_a_margin(View view);
  /// A rival of `block` that differs from it as little as can be, as in the order of its batch.
  Block near_copy_of(const Block& block);
  /// The same two blocks with other batches, such that their digests share 32 bits at one end of a
  /// word. A Byzantine leader finds them in milliseconds.
  std::pair<Block, Block> lookalikes(const Block& one, const Block& other);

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
  /// So many of a view's blocks get votes from many. Any others are spare, and only fill tallies.
  static constexpr std::size_t contested_blocks = 8;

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

  const Block* oldest_block_beside(const Block& tip) const;
  ReplicaSet some_of(ReplicaSet replicas, std::size_t count);

  Mail flood(ReplicaId sender, View view, std::uint32_t amount);
  Mail mail_ahead(ReplicaId sender, ReplicaId receiver, View view, std::uint32_t amount);
  Mail votes_for_spare_blocks(ReplicaId voter, View view) const;
  Mail mail_from_strangers(View view, ReplicaId highest);
  ReplicaSet strangers_up_to(ReplicaId highest, std::size_t most) const;

  const World& world_;
  Random& random_;
  const Signatures& signatures_ = world_.signatures();
  const ReplicaSet& byzantine_ = world_.setup().byzantine;
  const Traits& traits_ = world_.model().protocol->traits();
  const std::size_t quorum_ = world_.model().protocol->quorum(world_.setup().config);
};

}  // namespace beegees
