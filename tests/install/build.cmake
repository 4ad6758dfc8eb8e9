# The test builds the example as a project of its own. These targets are for editors and the linter.
file(GLOB example_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/example/*.cpp")
beegees_add_checker(beegees_example ${example_sources})
beegees_add_checker(beegees_example_node "${PROJECT_SOURCE_DIR}/docs/examples/jolteon.cpp")
set_target_properties(beegees_example beegees_example_node PROPERTIES EXCLUDE_FROM_ALL ON)

if(BEEGEES_INSTALL)
  add_test(NAME Install.TheTutorialWorksAgainstAnInstalledCopy
           COMMAND "${CMAKE_CURRENT_LIST_DIR}/follow-tutorial" "${PROJECT_BINARY_DIR}"
                   "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
                   "-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}" "-DTBB_DIR=${TBB_DIR}")
  # Long tests start first, so that none is left to run alone.
  set_tests_properties(Install.TheTutorialWorksAgainstAnInstalledCopy PROPERTIES COST 70)
endif()
