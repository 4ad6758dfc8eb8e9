#pragma once

#include "checker/cli/report.hpp"
#include "checker/cli/timing_flags.hpp"
#include "checker/fuzz/fuzz.hpp"

namespace beegees::cli {

/// `fuzz --timed`: its flags, and its half of the command.
class TimedFuzzFlags {
 public:
  void declare(Flags& flags);

  /// Whether --timed was given. Throws `InputError` if another of these flags came without it.
  bool wanted() const;

  ExitCode run(const Invocation& invocation, const ModelFlags& model_flags, OutputFlags output,
               const Bounds& bounds, FuzzOptions options) const;

 private:
  bool timed_ = false;
  TimingFlags timing_{.default_delay_share = 1};
};

}  // namespace beegees::cli
