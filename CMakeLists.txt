cmake_minimum_required(VERSION 3.25)
project(beegees VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "A model checker, fuzzer and prover for BFT consensus")
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "beegees is for Linux only. Elsewhere, build it in a container or under WSL 2.")
endif()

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

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(TBB REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Warnings cost a few percent of the compiler's time, and only those who change the code read them.
if(BEEGEES_TESTS OR BEEGEES_WERROR)
  add_compile_options(-Wall -Wextra -Wconversion $<$<BOOL:${BEEGEES_WERROR}>:-Werror>)
endif()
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

include(ci/compile_time.cmake)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mpopcnt)
  # g++ clears and copies a message with `rep`, which takes longer to start than the work itself.
  add_compile_options($<$<AND:$<CXX_COMPILER_ID:GNU>,${beegees_is_release}>:-mstringop-strategy=libcall>)
endif()

add_library(beegees_parts STATIC)
target_compile_features(beegees_parts PUBLIC cxx_std_20)
set(beegees_own_headers "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/core/include")
target_include_directories(beegees_parts PUBLIC "$<BUILD_INTERFACE:${beegees_own_headers}>")
target_link_libraries(beegees_parts PUBLIC Boost::headers
                                    PRIVATE fmt::fmt rapidcheck TBB::tbb ${CMAKE_DL_LIBS} rt)
# checker/support/guard.cpp looks at these calls first. The last two are operator new and new[].
foreach(function IN ITEMS exit quick_exit _exit _Exit pthread_exit __assert_fail _Znwm _Znam)
  target_link_libraries(beegees_parts INTERFACE "-Wl,--wrap=${function}")
endforeach()

# The linker keeps the first copy of an inline function, so the most optimized parts come first.
# The replicas stay apart from their callers, since ci/mutate links changed ones in their place.
beegees_part(core hot core EXCEPT "core/(nodes|simplex|monadbft)/[^/]+")
beegees_part(runs hot properties checker/model checker/adversary checker/fuzz checker/engines/views
             EXCEPT catalog proposal_filter bounds run_plan shrink mortal_rules fatal_run)
beegees_part(search warm checker/support checker/search checker/campaign checker/model
             EXCEPT mortal_rules catalog manifest launch machine file)
beegees_part(audit warm checker/audit checker/check/behaviour.cpp checker/check/cross_check.cpp
             checker/engines/messages checker/fuzz checker/timed checker/prove traces/io traces/json
             EXCEPT prove premises refutation query solver selection derivation lemmas counter_model
                    fitting breaches contract contract_reader formula words paper_latency fatal_run)
beegees_part(nodes warm core checker/nodes traces/nodes/wire.cpp traces/nodes/value_text.cpp
             EXCEPT replay shrink plan catalog properties)
beegees_part(reports cold traces checker)

# Nothing refers to a property or a command by symbol, so the linker has to be told to keep them.
add_library(beegees_checker INTERFACE)
target_link_libraries(beegees_checker INTERFACE "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_parts>")

# The whole tool as a library, `main` included.
add_library(beegees_main STATIC checker/cli/main.cpp)
target_link_libraries(beegees_main PRIVATE beegees_checker)

add_executable(beegees $<TARGET_OBJECTS:beegees_main>)
target_link_libraries(beegees PRIVATE beegees_checker)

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
