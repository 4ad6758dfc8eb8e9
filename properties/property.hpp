#pragma once

// The property interface. A property is a small value type that sees the facts of one run:
//
//   struct NoEmptyViews {
//     static constexpr auto name = "no-empty-views";
//     static constexpr auto summary = "One line for `beegees list`";
//     void on(const ViewEnded& fact, Judge& judge);  // for each kind of fact that it needs
//     void remember(Memory& memory) const;           // if it has data members
//   };
//   BEEGEES_PROPERTY(NoEmptyViews);
//
// A handler that rules on nothing may leave out the judge. A property may have a constructor that
// takes the protocol's `Traits`, a `kind`, and an `observes`.

#include <string_view>
#include <tuple>

#include "core/erased.hpp"
#include "properties/handlers.hpp"
#include "properties/memory.hpp"

namespace beegees {

using PropertyState = Erased<88>;

/// A property, as the engines see it.
struct Property {
  template <class Fact>
  using Observer = void (*)(PropertyState&, const Fact&, Judge&);

  std::string_view name;
  std::string_view summary;
  PropertyKind kind;
  /// Under `outcomes` it is told of fewer proposals. Nothing else rests on this.
  Observes observes;
  PropertyState (*initial)(const Traits&);
  void (*remember)(const PropertyState&, Memory&);
  std::tuple<Observer<Proposed>, Observer<Voted>, Observer<Committed>, Observer<ViewEnded>>
      observers;
  std::tuple<Observer<facts::Sent>, Observer<facts::TimedOut>, Observer<facts::Sketched>,
             Observer<facts::Submitted>, Observer<facts::Logged>>
      further_observers{};
  /// `observes` as the property spells it, if it does.
  std::optional<Observes> declared{};
  detail::HandlerFault handler_fault{};

  /// Null for a fact that it does not look at.
  template <class Fact>
  constexpr Observer<Fact> observer() const {
    if constexpr (detail::basic_fact<Fact>) {
      return std::get<Observer<Fact>>(observers);
    } else {
      return std::get<Observer<Fact>>(further_observers);
    }
  }
};

/// Every property in the program, sorted by name.
const std::vector<const Property*>& registered_properties();

namespace detail {

bool register_property(const Property& property) noexcept;

template <class P, class Fact>
constexpr Property::Observer<Fact> observer_of() {
  if constexpr (looks_at<P, Fact>) {
    return [](PropertyState& state, const Fact& fact, Judge& judge) {
      call_handler(state.as<P>(), fact, judge);
    };
  }
  return nullptr;
}

template <class P>
constexpr PropertyKind kind_of() {
  if constexpr (requires { P::kind; }) return P::kind;
  return PropertyKind::invariant;
}

template <class P>
constexpr std::optional<Observes> declared_by() {
  if constexpr (requires { P::observes; }) return P::observes;
  return std::nullopt;
}

template <class P>
PropertyState initial_of([[maybe_unused]] const Traits& traits) {
  check_handlers<P>();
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
  if constexpr (remembers) state.as<P>().remember(memory);
}

}  // namespace detail

template <class P>
inline constexpr Property property_of{
    P::name,
    P::summary,
    detail::kind_of<P>(),
    detail::declared_by<P>().value_or(Observes::everything),
    detail::initial_of<P>,
    detail::remember_of<P>,
    {detail::observer_of<P, Proposed>(), detail::observer_of<P, Voted>(),
     detail::observer_of<P, Committed>(), detail::observer_of<P, ViewEnded>()},
    {detail::observer_of<P, facts::Sent>(), detail::observer_of<P, facts::TimedOut>(),
     detail::observer_of<P, facts::Sketched>(), detail::observer_of<P, facts::Submitted>(),
     detail::observer_of<P, facts::Logged>()},
    detail::declared_by<P>(),
    detail::handler_fault<P>};

}  // namespace beegees

/// Makes a property known to `check`, `fuzz`, `replay` and `list`.
#define BEEGEES_PROPERTY(Type)                              \
  [[maybe_unused]] static const bool Type##_is_registered = \
      ::beegees::detail::register_property(::beegees::property_of<Type>)
