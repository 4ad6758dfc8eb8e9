// Plays a run again: exactly, or as far as it still fits.
#pragma once

#include "checker/nodes/world.hpp"

namespace beegees::nodes {

/// A run that the world refuses.
struct Illegal {
  std::optional<std::size_t> step;  ///< None for its end.
  std::string objection;
};

/// Plays `run` with the effects that it has recorded. `world` must be new.
std::optional<Illegal> play_recorded(World& world, const Run& run);

/// Has the node answer the steps of `script`, until it ends or `is_done`. Steps that are no longer
/// legal are left out, and those that the guarantees of GST call for are put in.
void follow(World& world, const Run& script, const std::function<bool()>& is_done);

/// Plays only what GST calls for, each step at its last instant, until `is_done` or `progress` is
/// violated. Does nothing before GST.
void play_owed(World& world, const std::function<bool()>& is_done);

}  // namespace beegees::nodes
