cmake_minimum_required(VERSION 3.25)
project(beegees VERSION 0.1.0 LANGUAGES CXX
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
if(CMAKE_UNITY_BUILD)
  # It takes each source of a unity file for a header.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mpopcnt)
endif()

# With CMAKE_UNITY_BUILD, each folder is compiled as one file: the headers take most of the time.
function(beegees_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${file}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

# Each folder is globbed, so that a new property is one new file and no other edit.
function(beegees_sources variable folder)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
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

beegees_sources(trace_sources traces)
beegees_sources(checker_sources checker)
list(FILTER checker_sources EXCLUDE REGEX "/checker/cli/")
add_library(beegees_checker STATIC ${trace_sources} ${checker_sources})
# Nothing refers to a property by symbol, so the linker has to be told to keep them all.
target_link_libraries(beegees_checker
  PUBLIC beegees_core "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_properties>"
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> rapidcheck TBB::tbb)
# Of an inline function, the linker keeps the first copy that it sees. These two go first, or their
# hot loops would call the unoptimized copies in the command line's code or in the tests.
target_link_options(beegees_checker INTERFACE LINKER:--whole-archive
  $<TARGET_FILE:beegees_core> $<TARGET_FILE:beegees_checker> LINKER:--no-whole-archive)

beegees_sources(cli_sources checker/cli)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(beegees_cli STATIC ${cli_sources})
target_link_libraries(beegees_cli
  PUBLIC beegees_checker
  PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_executable(beegees checker/cli/main.cpp)
target_link_libraries(beegees PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,beegees_cli>")

foreach(library IN ITEMS core properties checker cli)
  beegees_group_by_folder(beegees_${library})
endforeach()

# In a file as large as a folder, g++ runs out of its budget for inlining, and the code gets slower.
# A larger budget costs compile time, so only the folders in which a search spends its time get it.
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(inlining --param=inline-unit-growth=300 --param=max-inline-insns-auto=40
               --param=max-inline-insns-single=200 --param=early-inlining-insns=14)
  target_compile_options(beegees_core PRIVATE ${inlining})
  target_compile_options(beegees_properties PRIVATE ${inlining})
  foreach(folder IN ITEMS fuzz views world)
    # An option on a source itself would take it out of the unity file.
    set(unity_file CMakeFiles/beegees_checker.dir/Unity/unity_checker_${folder}_cxx.cxx)
    set_property(SOURCE "${PROJECT_BINARY_DIR}/${unity_file}" PROPERTY COMPILE_OPTIONS ${inlining})
  endforeach()
endif()

# A folder with needs of its own, such as an optional library, states them in a build.cmake.
file(GLOB fragments CONFIGURE_DEPENDS checker/*/build.cmake traces/*/build.cmake)
foreach(fragment IN LISTS fragments)
  include("${fragment}")
endforeach()

include(ci/packaging/extension.cmake)
if(BEEGEES_INSTALL)
  include(ci/packaging/install.cmake)
endif()

if(BEEGEES_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
