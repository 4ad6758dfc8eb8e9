// A property of nodes is a small value type that sees the facts of one run:
//
//   struct CommitsInOrder {
//     static constexpr auto name = "commits-in-order";
//     static constexpr auto summary = "One line for `beegees list`";
//     void on(const facts::Committed& fact, Judge& judge);  // for each kind of fact that it needs
//   };
//   BEEGEES_NODE_PROPERTY(CommitsInOrder);
//
// A handler that rules on nothing may leave out the judge. A property may have a `kind`.
#pragma once

#include <functional>

#include "properties/nodes/facts.hpp"
#include "properties/score.hpp"

namespace beegees::nodes {

/// Takes a property's rulings.
class Judge {
 public:
  /// Puts the property to the test. Call it only where `condition` could have been false. In the
  /// message, each `{}` stands for the next detail, which is whatever a message can hold.
  template <class... Details>
  void expect(bool condition, std::string_view message, const Details&... details) {
    rule(condition, message,
         condition ? std::vector<Value>{} : std::vector<Value>{told(details)...});
  }
  /// For a witness: the run got there.
  virtual void reach() = 0;
  virtual const Committee& committee() const = 0;

 protected:
  ~Judge() = default;

 private:
  template <class T>
  static Value told(const T& detail) {
    if constexpr (std::same_as<T, Value>) {
      return detail;
    } else if constexpr (std::convertible_to<T, std::string_view>) {
      return Value::of_text(std::string(std::string_view(detail)));
    } else {
      return encode(detail);
    }
  }

  virtual void rule(bool condition, std::string_view message, std::span<const Value> details) = 0;
};

namespace detail {

using Fact =
    std::variant<facts::Sent, facts::Received, facts::Proposed, facts::Committed, facts::Restarted>;
/// One property in one run.
using Observer = std::function<void(const Fact&, Judge&)>;

/// Stands for any argument that a handler should not ask for.
struct NoFact {
  template <class T>
    requires(!std::derived_from<T, facts::Step> && !std::same_as<std::remove_cv_t<T>, Judge>)
  operator T&() const;
};

template <class P, class... Arguments>
concept accepts = requires(P& property, Arguments&&... arguments) {
  property.on(static_cast<Arguments&&>(arguments)...);
};

template <class P, class Argument>
concept accepts_first = accepts<P, Argument, Judge&> || accepts<P, Argument>;

/// Whether P has a handler that is meant for `F`, in a form that is never called.
template <class P, class F>
concept mistakes = !accepts_first<P, const F&> &&
                   (accepts_first<P, F&> || accepts_first<P, F> || accepts_first<P, F*> ||
                    accepts<P, F&, Judge*> || accepts<P, Judge&, F&> || accepts<P, F&, NoFact> ||
                    accepts<P, F&, Judge&, NoFact>);

// A handler that is never called would let a wrong node pass.
template <class P, class... Facts>
constexpr void check_handlers(std::variant<Facts...>* /*facts*/) {
  static_assert((accepts_first<P, const Facts&> || ...),
                "no `on` can be called: write a public `on(const facts::Sent&, Judge&)`");
  static_assert(!(mistakes<P, Facts> || ...),
                "an `on` is never called: write `on(const Fact&)` or `on(const Fact&, Judge&)`, "
                "with the Judge of beegees::nodes");
  if constexpr (!(accepts_first<P, const Facts&> && ...)) {
    static_assert(!accepts_first<P, NoFact> && !accepts<P, NoFact, NoFact>,
                  "an `on` takes something that is not a fact of nodes, so it is never called: "
                  "they are in beegees/properties/nodes/facts.hpp");
  }
}

template <class P, class... Arguments>
void call_handler(P& property, Arguments&... arguments) {
  static_assert(std::is_void_v<decltype(property.on(arguments...))>,
                "what an `on` returns is ignored: take a `Judge&` and call its `expect`");
  property.on(arguments...);
}

template <class P>
Observer observer_of() {
  check_handlers<P>(static_cast<Fact*>(nullptr));
  return [property = P{}](const Fact& any, Judge& judge) mutable {
    std::visit(
        [&]<class F>(const F& fact) {
          if constexpr (accepts<P, const F&, Judge&>) call_handler(property, fact, judge);
          if constexpr (accepts<P, const F&> && !accepts<P, const F&, Judge&>)
            call_handler(property, fact);
        },
        any);
  };
}

struct PropertyEntry {
  std::string_view name;
  std::string_view summary;
  PropertyKind kind = PropertyKind::invariant;
  Observer (*make)() = nullptr;  ///< Null for those that are built in.
};

template <class P>
constexpr PropertyEntry entry_for() {
  PropertyEntry entry{P::name, P::summary, PropertyKind::invariant, observer_of<P>};
  if constexpr (requires { P::kind; }) entry.kind = P::kind;
  return entry;
}

}  // namespace detail
}  // namespace beegees::nodes
