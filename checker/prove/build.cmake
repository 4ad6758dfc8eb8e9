# Turns each file in contracts/ into a name and a string literal, so that the tool needs no files.
block(SCOPE_FOR VARIABLES)
  file(GLOB contracts CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/contracts/*.contract")
  set(entries "")
  foreach(contract IN LISTS contracts)
    cmake_path(GET contract STEM name)
    file(READ "${contract}" text)
    string(APPEND entries "BuiltInText{\"${name}\", R\"contract(${text})contract\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/checker/prove/contracts.inc"
       CONTENT "@entries@" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${contracts})
endblock()
