# beegees_add_checker(<name> [COVERAGE] <source>...)
#
# Adds an executable that has every command of beegees, and also the properties and protocols that
# the sources register. With COVERAGE it counts what its runs reach of those sources, and the script
# <name>-coverage beside it lists the rest.
function(beegees_add_checker name)
  cmake_parse_arguments(PARSE_ARGV 1 checker COVERAGE "" "")
  # A caller may have quoted a list.
  string(REPLACE "\\;" ";" sources "${checker_UNPARSED_ARGUMENTS}")
  if(NOT sources)
    message(FATAL_ERROR "beegees_add_checker(${name}) needs at least one source file")
  endif()
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE beegees_main)
  # A search spends its time in these sources, so they are optimized even with no build type.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O2>)
  # The MPI plug-in, if there is one, lies beside the libraries.
  set_property(TARGET ${name} APPEND PROPERTY BUILD_RPATH "$<TARGET_FILE_DIR:beegees_main>")
  if(checker_COVERAGE)
    _beegees_count_coverage(${name})
  endif()
endfunction()

# Instruments the sources of `target`, but not the headers of the system or of beegees.
function(_beegees_count_coverage target)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    message(FATAL_ERROR "COVERAGE needs g++, and the compiler is ${CMAKE_CXX_COMPILER_ID}")
  endif()
  # gcov reads only what the same release of g++ has written.
  string(REGEX MATCH "^[0-9]+" release "${CMAKE_CXX_COMPILER_VERSION}")
  cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
  find_program(BEEGEES_GCOV NAMES gcov-${release} gcov HINTS "${compiler_folder}" REQUIRED)

  list(TRANSFORM CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES REPLACE "[][+.*?(){}|^$]" "\\\\\\0"
       OUTPUT_VARIABLE system)
  list(JOIN system "|" system)
  set(excluded "^(${system})/|^.*/include/beegees/")
  # The optimizer would merge lines and branches, and threads would lose each other's counts.
  target_compile_options(${target} PRIVATE -O0 --coverage -fprofile-update=atomic -fprofile-abs-path
                                           "-fprofile-exclude-files=${excluded}")
  target_link_options(${target} PRIVATE --coverage)
  # Boost inlines its assertions even so, and each would be a branch of the line that calls it.
  target_compile_definitions(${target} PRIVATE BOOST_DISABLE_ASSERTS)

  set(script "$<TARGET_FILE:${target}>-coverage")
  set(counts "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir")
  file(GENERATE OUTPUT "${script}" CONTENT "#!/bin/sh
exec python3 '${CMAKE_CURRENT_FUNCTION_LIST_DIR}/coverage.py' '$<TARGET_FILE:${target}>' \\
  '${counts}' '${CMAKE_SOURCE_DIR}' '${excluded}' '${BEEGEES_GCOV}' \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                   WORLD_EXECUTE)
  # Counts of other code mean nothing.
  add_custom_command(TARGET ${target} POST_BUILD
                     COMMAND find "${counts}" -name "*.gcda" -delete VERBATIM)
endfunction()
