#pragma once

#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>
#include <string>

namespace beegees {

/// Within a guarded call, `_Exit` would be taken for the death of the user's code.
[[noreturn]] inline void end_process(int code) {
  for (;;) syscall(SYS_exit_group, code);
}

/// Ends the process with exit code 4, from any thread. Unlike an exception, that cannot be caught
/// or lose to another thread's, so no verdict or checkpoint follows. MPI then ends the other ranks.
[[noreturn]] inline void end_with_fault(const std::string& what) {
  std::fprintf(stderr, "beegees: a fault in the tool, please report it: %s\n", what.c_str());
  end_process(4);
}

/// Asserts, in every build, what no input and no rules can make false.
inline void ensure(bool holds, const char* invariant) {
  if (!holds) end_with_fault(std::string("it is not true that ") + invariant);
}

}  // namespace beegees
