#pragma once

// A search keeps and varies what the properties read, and no more. Without this reduction it knows
// only the four levels of `Observes`, and from `history` on it forgets nothing.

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
