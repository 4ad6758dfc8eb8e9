# The test builds each release's programs as a project of its own, against an installed copy.
if(BEEGEES_INSTALL)
  foreach(release IN ITEMS 0.1 0.2)
    add_test(NAME Releases.WhatWorkedWith${release}StillDoes
             COMMAND "${CMAKE_CURRENT_LIST_DIR}/try-release" ${release} "${PROJECT_BINARY_DIR}"
                     "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
                     "-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS} -O1 -Wall -Wextra -Werror"
                     "-DTBB_DIR=${TBB_DIR}")
    set_tests_properties(Releases.WhatWorkedWith${release}StillDoes PROPERTIES COST 40)
  endforeach()
endif()

# For editors and the linter.
file(GLOB release_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*/*.cpp")
add_library(beegees_releases OBJECT EXCLUDE_FROM_ALL ${release_sources})
set_target_properties(beegees_releases PROPERTIES UNITY_BUILD OFF)
target_link_libraries(beegees_releases PRIVATE beegees_main)
