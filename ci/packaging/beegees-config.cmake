# For find_package(beegees). It gives the function beegees_add_checker and the executable
# beegees::beegees. The beegees_* libraries are internal.

if(CMAKE_VERSION VERSION_LESS 3.25)
  set(beegees_FOUND FALSE)
  set(beegees_NOT_FOUND_MESSAGE "beegees needs CMake 3.25 or later")
  return()
endif()

include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)
find_dependency(fmt)
find_dependency(rapidcheck)
find_dependency(TBB)

include("${CMAKE_CURRENT_LIST_DIR}/beegees-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add_checker.cmake")
