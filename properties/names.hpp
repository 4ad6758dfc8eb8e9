#pragma once

#include <string>
#include <string_view>

namespace beegees {

/// Whether two names differ only in letter case, hyphens, underscores and spaces.
bool same_name(std::string_view left, std::string_view right);

/// A spelling that is equal for two names just when they are the `same_name`.
std::string folded_name(std::string_view name);

}  // namespace beegees
