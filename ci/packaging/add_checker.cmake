# beegees_add_checker(<name> <source>...)
#
# Adds an executable that has every command of beegees, and also the properties and protocols that
# the sources register.
function(beegees_add_checker name)
  if(NOT ARGN)
    message(FATAL_ERROR "beegees_add_checker(${name}) needs at least one source file")
  endif()
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE beegees_main)
  # A search spends its time in these sources, so they are optimized even with no build type.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O2>)
  # The MPI plug-in, if there is one, lies beside the libraries.
  set_property(TARGET ${name} APPEND PROPERTY BUILD_RPATH "$<TARGET_FILE_DIR:beegees_main>")
endfunction()
