# Needs clang, with -fsanitize=fuzzer-no-link among the flags of the whole build.
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(reader_fuzzer "${CMAKE_CURRENT_LIST_DIR}/reader_fuzzer.cpp")
  target_link_libraries(reader_fuzzer PRIVATE beegees_checker)
  target_link_options(reader_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
