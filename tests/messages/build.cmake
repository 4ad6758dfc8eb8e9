# The recorders run at every vote of every run, so unlike the tests they are optimized.
target_sources(beegees_tests PRIVATE ${CMAKE_CURRENT_LIST_DIR}/recorders.cpp)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/recorders.cpp PROPERTIES COMPILE_OPTIONS -O1)
