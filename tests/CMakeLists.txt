find_package(GTest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp recorders.cpp support/main.cpp)
add_executable(beegees_tests ${test_sources})
target_link_libraries(beegees_tests PRIVATE
  beegees_checker fmt::fmt nlohmann_json::nlohmann_json GTest::gtest rapidcheck TBB::tbb)
target_compile_definitions(beegees_tests PRIVATE
  BEEGEES_SOURCE_DIR="${PROJECT_SOURCE_DIR}" BEEGEES_BINARY="$<TARGET_FILE:beegees>")
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[^ ]*(address|thread)")
  target_compile_definitions(beegees_tests PRIVATE BEEGEES_SANITIZED)
endif()
target_precompile_headers(beegees_tests PRIVATE
  "${PROJECT_SOURCE_DIR}/ci/precompiled.hpp" <gtest/gtest.h> <nlohmann/json.hpp>)
target_compile_options(beegees_tests PRIVATE ${beegees_warm})
add_dependencies(beegees_tests beegees)

# Each folder is compiled as one file, and those that use the same templates share one.
set_target_properties(beegees_tests PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(file IN LISTS test_sources)
  string(REGEX REPLACE ".*/([^/]+)/[^/]+$" "tests_\\1" group "${file}")
  set_source_files_properties("${file}" PROPERTIES UNITY_GROUP "${group}")
endforeach()
foreach(folders IN ITEMS "core|model|qc_chain|support|synchronizer" "messages|mutations|search|views"
                         "export|layout|manual|replay|story|traces|twins"
                         "campaign|cli|compare|deployed|fuzz|timed")
  set(files ${test_sources})
  list(FILTER files INCLUDE REGEX "/tests/(${folders})/[^/]+$")
  string(MAKE_C_IDENTIFIER "${folders}" group)
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP "${group}")
endforeach()

# The cases of a group run in one process, so that they share audits and reference runs.
function(beegees_test_group name)
  list(JOIN ARGN ":" filter)
  add_test(NAME ${name} COMMAND beegees_tests "--gtest_filter=${filter}" --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES COST 100)
  set(grouped "${grouped}:${filter}" PARENT_SCOPE)
endfunction()

beegees_test_group(Engines "Views/*" "*Yardstick.*" "*Verdicts.*" "*BeeGeesMutant.*" "LastViews.*")
beegees_test_group(Audits "Audit.*" "*Breaches.*" "*Slips.*" "Mistake.*" "PropertyAudits.*"
                   "*RandomProperties.*")
beegees_test_group(CheckCommand "CheckCommand.*" "CheckOnMpi.*" "*ReleasedCheckpoint.*")
foreach(shard RANGE 3)
  add_test(NAME Others.${shard} COMMAND beegees_tests "--gtest_filter=-${grouped}" --gtest_brief=1)
  set_tests_properties(Others.${shard} PROPERTIES COST 90
                       ENVIRONMENT "GTEST_TOTAL_SHARDS=4;GTEST_SHARD_INDEX=${shard}")
endforeach()

# Tests that are not GoogleTest cases are added by a build.cmake in their folder.
file(GLOB fragments CONFIGURE_DEPENDS */build.cmake)
foreach(fragment IN LISTS fragments)
  include("${fragment}")
endforeach()
