#pragma once

// The reductions leave out things that the built-in `safety` and `ahl` ignore, but another property
// may read them. Each such read puts one thing back, and leaves the other reductions on. For each
// read, the search does this:
//
// - `view-order`: keeps every block that can get a QC, and the order of the views of all the blocks
//   that it keeps.
// - `chains`: keeps view numbers, how far each replica has committed, and every block that links
//   lead to from a kept one. It still forgets forks and old votes that no later fact can refer to.
// - `voted-blocks`, `voters`: tells apart votes for blocks that carry the same QC.
// - `forged-proposals`: tells the properties of each Byzantine block. It also makes the valid ones
//   that a lock keeps from getting votes.
// - `honest-leaders`: lets honest replicas lead before GST.
// - `gst`: lets GST start in a faulty leader's view too.
// - `sketches`: keeps each sketch whole, and tells the properties of timeouts. A replica that has
//   not voted times out before the view ends, and the others at the start of the next.
// - `rivals`: keeps each block's rivals, and lets a Byzantine replica report any block that could
//   be one.
// - `counts`: keeps the size of each QC and set of New-views, and offers a QC with each subset of
//   its signers.
// - `names`: keeps replica ids and proposers.
// - `details`: keeps every bit, and offers each subset of signers.
//
// In three cases, no summary tells the sizes that `counts` reads, so it is treated as `details`.
// They are that New-views carry QCs, that votes count for ancestors, and that the protocol does not
// keep the promise `holds-all-it-heard`.
//
// If no property reads `guarantees` or `gst`, then `--gst any` is searched without GST. GST only
// rules runs out, so the runs without it include all the others.
//
// Without this reduction, the reads are rounded up to one of the four levels of `Observes`, or to
// the level that the property declares if that is higher. From the level `history` on, keys then
// hold every block and vote of the run. So to search without relying on the audit's reads at all,
// declare `Observes::everything` and turn this reduction off.

#include "checker/engines/views/scope.hpp"

namespace beegees::narrow_reads {

inline bool is_on(const Reductions& reductions) { return reductions.narrow_reads; }

/// What the search has to cover for properties that were found to read `found`.
inline Reads reads_to_cover(const Model& model, const Traits& traits, const Assumptions& audited,
                            const Reductions& reductions) {
  Reads found = audited.reads;
  // Which QC a leader passes on, or how many votes for descendants it holds, is in no summary.
  // Nor is which of its mail it leaves out.
  if (found.has(Read::counts) && (traits.reported == Traits::Reported::highest_qc ||
                                  traits.counts_descendant_votes || !audited.holds_all_it_heard)) {
    found.add(Read::details);
  }
  if (reductions.narrow_reads) return found;
  Observes level = found.level();
  for (const Property* property : model.properties) {
    level = std::max(level, property->declared.value_or(level));
  }
  return Reads::up_to(level);
}

/// GST only rules runs out. So if no property asks about it, the runs without it cover all others.
inline Bounds bounds_to_cover(Bounds bounds, const Reads& reads) {
  if (bounds.gst.kind == GstPolicy::Kind::any && !reads.has(Read::guarantees, Read::gst)) {
    bounds.gst.kind = GstPolicy::Kind::never;
  }
  return bounds;
}

/// Whether anything may be left out that no property reads.
inline bool leaves_room(const Reads& reads, const Reductions& reductions) {
  return reductions.narrow_reads || !reads.has(Read::chains);
}

}  // namespace beegees::narrow_reads
