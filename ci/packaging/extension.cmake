# What another project builds on, whether it finds an installed copy or fetches the sources.

set(beegees_public_headers "${PROJECT_BINARY_DIR}/include")

# Copies a header, and those that it includes, under beegees/. The copies include each other by that
# prefix, so that they cannot be confused with a project's own core/config.hpp.
function(beegees_publish_headers entry)
  set(queue "${entry}")
  set(published "")
  while(queue)
    list(POP_FRONT queue header)
    if(header IN_LIST published)
      continue()
    endif()
    list(APPEND published "${header}")
    file(READ "${PROJECT_SOURCE_DIR}/${header}" text)
    string(REGEX MATCHALL "#include \"[^\"]+\"" includes "${text}")
    list(TRANSFORM includes REPLACE "#include \"(.+)\"" "\\1")
    list(APPEND queue ${includes})
    string(REGEX REPLACE "#include \"([^\"]+)\"" "#include <beegees/\\1>" text "${text}")
    string(REGEX REPLACE "^checker/[a-z]+/" "" name "${header}")
    file(CONFIGURE OUTPUT "${beegees_public_headers}/beegees/${name}" CONTENT "@text@" @ONLY)
  endwhile()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${published})
endfunction()

beegees_publish_headers(checker/model/extension.hpp)
beegees_publish_headers(checker/nodes/nodes.hpp)

target_compile_features(beegees_main PUBLIC cxx_std_20)
target_compile_options(beegees_main INTERFACE "$<$<CXX_COMPILER_ID:GNU>:${beegees_false_warnings}>")
target_include_directories(beegees_main INTERFACE $<BUILD_INTERFACE:${beegees_public_headers}>)
target_link_libraries(beegees_main INTERFACE Boost::headers)

add_executable(beegees::beegees ALIAS beegees)
include("${CMAKE_CURRENT_LIST_DIR}/add_checker.cmake")
