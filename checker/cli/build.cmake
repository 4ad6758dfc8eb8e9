target_compile_definitions(beegees_cli PRIVATE BEEGEES_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and the parser and JSON libraries take twice as long to compile optimized.
target_compile_options(beegees_cli PRIVATE -O0)
