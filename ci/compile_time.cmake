# Spends the compiler's time on the code that a search spends its own in. The last three functions
# take the names of targets without their prefix `beegees_`.

# By default g++ collects garbage from 128 MiB on, which takes a tenth of its time.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)

# With CMAKE_UNITY_BUILD each folder is compiled as one file, which instantiates each template once.
function(beegees_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    string(REGEX REPLACE "^(checker/(audit|search|prove|report|engines/[^/]+)|traces/[^/]+)/.*" "\\1"
           folder "${folder}")
    # These three call each other in each step of a random run.
    string(REGEX REPLACE "^checker/(model|adversary)$" "checker/fuzz" folder "${folder}")
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${file}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

function(beegees_share_headers first)
  target_precompile_headers(beegees_${first} PRIVATE "${PROJECT_SOURCE_DIR}/ci/precompiled.hpp")
  foreach(library IN ITEMS ${ARGV})
    beegees_group_by_folder(beegees_${library})
    target_link_libraries(beegees_${library} PRIVATE fmt::fmt)
    if(NOT library STREQUAL first)
      target_precompile_headers(beegees_${library} REUSE_FROM beegees_${first})
    endif()
  endforeach()
endfunction()

# In a file as large as a folder, g++ runs out of its budget for inlining, and the code gets slower.
function(beegees_inline_more)
  if(NOT CMAKE_UNITY_BUILD OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    return()
  endif()
  foreach(library IN LISTS ARGV)
    target_compile_options(beegees_${library} PRIVATE
      --param=inline-unit-growth=300 --param=max-inline-insns-auto=40
      --param=max-inline-insns-single=200 --param=early-inlining-insns=14
      --param=large-function-growth=400 --param=large-stack-frame-growth=4000)
  endforeach()
endfunction()

# Not below -O1: the linker may pick this code's copy of an inline function for the inner loops too.
function(beegees_optimize_less)
  foreach(library IN LISTS ARGV)
    target_compile_options(beegees_${library} PRIVATE "$<$<OR:$<CONFIG:Release>,$<CONFIG:>>:-O1>"
      "$<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once;-fno-tree-pta>")
  endforeach()
endfunction()
