#pragma once

#include "tests/story/stories.hpp"

namespace beegees::samples {

inline Trace trace_in(const std::string& corpus_name) {
  return explained(replay_text(corpus_text(corpus_name)));
}

/// Text that means something in HTML, JavaScript, JSON, DOT or the page's template.
inline const std::string markup =
    R"(</script><!--<img src=x>&amp; "]; \N \" ${x} {{run}} @page@ ü)";

/// A fork whose description, explanation and first block have `markup` in them.
inline Trace trace_with_markup() {
  Trace trace = trace_in("fork-by-equivocation");
  trace.heading.description = markup;
  trace.blocks[1].name = markup;
  for (Account::Outcome& outcome : trace.outcomes) outcome.explanation = markup;
  return trace;
}

}  // namespace beegees::samples
