#pragma once

#include "traces/account.hpp"

namespace beegees {

/// The block tree for Graphviz, with parent links, QC links, voters, commits and the violations.
std::string write_dot(const Account& account);

}  // namespace beegees
