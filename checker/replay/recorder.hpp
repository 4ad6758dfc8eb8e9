#pragma once

#include "checker/replay/block_table.hpp"
#include "checker/replay/replay.hpp"
#include "checker/world/world.hpp"

namespace beegees {

/// A `World` that writes down all that happens in it.
class Recorder {
 public:
  /// `model` must outlive the recorder.
  Recorder(const Model& model, const Setup& setup, Naming naming = {});
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  const World& world() const { return world_; }
  std::string name_of(const Block& block) { return table_.entries()[table_.id_of(block)].name; }
  /// The steps so far, with every block that they name.
  const Trace& trace() const { return account_.trace; }
  /// As `max_run_size` counts.
  std::size_t size() const { return size_; }

  /// Carries out an action to which the world has no objection.
  Effects apply(const Action& action);

  /// The actions from here to the end can be repeated forever.
  void start_loop();
  /// They cannot after all: the run was cut short, or took another course.
  void forget_loop();

  Replay finish() &&;

 private:
  trace::Step symbolic(const Action& action, const Effects& effects);
  void note_new_blocks();
  void note_effects(const trace::Step& step);
  void note_moment(const trace::Step& step);
  void note_violations();
  void judge_loop(Account::Outcome& outcome, std::uint64_t tests_before) const;

  BlockTable table_;
  World world_;
  Run run_;
  Account account_;
  std::vector<std::uint64_t> tests_before_loop_;
  std::size_t size_ = 0;
};

}  // namespace beegees
