if(TARGET beegees_mpi AND MPIEXEC_EXECUTABLE)
  target_compile_definitions(beegees_tests PRIVATE BEEGEES_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()
