#pragma once

// The property interface. A property is a small value type that sees the facts of one run:
//
//   struct NoEmptyViews {
//     static constexpr auto name = "no-empty-views";
//     static constexpr auto summary = "One line for `beegees list`";
//     static constexpr auto observes = Observes::outcomes;
//     void on(const ViewEnded& fact, Judge& judge);  // for each kind of fact that it needs
//     void remember(Memory& memory) const;           // if it has data members
//   };
//   BEEGEES_PROPERTY(NoEmptyViews);
//
// It may have a constructor that takes the protocol's `Traits`, and a `kind`.

#include <string_view>
#include <tuple>

#include "core/erased.hpp"
#include "core/traits.hpp"
#include "properties/facts.hpp"
#include "properties/judge.hpp"
#include "properties/memory.hpp"

namespace beegees {

enum class PropertyKind {
  invariant,   ///< `Judge::expect` never fails. Deadlines after GST are of this kind too.
  witness,     ///< Some run calls `Judge::reach`.
  recurrence,  ///< No run after GST can go round a cycle without calling `Judge::reach`.
};

using PropertyState = Erased<88>;

/// A property, as the engines see it.
struct Property {
  template <class Fact>
  using Observer = void (*)(PropertyState&, const Fact&, Judge&);

  std::string_view name;
  std::string_view summary;
  PropertyKind kind;
  Observes observes;
  PropertyState (*initial)(const Traits&);
  void (*remember)(const PropertyState&, Memory&);
  /// Null for the facts that it does not look at.
  std::tuple<Observer<Proposed>, Observer<Voted>, Observer<Committed>, Observer<ViewEnded>>
      observers;
};

/// Every property in the program, sorted by name.
const std::vector<const Property*>& registered_properties();

namespace detail {

bool register_property(const Property& property) noexcept;

template <class P, class Fact>
concept looks_at =
    requires(P property, const Fact& fact, Judge& judge) { property.on(fact, judge); };

template <class P, class Fact>
constexpr Property::Observer<Fact> observer_of() {
  if constexpr (looks_at<P, Fact>) {
    return
        [](PropertyState& state, const Fact& fact, Judge& judge) { state.as<P>().on(fact, judge); };
  }
  return nullptr;
}

template <class P>
constexpr PropertyKind kind_of() {
  if constexpr (requires { P::kind; }) return P::kind;
  return PropertyKind::invariant;
}

template <class P>
PropertyState initial_of([[maybe_unused]] const Traits& traits) {
  if constexpr (!std::is_aggregate_v<P> && std::constructible_from<P, const Traits&>) {
    return {std::in_place, P(traits)};
  } else {
    return {std::in_place, P{}};
  }
}

template <class P>
void remember_of([[maybe_unused]] const PropertyState& state, [[maybe_unused]] Memory& memory) {
  constexpr bool remembers = requires(const P property) { property.remember(memory); };
  static_assert(remembers || std::is_empty_v<P>,
                "a property with data members needs `void remember(Memory&) const`");
  static_assert(P::observes != Observes::outcomes || !looks_at<P, Voted>,
                "a property that looks at votes needs `Observes::history`");
  static_assert(P::observes != Observes::certificates || !looks_at<P, Proposed>,
                "a property that looks at votes and proposals needs `Observes::history`");
  if constexpr (remembers) state.as<P>().remember(memory);
}

}  // namespace detail

template <class P>
inline constexpr Property property_of{
    P::name,
    P::summary,
    detail::kind_of<P>(),
    P::observes,
    detail::initial_of<P>,
    detail::remember_of<P>,
    {detail::observer_of<P, Proposed>(), detail::observer_of<P, Voted>(),
     detail::observer_of<P, Committed>(), detail::observer_of<P, ViewEnded>()}};

}  // namespace beegees

/// Makes a property known to `check`, `fuzz`, `replay` and `list`.
#define BEEGEES_PROPERTY(Type)                              \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::detail::register_property(::beegees::property_of<Type>)
