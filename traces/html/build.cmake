# Joins the sources in page/ into one HTML file, and that into a string literal for html.cpp.
block(SCOPE_FOR VARIABLES)
  set(folder "${CMAKE_CURRENT_LIST_DIR}/page")
  # The scripts are in the order in which they run.
  set(parts dom.js run.js symbols.js messages.js layout.js columns.js tree.js lanes.js overview.js
            story.js panels.js card.js chained/tree.js chained/card.js main.js page.css
            chained/tree.css)
  list(TRANSFORM parts PREPEND "${folder}/")

  set(page_js "\"use strict\";\n")
  foreach(part IN LISTS parts)
    file(READ "${part}" text)
    string(REGEX MATCH "[a-z]+$" language "${part}")
    string(APPEND page_${language} "\n${text}")
  endforeach()
  file(READ "${folder}/page.html" page)
  string(CONFIGURE "${page}" page @ONLY)
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/traces/html/page.inc"
       CONTENT "R\"page(@page@)page\"\n" @ONLY)

  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parts} "${folder}/page.html")
endblock()
