if(TARGET beegees_mpi AND MPIEXEC_EXECUTABLE)
  add_library(beegees_strict_mpi MODULE "${CMAKE_CURRENT_LIST_DIR}/strict_mpi.cpp")
  target_link_libraries(beegees_strict_mpi PRIVATE MPI::MPI_CXX)
  add_dependencies(beegees_tests beegees_strict_mpi)
  target_compile_definitions(beegees_tests PRIVATE BEEGEES_MPIEXEC="${MPIEXEC_EXECUTABLE}"
    BEEGEES_STRICT_MPI="$<TARGET_FILE:beegees_strict_mpi>")
endif()
