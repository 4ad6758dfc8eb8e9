#include "properties/judge.hpp"

namespace beegees {

void Judge::violate(std::string_view message, std::initializer_list<Detail> details) {
  *found_violation_ = true;
  if (score_.violated) return;
  score_.violated = true;
  score_.view = view_;
  if (!namer_) return;

  constexpr std::string_view placeholder = "{}";
  for (const Detail& detail : details) {
    const std::size_t at = message.find(placeholder);
    if (at == std::string_view::npos) break;
    score_.explanation += message.substr(0, at);
    score_.explanation +=
        std::visit(Overloaded{[&](const Block* block) { return namer_(*block); },
                              [](std::uint64_t number) { return std::to_string(number); }},
                   detail);
    message.remove_prefix(at + placeholder.size());
  }
  score_.explanation += message;
}

}  // namespace beegees
