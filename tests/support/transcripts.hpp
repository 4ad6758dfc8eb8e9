#pragma once

#include <string>

namespace beegees {

/// Expects `text` to be what the file at that path of the project holds. With the flag
/// --rewrite-transcripts, it writes the file instead.
void expect_transcript(const std::string& path, const std::string& text);

}  // namespace beegees
