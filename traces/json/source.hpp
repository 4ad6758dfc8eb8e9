#pragma once

// From the text of a file to strict JSON.

#include "traces/io/source.hpp"
#include "traces/json/document.hpp"

namespace beegees::json {

/// The text with spaces over its comments, trailing commas and exotic blanks. Nothing moves.
std::string strict_json(const Source& source);

Tree parse(const Source& source);

}  // namespace beegees::json
