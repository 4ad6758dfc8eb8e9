#pragma once

// The parts of a trace as ITF values, and their types in Apalache's syntax.

#include "traces/itf/itf.hpp"

namespace beegees::itf {

std::string integer(std::uint64_t value);
std::string string(std::string_view text);
/// `items` is a JSON array.
std::string set(std::string_view items);
std::string variant(std::string_view tag, std::string value);
/// `Some` or `None`, which an empty `value` stands for.
std::string option(std::string value, Layout layout);
std::string option_type(std::string_view type, Layout layout);
/// A name that a user has chosen, as a value of the type `Str`.
std::string chosen_name(std::string name, Layout layout);

/// Writes blocks by name.
struct Values {
  const Trace& trace;
  Layout layout;

  std::string name(const Block& block) const;
  std::string setup() const;
  std::string block(const Block& block) const;
  std::string message(const Message& message) const;
  /// Empty for a remark, which is no part of a replica's behaviour.
  std::string effect(const Effect& effect) const;
  /// Of the step's replica afterwards.
  std::string state(const Trace::Step& step) const;

 private:
  std::string names(const SmallVector<Block>& blocks) const;
  std::string vote(const Vote& vote) const;
  std::string report(const Report& report) const;
  std::string certificate(const Certificate& qc) const;
};

std::string setup_type(Layout layout);
std::string certificate_type();
std::string block_type();
std::string message_type();
std::string effect_type();
std::string state_type();

}  // namespace beegees::itf
