#pragma once

#include <unordered_set>

#include "checker/model/world.hpp"
#include "checker/replay/replay.hpp"

namespace beegees {

/// Where a run's blocks get their names.
struct Naming {
  /// Called once for each new block. Without it, or on an empty answer, the block is named after
  /// its fork and view.
  BlockNamer given{};
  /// Names that `given` may yet hand out.
  std::unordered_set<std::string> reserved{};
};

/// Writes down all that happens in a world, as something that can be saved and told. If the
/// world has mortal rules, a death is the last step.
class Recorder final : public WorldObserver {
 public:
  Recorder(const Model& model, const Setup& setup, Naming naming = {});

  void on_action(const World& world, const Action& action, const Effects& effects) override;
  BlockNamer namer() override;

  /// The steps so far, with every block that they name.
  const Trace& trace() const { return trace_; }
  bool has_death() const { return !trace_.death.empty(); }
  /// As `max_run_size` counts.
  std::size_t size() const { return size_; }

  /// The actions from here to the end can be repeated forever.
  void start_loop(const World& world);
  /// They cannot after all: the run was cut short, or took another course.
  void forget_loop();

  Replay finish(const World& world) &&;

 private:
  /// A block's first child stays on its fork, and each later child starts another.
  struct Lineage {
    std::size_t fork = 0;
    bool has_child = false;
  };

  void add_blocks_in(const auto& whole);
  void add_block(const Block& block);
  void note_effects(const Trace::Step& step);
  bool loop_is_owed_progress(const World& world) const;
  void conclude(const World& world, std::size_t property);
  void conclude_death();

  Naming naming_;
  Trace trace_;
  std::vector<Lineage> lineages_{Lineage{}};  // by block
  std::size_t last_fork_ = 0;
  std::vector<Block> last_commits_;  // by replica
  std::size_t restarts_ = 0;
  std::vector<std::uint64_t> tests_before_loop_;
  std::size_t size_ = 0;
};

/// Plays a run that an engine has found, naming each block by its fork and view: A1, A2, B2. The
/// trace's heading says what it violates. Throws `IllegalRun` if the world objects.
Trace trace_of(const Model& model, const Run& run);

}  // namespace beegees
