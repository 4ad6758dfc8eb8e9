cmake_minimum_required(VERSION 3.25)
project(beegees VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "A model checker and fuzzer for chained BFT consensus")

option(BEEGEES_TESTS "Build the tests" OFF)
option(BEEGEES_WERROR "Treat warnings as errors" OFF)
option(BEEGEES_INSTALL "Add the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  option(CMAKE_UNITY_BUILD "Compile each folder as one file" ON)
  find_program(BEEGEES_CCACHE ccache)
  if(BEEGEES_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    # Without these two, ccache leaves alone whatever uses a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros "${BEEGEES_CCACHE}")
  endif()
else()
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(TBB REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

add_compile_options(-Wall -Wextra -Wconversion $<$<BOOL:${BEEGEES_WERROR}>:-Werror>)
# Inside a project that sets no build type, a search would otherwise run unoptimized.
add_compile_options($<$<CONFIG:>:-O2>)
# g++ 12 reports reads and writes that cannot happen, inside Boost's small_vector and std::variant.
set(beegees_false_warnings -Wno-stringop-overread -Wno-stringop-overflow -Wno-maybe-uninitialized
                           -Wno-array-bounds -Wno-restrict)
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:${beegees_false_warnings}>")
# clang 19 blames callers of the stable algorithms for a deprecated call inside libstdc++ 12.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
if(CMAKE_UNITY_BUILD)
  # g++ takes each source of a unity file for a header.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mpopcnt)
endif()

include(ci/compile_time.cmake)

# Each folder is globbed, so that a new property is one new file and no other edit.
function(beegees_sources variable)
  list(TRANSFORM ARGN REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.cpp")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  list(FILTER files EXCLUDE REGEX "/(main|plug_in)\\.cpp$")
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

beegees_sources(core_sources core)
add_library(beegees_core STATIC ${core_sources})
target_compile_features(beegees_core PUBLIC cxx_std_20)
target_include_directories(beegees_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                        PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(beegees_core PUBLIC Boost::headers)

beegees_sources(property_sources properties)
add_library(beegees_properties STATIC ${property_sources})
target_link_libraries(beegees_properties PUBLIC beegees_core)

# The folders in which a search or a campaign spends its time.
beegees_sources(inner_sources checker/model checker/adversary checker/fuzz checker/audit
                                checker/engines/views)
add_library(beegees_inner_loops OBJECT ${inner_sources})
target_link_libraries(beegees_inner_loops PRIVATE beegees_core rapidcheck)

beegees_sources(outer_sources checker/support checker/campaign checker/search checker/engines/messages
                                checker/timed checker/prove)
add_library(beegees_outer_loops OBJECT ${outer_sources})
target_include_directories(beegees_outer_loops PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(beegees_outer_loops PRIVATE beegees_core TBB::tbb)

beegees_sources(cli_sources checker/cli)
beegees_sources(checker_sources traces checker)
list(REMOVE_ITEM checker_sources ${inner_sources} ${outer_sources} ${cli_sources})
add_library(beegees_checker STATIC ${checker_sources})
target_compile_definitions(beegees_checker PRIVATE BEEGEES_VERSION="${PROJECT_VERSION}")
# Nothing refers to a property or a command by symbol, so the linker has to be told to keep them.
target_link_libraries(beegees_checker
  PUBLIC beegees_core "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_properties>"
  PRIVATE $<BUILD_INTERFACE:beegees_inner_loops> $<BUILD_INTERFACE:beegees_outer_loops>
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> rapidcheck TBB::tbb ${CMAKE_DL_LIBS})

add_library(beegees_cli STATIC ${cli_sources})
target_link_libraries(beegees_cli
  PUBLIC beegees_checker PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# The whole tool as a library, `main` included.
add_library(beegees_main STATIC checker/cli/main.cpp)
target_compile_definitions(beegees_main PRIVATE BEEGEES_VERSION="${PROJECT_VERSION}")
target_link_libraries(beegees_main
  PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_cli>" $<BUILD_INTERFACE:CLI11::CLI11>)

add_executable(beegees $<TARGET_OBJECTS:beegees_main>)
target_link_libraries(beegees PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_cli>")

beegees_share_headers(core properties inner_loops outer_loops checker cli main)
beegees_inline_more(core properties inner_loops)
beegees_optimize_less(checker cli main)

include(checker/search/mpi/build.cmake)
include(traces/html/build.cmake)
include(checker/prove/build.cmake)
include(ci/packaging/extension.cmake)
if(BEEGEES_INSTALL)
  include(ci/packaging/install.cmake)
endif()

if(BEEGEES_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# For ci/lint, which spends most of its time on the headers of each file that it is given.
if(BEEGEES_ONE_FILE_PER_TARGET)
  set_target_properties(beegees_core beegees_inner_loops beegees_outer_loops beegees_checker
                        beegees_tests PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)
endif()
