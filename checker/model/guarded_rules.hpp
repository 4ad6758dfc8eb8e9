// Every call into a protocol's rules is guarded, so that their death is an exception.
#pragma once

#include "checker/model/model.hpp"

namespace beegees {

/// A function of the rules has thrown, died or hung. If it took the replica's state, that is lost.
class RulesDied : public detail::ProtocolError {
 public:
  /// As in "step throws: no such block".
  explicit RulesDied(std::string_view deed);

  std::string_view deed() const;
};

/// The same rules, whose functions return or else throw `RulesDied`.
std::shared_ptr<const Protocol> guard_rules(std::shared_ptr<const Protocol> rules);
/// The same for those that a definition makes.
std::shared_ptr<const Protocol> make_guarded_rules(const ProtocolDefinition& definition,
                                                   std::span<const std::string> mutations);

/// A run by itself calls no `hash`, `==`, `sketch` or `outlook`. The rules of this model also call
/// those, on each new state and each valid block.
Model with_every_function_called(Model model);

}  // namespace beegees
