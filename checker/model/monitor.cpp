#include "checker/model/monitor.hpp"

#include <fmt/format.h>

#include "traces/input_error.hpp"

namespace beegees {

PropertyError::PropertyError(const Property& property, std::string_view what)
    : std::runtime_error(fmt::format("the property {}: {}", property.name, what)) {}

Scorecard::Scorecard(const Model& model, std::size_t replicas)
    : scores(model.properties.size()),
      sizes{replicas, Config{replicas}.tolerated_faults(), model.protocol->quorum({replicas})} {}

Monitor::Monitor(const Model& model) : model_(&model) {
  if (model.properties.size() > max_properties)
    throw InputError(fmt::format("at most {} properties, synchrony included", max_properties));
  for (const Property* property : model.properties) {
    try {
      states_.push_back(guarded([&] { return property->initial(model.protocol->traits()); }));
    } catch (...) {
      blame(*property, "its constructor");
    }
  }
}

void Monitor::blame(const Property& property, const std::string& culprit) {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const Death& death) {
    throw Death(PropertyError(property, fmt::format("{} {}", culprit, death.what())).what());
  } catch (const std::exception& error) {
    throw PropertyError(property, fmt::format("{} threw: {}", culprit, error.what()));
  } catch (...) {
    throw PropertyError(property, culprit + " threw something that is not a std::exception");
  }
}

void Monitor::remember(Memory& memory) const {
  for (std::uint32_t i = 0; i < states_.size(); ++i) {
    if (is_violated(i)) continue;
    memory.start_property(i);
    try {
      guarded([&] { model_->properties[i]->remember(states_[i], memory); });
    } catch (...) {
      blame(*model_->properties[i], "its remember");
    }
  }
  if ((model_->keeps_history_for & ~violated_) == 0) return;
  memory.start_property(max_properties);
  history_.remember(memory);
}

void Monitor::hash(Hasher& hasher) const {
  Memory memory;
  remember(memory);
  Digest marks;
  for (const Memory::Mark& mark : memory.marks()) {
    marks += digest_of(mark.property, mark.tag, *mark.block, mark.replica);
  }
  hasher.add(violated_, marks, memory.numbers());
  if ((model_->keeps_history_for & ~violated_) != 0) hasher.add(history_.entries());
}

}  // namespace beegees
