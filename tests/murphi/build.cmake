find_program(RUMUR rumur)

function(beegees_cross_check name answer)
  add_test(NAME Rumur.${name}
           COMMAND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/cross-check" $<TARGET_FILE:beegees> ${answer}
                   ${ARGN})
  if(NOT RUMUR)
    set_tests_properties(Rumur.${name} PROPERTIES DISABLED ON)
  endif()
endfunction()

set(alternating --leaders rotating --gst 1)
beegees_cross_check(ThePaperCertifiesTwoBlocksOfAView unique-qc
                    --protocol beegees-paper --property unique-qc --views 3)
beegees_cross_check(TheRepairCertifiesOneBlockAView holds --property unique-qc --views 3)
beegees_cross_check(ThePaperWithholdsACommitInView5 ahl
                    --protocol beegees-paper --property ahl ${alternating} --views 5)
beegees_cross_check(ThePaperIsAhlThroughView4 holds
                    --protocol beegees-paper --property ahl ${alternating} --views 4)
beegees_cross_check(TheRepairKeepsAllThreeProperties holds ${alternating} --views 5)
beegees_cross_check(TwoByzantineReplicasFork safety --byzantine 2 --property safety --views 3)
