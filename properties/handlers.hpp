#pragma once

// Finds a property's `on` functions, and any that no fact would reach.

#include <tuple>
#include <type_traits>

#include "properties/facts.hpp"
#include "properties/judge.hpp"

namespace beegees::detail {

template <class T, class... Options>
concept one_of = (std::same_as<T, Options> || ...);

/// The facts that also reach a handler that takes `auto`.
template <class T>
concept basic_fact = one_of<T, Proposed, Voted, Committed, ViewEnded>;

template <class T>
concept any_fact =
    basic_fact<T> ||
    one_of<T, facts::Sent, facts::TimedOut, facts::Sketched, facts::Submitted, facts::Logged>;

// No template parameter is deduced from braces, so with them only a handler that names the fact
// fits.
template <class P, class Fact, class... Rest>
concept takes = (basic_fact<Fact> && requires(P& property, const Fact& fact, Rest&... rest) {
                  property.on(fact, rest...);
                }) || (!basic_fact<Fact> && requires(P& property, const Fact& fact, Rest&... rest) {
                  property.on({fact}, rest...);
                });

/// Release 0.1 required `observes`, and took any `on` but `on(fact, judge)` for a helper.
template <class P>
concept may_be_of_first_release = requires { P::observes; };

/// Whether `on(argument)` returns an answer, as a helper would.
template <class P, class Argument>
concept answers = requires(P& property, Argument& argument) { !property.on(argument); };

template <class P, class Fact>
concept looks_at = takes<P, Fact, Judge> ||
                   (takes<P, Fact> && !(may_be_of_first_release<P> && answers<P, const Fact>));

template <class P, class Fact>
void call_handler(P& property, const Fact& fact, [[maybe_unused]] Judge& judge) {
  const auto call = [&](auto&... rest) {
    if constexpr (basic_fact<Fact>) {
      return property.on(fact, rest...);
    } else {
      return property.on({fact}, rest...);
    }
  };
  if constexpr (takes<P, Fact, Judge>) {
    call(judge);
  } else {
    call();
  }
}

/// Stands for any argument that a handler should not ask for.
struct NoFact {
  template <class T>
    requires(!any_fact<std::remove_cv_t<T>> && !std::same_as<std::remove_cv_t<T>, Judge>)
  operator T&() const;
};

struct Unrelated {};

template <class P, class... Arguments>
concept accepts = requires(P& property, Arguments&&... arguments) {
  property.on(static_cast<Arguments&&>(arguments)...);
};

template <class P, class Argument>
concept accepts_first = accepts<P, Argument, Judge&> || accepts<P, Argument>;

/// Whether P has a handler that is meant for `Fact`, in a form that is never called.
template <class P, class Fact>
concept mistakes =
    !looks_at<P, Fact> &&
    (accepts_first<P, Fact&> || accepts_first<P, Fact> || accepts_first<P, Fact*> ||
     accepts<P, Fact&, Judge> || accepts<P, Fact&, Judge*> || accepts<P, Judge&, Fact&> ||
     accepts<P, Fact&, NoFact> || accepts<P, Fact&, Judge&, NoFact>);

struct HasOn {
  void on();
};
template <class P>
struct WithAnotherOn : P, HasOn {};

/// The name is ambiguous just if P has it too, whether or not it is public there.
template <class P>
concept has_on = !std::is_final_v<P> && !requires { &WithAnotherOn<P>::on; };

/// Whether P has an `on` in the form of a handler for one of the types.
template <class P, class... Types>
concept would_handle =
    ((accepts<P, Types&, Judge&> || (accepts<P, Types&> && !answers<P, Types>)) || ...);

template <class P, class Fact>
concept returns_ruling = !takes<P, Fact, Judge> && takes<P, Fact> && answers<P, const Fact>;

/// Whether a handler that takes `auto` gets the fact.
template <class P, class Fact>
concept deduces = takes<P, Fact, Judge> && !requires(P& property, const Fact& fact, Judge& judge) {
  property.on({fact}, judge);
};

/// `deduces` comes first, since to try a foreign type on `auto` may itself fail to compile.
template <class P, class... Facts>
concept takes_anything = (deduces<P, Facts> || ...) || accepts_first<P, Unrelated>;

template <class P, class... Handled>
constexpr bool looks_at_all(std::tuple<Handled...>* /*facts*/) {
  return (looks_at<P, Handled> && ...);
}

enum class HandlerFault {
  none,
  maybe_helper,  ///< It takes no fact, but something that another `on` can pass to it.
  no_fact,
  wrong_form,
  hidden,
  unreachable,
  ruling_ignored,
};

template <class P, class... Facts>
constexpr HandlerFault handler_fault_among() {
  using enum HandlerFault;
  if constexpr (requires { typename P::HandledFacts; }) {
    if (!looks_at_all<P>(static_cast<typename P::HandledFacts*>(nullptr))) return hidden;
  }
  if (has_on<P> && !(looks_at<P, Facts> || ...)) return unreachable;
  if constexpr (takes_anything<P, Facts...>) {
    return ((takes<P, Facts> && !looks_at<P, Facts>) || ...) ? maybe_helper : none;
  } else {
    if ((returns_ruling<P, Facts> || ...)) return ruling_ignored;
    if ((mistakes<P, Facts> || ...)) return wrong_form;
    if (would_handle<P, Proposal, Vote, NewView, Commit, Send, Timer, Request, Sketch, Message,
                     Event, Effect>) {
      return no_fact;
    }
    // Two helpers make `NoFact` ambiguous, so the likeliest type is tried by name too.
    return would_handle<P, NoFact, Block> ? maybe_helper : none;
  }
}

template <class P>
inline constexpr HandlerFault handler_fault =
    handler_fault_among<P, Proposed, Voted, Committed, ViewEnded, facts::Sent, facts::TimedOut,
                        facts::Sketched, facts::Submitted, facts::Logged>();

/// What once compiled has to go on compiling. Its fault is reported when it runs.
template <class P>
constexpr void check_handlers() {
  constexpr HandlerFault fault = may_be_of_first_release<P> ? HandlerFault::none : handler_fault<P>;
  static_assert(fault != HandlerFault::no_fact && fault != HandlerFault::maybe_helper,
                "an `on` takes something that is not a fact, so it is never called: the facts are "
                "in beegees/properties/facts.hpp");
  static_assert(fault != HandlerFault::wrong_form,
                "an `on` is never called: write `on(const Fact&)` or `on(const Fact&, Judge&)`");
  static_assert(handler_fault<P> != HandlerFault::hidden,
                "an `on` hides those of the base class: add `using Base::on;`");
  static_assert(fault != HandlerFault::unreachable,
                "no `on` can be called: write a public `on(const Fact&, Judge&)`");
  static_assert(fault != HandlerFault::ruling_ignored,
                "what an `on` returns is ignored: take a `Judge&` and call its `expect`");
}

}  // namespace beegees::detail
