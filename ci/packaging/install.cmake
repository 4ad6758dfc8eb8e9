# The rules for `cmake --install`, and for the packages that `cpack` makes from them.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/beegees")
set_target_properties(beegees PROPERTIES EXPORT_NAME beegees::beegees)
install(TARGETS beegees beegees_parts beegees_checker beegees_main
        EXPORT beegees-targets
        ARCHIVE DESTINATION lib/beegees
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT beegees-targets DESTINATION "${config_dir}")
install(DIRECTORY "${beegees_public_headers}/beegees" TYPE INCLUDE)

write_basic_package_version_file(beegees-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${CMAKE_CURRENT_LIST_DIR}/beegees-config.cmake"
              "${CMAKE_CURRENT_LIST_DIR}/add_checker.cmake"
              "${CMAKE_CURRENT_LIST_DIR}/coverage.py"
              "${PROJECT_BINARY_DIR}/beegees-config-version.cmake"
        DESTINATION "${config_dir}")

# It comes with the program, so that a build of that target alone can be installed.
set(man_page_sources "${PROJECT_SOURCE_DIR}/docs/beegees.1.in" "${CMAKE_CURRENT_LIST_DIR}/man_page.cmake")
set_property(TARGET beegees APPEND PROPERTY LINK_DEPENDS ${man_page_sources})
add_custom_command(TARGET beegees POST_BUILD
  COMMAND "${CMAKE_COMMAND}" "-DBEEGEES=$<TARGET_FILE:beegees>" "-DVERSION=${PROJECT_VERSION}"
          "-DTEMPLATE=${PROJECT_SOURCE_DIR}/docs/beegees.1.in" -DOUTPUT=beegees.1
          -P "${CMAKE_CURRENT_LIST_DIR}/man_page.cmake"
  BYPRODUCTS beegees.1 VERBATIM)
install(FILES "${PROJECT_BINARY_DIR}/beegees.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

install(DIRECTORY traces/corpus checker/prove/contracts
        DESTINATION "${CMAKE_INSTALL_DATADIR}/beegees")
install(DIRECTORY core/beegees/ DESTINATION "${CMAKE_INSTALL_DATADIR}/beegees/replica")
install(DIRECTORY tests/install/example DESTINATION "${CMAKE_INSTALL_DATADIR}/beegees"
        PATTERN build EXCLUDE)
install(DIRECTORY docs TYPE DOC PATTERN "*.in" EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_SOURCE_GENERATOR "")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_VENDOR "The beegees project")
  set(CPACK_PACKAGE_CONTACT "The beegees project")
  set(CPACK_PACKAGE_DESCRIPTION
      "It explores every run of BeeGees, HotStuff, Jolteon and their kin within given\n"
      "bounds, fuzzes beyond them, and replays and exports counterexamples.")
  string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
  set(CPACK_PACKAGE_FILE_NAME "beegees-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR}")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Only `prove` needs these.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "z3, cvc5")
  # Only beegees_add_checker needs these.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
      "cmake, g++, gcovr, libboost-dev, libfmt-dev, librapidcheck-dev, libtbb-dev")
  # The MPI plug-in is a package of its own, so that one machine needs no MPI.
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME beegees)
  set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "beegees (= ${PROJECT_VERSION}), openmpi-bin")
  set(CPACK_DEBIAN_MPI_DESCRIPTION "This plug-in spreads one search over the ranks of mpirun.")
  include(CPack)
endif()
