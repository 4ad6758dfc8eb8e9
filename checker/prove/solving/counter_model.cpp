#include "checker/prove/solving/counter_model.hpp"

#include <fmt/format.h>

#include "traces/wording.hpp"

namespace beegees::proving {
namespace {

class ModelTeller {
 public:
  explicit ModelTeller(ModelFinder& finder) : finder_(finder) {
    std::map<Value, char> blocks_in_view;
    for (Value block = 1; block < universe_.blocks; ++block) {
      const Value view = value_of("view", {block});
      blocks_.push_back(fmt::format("{:c}{}", 'A' + blocks_in_view[view]++, view));
    }
  }

  CounterModel tell() && {
    CounterModel model;
    for (const auto& [variable, choice] : finder_.grounding().instance()) {
      const Value value = finder_.value_of(choice);
      const bool is_number = variable.type == Type::view || variable.type == Type::replica;
      model.instance.push_back(
          fmt::format("{} = {}", variable.name,
                      is_number ? std::to_string(value) : name(variable.type, value)));
    }
    std::vector<std::string> deeds;
    for (const Symbol& word : vocabulary()) {
      if (!word.phrase.empty()) tell_facts(word, deeds);
    }
    model.facts.push_back(fmt::format("Of {} replicas, {} is Byzantine", Universe::replicas,
                                      value_of("honest", {0}) != 0 ? "none" : "replica 0"));
    for (Value block = 1; block < universe_.blocks; ++block)
      model.facts.push_back(told_block(block));
    for (const Value message : named_new_views_) model.facts.push_back(told_new_view(message));
    model.facts.insert(model.facts.end(), deeds.begin(), deeds.end());
    for (std::string& fact : model.facts) fact = as_sentence(fact);
    return model;
  }

 private:
  /// What no statement has asked for is as simple as can be.
  Value value_of(std::string_view word, const Symbol::Arguments& arguments) {
    const auto found = cells_.find({find_symbol(word), arguments});
    return found != cells_.end() ? finder_.value_of(found->second) : 0;
  }

  std::string name(Type type, Value value) {
    if (type == Type::block) return blocks_[static_cast<std::size_t>(value)];
    if (type == Type::view) return fmt::format("view {}", value);
    if (type == Type::replica) return fmt::format("replica {}", value);
    if (type == Type::quorum) return fmt::format("all but replica {}", value);
    if (std::ranges::count(named_new_views_, value) == 0) named_new_views_.push_back(value);
    return fmt::format("M{}",
                       1 + std::ranges::find(named_new_views_, value) - named_new_views_.begin());
  }

  std::string told_block(Value block) {
    const Value view = value_of("view", {block});
    return fmt::format(
        "{} is {} block of view {} by replica {}, on {} and with a QC for {}",
        name(Type::block, block), value_of("valid", {block}) != 0 ? "a valid" : "an invalid", view,
        value_of("proposer", {block}), name(Type::block, value_of("parent", {block})),
        name(Type::block, value_of("qc", {block})));
  }

  std::string told_new_view(Value message) {
    return fmt::format("{} is the New-view of replica {} for view {}, and reports {}",
                       name(Type::new_view, message), value_of("sender", {message}),
                       value_of("enters", {message}),
                       name(Type::block, value_of("reported", {message})));
  }

  /// Facts that differ only in their first replica share a sentence.
  void tell_facts(const Symbol& word, std::vector<std::string>& sentences) {
    std::vector<Type> types = word.parameters;
    if (word.result != Type::truth) types.push_back(word.result);
    const auto who =
        static_cast<std::size_t>(std::ranges::find(types, Type::replica) - types.begin());
    std::map<Symbol::Arguments, ReplicaSet> facts;
    for (const auto& [cell, choice] : cells_) {
      const Value value = cell.first == &word ? finder_.value_of(choice) : 0;
      if (value == 0) continue;
      Symbol::Arguments arguments = cell.second;
      if (word.result != Type::truth) arguments[word.parameters.size()] = value;
      const Value replica = who < types.size() ? std::exchange(arguments[who], 0) : 0;
      facts[arguments].insert(static_cast<ReplicaId>(replica));
    }
    for (const auto& [arguments, replicas] : facts) {
      std::array<std::string, 3> names;
      for (std::size_t i = 0; i < types.size(); ++i)
        names[i] = i == who ? replicas_in_words(replicas) : name(types[i], arguments[i]);
      sentences.push_back(fmt::format(fmt::runtime(word.phrase), names[0], names[1], names[2]));
      // It is true of every later view too.
      if (word.name == "after_gst") return;
    }
  }

  ModelFinder& finder_;
  const Universe& universe_ = finder_.grounding().universe();
  const std::map<Grounding::Cell, Grounding::Choice>& cells_ = finder_.grounding().cells();
  std::vector<std::string> blocks_{"genesis"};
  std::vector<Value> named_new_views_;
};

}  // namespace

CounterModel tell_model(ModelFinder& finder) { return ModelTeller(finder).tell(); }

}  // namespace beegees::proving
