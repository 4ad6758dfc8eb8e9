beegees_add_checker(cases-checker "${CMAKE_CURRENT_LIST_DIR}/jolteon.cpp"
                    "${CMAKE_CURRENT_LIST_DIR}/properties.cpp" "${CMAKE_CURRENT_LIST_DIR}/slips.cpp")
add_dependencies(beegees_tests cases-checker)
target_compile_definitions(beegees_tests PRIVATE BEEGEES_CASES_BINARY="$<TARGET_FILE:cases-checker>")
