find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(beegees_tests ${test_sources} messages/recorders.cpp)
target_link_libraries(beegees_tests PRIVATE
  beegees_checker fmt::fmt nlohmann_json::nlohmann_json GTest::gtest_main rapidcheck TBB::tbb)
target_compile_definitions(beegees_tests PRIVATE
  BEEGEES_SOURCE_DIR="${PROJECT_SOURCE_DIR}" BEEGEES_BINARY="$<TARGET_FILE:beegees>")
target_precompile_headers(beegees_tests PRIVATE
  "${PROJECT_SOURCE_DIR}/ci/precompiled.hpp" <gtest/gtest.h> <nlohmann/json.hpp>)
beegees_optimize_less(tests)
beegees_group_by_folder(beegees_tests)
add_dependencies(beegees_tests beegees)
# Each of these groups runs in one process, so that its tests share the audit of each protocol.
set(groups "Views/*" "Quick/Yardstick.*")
foreach(group IN LISTS groups)
  add_test(NAME "${group}" COMMAND beegees_tests "--gtest_filter=${group}" --gtest_brief=1)
  set_tests_properties("${group}" PROPERTIES COST 100)
endforeach()
list(JOIN groups ":" grouped)
gtest_discover_tests(beegees_tests DISCOVERY_MODE PRE_TEST TEST_FILTER "-${grouped}")

# Tests that are not GoogleTest cases are added by a build.cmake in their folder.
file(GLOB fragments CONFIGURE_DEPENDS */build.cmake)
foreach(fragment IN LISTS fragments)
  include("${fragment}")
endforeach()
