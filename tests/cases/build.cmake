beegees_add_checker(cases-checker "${CMAKE_CURRENT_LIST_DIR}/jolteon.cpp"
                    "${CMAKE_CURRENT_LIST_DIR}/properties.cpp" "${CMAKE_CURRENT_LIST_DIR}/slips.cpp")
add_dependencies(beegees_tests cases-checker)
target_compile_definitions(beegees_tests PRIVATE BEEGEES_CASES_BINARY="$<TARGET_FILE:cases-checker>")

# It builds on the built-in replica, so it takes the project's own headers for the published ones.
beegees_add_checker(deaths-checker "${CMAKE_CURRENT_LIST_DIR}/deaths.cpp")
target_include_directories(deaths-checker PRIVATE ${beegees_own_headers})
target_compile_options(deaths-checker PRIVATE ${beegees_warm})
add_dependencies(beegees_tests deaths-checker)
target_compile_definitions(beegees_tests PRIVATE BEEGEES_DEATHS_BINARY="$<TARGET_FILE:deaths-checker>")
