#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "checker/support/ranges.hpp"

namespace beegees::report {

/// `opening`, and then each quantity that is not 0, in lines that fit a terminal.
std::vector<std::string> ranges_in_words(std::string opening, const Ranges& ranges);

nlohmann::ordered_json ranges_as_json(const Ranges& ranges);

}  // namespace beegees::report
