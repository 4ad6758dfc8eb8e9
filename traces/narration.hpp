#pragma once

#include "traces/account.hpp"

namespace beegees {

/// The whole story, view by view, ending with what broke. It is safe to print on a terminal.
std::string narrate(const Account& account);

/// The sentences on each view, for other layouts. Index 0 has those that set the scene.
std::vector<std::vector<std::string>> sentences_by_view(const Account& account);

}  // namespace beegees
