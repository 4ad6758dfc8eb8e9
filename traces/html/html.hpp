#pragma once

#include "core/traits.hpp"
#include "traces/account.hpp"

namespace beegees {

/// One self-contained page that steps through the run. `reported` is what the protocol's New-views
/// report.
std::string write_html(const Account& account, Traits::Reported reported);

}  // namespace beegees
