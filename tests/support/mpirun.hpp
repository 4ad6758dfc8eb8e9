#pragma once

#ifdef BEEGEES_MPIEXEC

namespace beegees {

/// Open MPI, with the ranks on loopback alone. Version 5 refuses the launcher's settings as flags,
/// and will not run its launcher on loopback.
inline constexpr auto mpirun =
    "OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_odls_base_sigkill_timeout=0 "
    "PRTE_MCA_odls_base_sigkill_timeout=0 " BEEGEES_MPIEXEC
    " --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,tcp"
    " --mca btl_tcp_if_include lo";

}  // namespace beegees

#endif
