find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_executable(beegees_tests ${test_sources} ${support_sources})
target_link_libraries(beegees_tests PRIVATE
  beegees_checker fmt::fmt nlohmann_json::nlohmann_json GTest::gtest_main rapidcheck TBB::tbb)
target_compile_definitions(beegees_tests PRIVATE
  BEEGEES_SOURCE_DIR="${PROJECT_SOURCE_DIR}" BEEGEES_BINARY="$<TARGET_FILE:beegees>")
# The library does the heavy work, so the tests themselves are built for a quick compile.
target_compile_options(beegees_tests PRIVATE -O0)
beegees_group_by_folder(beegees_tests)
add_dependencies(beegees_tests beegees)
gtest_discover_tests(beegees_tests DISCOVERY_MODE PRE_TEST)

# Tests that are not GoogleTest cases are added by a build.cmake in their folder.
file(GLOB fragments CONFIGURE_DEPENDS */build.cmake)
foreach(fragment IN LISTS fragments)
  include("${fragment}")
endforeach()
