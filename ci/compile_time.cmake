# Spends the compiler's time on the code that a search spends its own in.

# By default g++ collects garbage from 128 MiB on, which takes a tenth of its time.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)

# The flags for code of each temperature, beyond those of the build type.
set(beegees_is_release "$<OR:$<CONFIG:Release>,$<CONFIG:>>")
set(beegees_cold "$<${beegees_is_release}:-O0>")
set(beegees_warm "$<${beegees_is_release}:-O1>")
set(beegees_hot "")
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Most of the gain of -O1 is from inlining. These passes add little to it, and take a third of its time.
  foreach(pass IN ITEMS inline-functions-called-once tree-pta tree-dominator-opts thread-jumps tree-dse
                        dse ipa-modref ipa-reference tree-loop-optimize move-loop-invariants tree-ch
                        if-conversion if-conversion2 forward-propagate tree-sink tree-reassoc tree-slsr
                        shrink-wrap cprop-registers tree-bit-ccp ssa-phiopt ssa-backprop tree-copy-prop)
    list(APPEND beegees_warm "$<${beegees_is_release}:-fno-${pass}>")
  endforeach()
  list(APPEND beegees_warm "$<${beegees_is_release}:-fira-region=one>")
  list(APPEND beegees_cold "$<${beegees_is_release}:-ffold-simple-inlines>")
  # In so large a file g++ runs out of its budget for inlining, and the code gets slower.
  set(beegees_hot --param=inline-unit-growth=300 --param=max-inline-insns-auto=40
                  --param=max-inline-insns-single=200 --param=early-inlining-insns=14
                  --param=large-function-growth=400 --param=large-stack-frame-growth=4000)
  # A processor that runs out of order gains nothing from the first, and the second only saves space.
  list(APPEND beegees_hot "$<${beegees_is_release}:-fno-schedule-insns2;-fno-ipa-icf>")
endif()

# beegees_part(<name> <temperature> <folder or file>... [EXCEPT <pattern for a file stem>...])
#
# Adds to beegees_parts those of the given sources that no earlier part has. They are globbed, so
# that a new property is one new file and no other edit. With CMAKE_UNITY_BUILD a part is compiled
# as one file, which instantiates each template once.
function(beegees_part name temperature)
  cmake_parse_arguments(PARSE_ARGV 2 part "" "" EXCEPT)
  list(TRANSFORM part_UNPARSED_ARGUMENTS APPEND "/*.cpp" REGEX "^[^.]+$" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
  string(JOIN "|" stems main plug_in ${part_EXCEPT})
  list(FILTER files EXCLUDE REGEX "/(${stems})\\.cpp$")
  list(REMOVE_ITEM files ${beegees_taken})
  set(beegees_taken ${beegees_taken} ${files} PARENT_SCOPE)

  set(part beegees_${name})
  add_library(${part} OBJECT ${files})
  target_sources(beegees_parts PRIVATE $<TARGET_OBJECTS:${part}>)
  set_target_properties(${part} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_compile_features(${part} PRIVATE cxx_std_20)
  target_compile_options(${part} PRIVATE ${beegees_${temperature}})
  target_compile_definitions(${part} PRIVATE BEEGEES_VERSION="${PROJECT_VERSION}")
  target_include_directories(${part} PRIVATE ${beegees_own_headers} "${PROJECT_BINARY_DIR}/generated"
                                             ${XXHASH_INCLUDE_DIR})
  target_link_libraries(${part} PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json
                                        rapidcheck TBB::tbb)
  if(name STREQUAL "core")
    target_precompile_headers(${part} PRIVATE ci/precompiled.hpp)
  elseif(NOT temperature STREQUAL "cold")
    # Headers that were precompiled with optimization cannot be used without it.
    target_precompile_headers(${part} REUSE_FROM beegees_core)
  endif()
endfunction()
