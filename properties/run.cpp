#include "properties/run.hpp"

namespace beegees {

View view_of(const Action& action) {
  if (const auto* forge = std::get_if<Forge>(&action)) return forge->block.view();
  const auto* input = std::get_if<Input>(&action);
  if (input == nullptr) return 0;
  return std::visit(
      Overloaded{[](const Timer& timer) { return timer.view; },
                 [](const Start&) { return View{0}; }, [](const Request&) { return View{0}; },
                 [](const auto& message) { return view_of(Message{message}); }},
      input->event);
}

}  // namespace beegees
