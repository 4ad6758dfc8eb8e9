#include "checker/model/monitor.hpp"

#include "checker/model/node.hpp"

namespace beegees {

Monitor::Monitor(const Model& model) : model_(&model) {
  for (const Property* property : model.properties) {
    states_.push_back(property->initial(model.protocol->traits()));
  }
}

void Monitor::observe_effects(ReplicaId replica, const Event& event, const Effects& effects,
                              View view, Scorecard& card) {
  const auto* proposal = std::get_if<Proposal>(&event);
  for (const Effect& effect : effects) {
    if (const auto* commit = std::get_if<Commit>(&effect)) {
      const Block& cause = proposal != nullptr ? proposal->block : commit->block;
      observe(Committed{replica, commit->block, cause}, view, card);
    } else if (const auto* vote = sent<Vote>(effect)) {
      observe(Voted{replica, vote->block}, view, card);
    }
  }
}

void Monitor::remember(Memory& memory) const {
  for (std::uint32_t i = 0; i < states_.size(); ++i) {
    if (is_violated(i)) continue;
    memory.start_property(i);
    model_->properties[i]->remember(states_[i], memory);
  }
}

void Monitor::hash(Hasher& hasher) const {
  Memory memory;
  remember(memory);
  Digest marks;
  for (const Memory::Mark& mark : memory.marks()) {
    marks += digest_of(mark.property, mark.tag, *mark.block, mark.replica);
  }
  hasher.add(violated_, marks, memory.numbers());
}

}  // namespace beegees
