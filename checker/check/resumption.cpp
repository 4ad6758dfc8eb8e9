// A checkpoint can be resumed only by a search that numbers its states as the one that saved it.

#include <fmt/format.h>

#include "checker/check/identity.hpp"
#include "checker/check/job.hpp"
#include "checker/engines/views/reductions/narrow_reads.hpp"
#include "checker/search/checkpoint/manifest.hpp"

namespace beegees {
namespace {

using Noted = ReductionInfo::Noted;

std::string note_on(const ReductionInfo& reduction) {
  return fmt::format(", {} {}", reduction.noted == Noted::if_on ? "with" : "without",
                     reduction.name);
}

std::string saved_name(const CheckJob& job) {
  const std::string name = search::code_saved_in(*job.options.checkpoint);
  const std::string bounded = fmt::format("views-{}", job.bounds.views.value_or(0));
  return name.empty() ? search::code_saved_in(*job.options.checkpoint / bounded) : name;
}

void drop_newer_reductions(CheckJob& job) {
  const std::string name = saved_name(job);
  if (names_unchanged_release(name, job.model, job.assumptions)) job.released_code = name;
  const bool predates_all = job.released_code || is_trusted(job, name);
  for (const ReductionInfo& reduction : all_reductions) {
    if (reduction.noted == Noted::never || name.empty()) continue;
    const bool is_noted = name.find(note_on(reduction)) != std::string::npos;
    if (predates_all || is_noted == (reduction.noted == Noted::if_off))
      job.reductions.*reduction.flag = false;
  }
  if (narrow_reads::is_on(job.reductions)) return;
  for (const Property* property : job.model.properties) {
    const std::optional<Observes> level = released_level_of(property);
    if (level) job.assumptions.reads.add(Reads::up_to(*level));
  }
}

}  // namespace

void fit_to_checkpoint(CheckJob& job) {
  if (job.options.checkpoint && job.options.engine == Engine::views) drop_newer_reductions(job);
  if (!job.options.checkpoint && job.cluster.size() == 1) return;
  job.code = name_of_code(job.model, job.bounds, job.assumptions);
  for (const ReductionInfo& reduction : all_reductions) {
    if (reduction.noted == Noted::if_on && job.options.engine != Engine::views) continue;
    if (reduction.noted == (job.reductions.*reduction.flag ? Noted::if_on : Noted::if_off))
      job.code += note_on(reduction);
  }
}

bool is_trusted(const CheckJob& job, std::string_view name) {
  // A hash of sources or of an executable says nothing about the rules.
  const bool is_opaque = name.starts_with("sources ") || name.starts_with("program ");
  // The search has to be the one that the protocol's and the properties' own word would lead to.
  const Assumptions& audited = job.assumptions;
  return job.options.trust_checkpoint && is_opaque && job.are_properties_as_declared() &&
         audited.refuted.none() && !audited.has_open_views &&
         audited.promises == job.model.protocol->traits().promises;
}

}  // namespace beegees
