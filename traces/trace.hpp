#pragma once

#include <memory>
#include <set>
#include <unordered_map>

#include "core/traits.hpp"
#include "properties/run.hpp"
#include "traces/account.hpp"

namespace beegees {

/// The account of a chained protocol's run: the model's own actions and effects, and a name for
/// each block. As read from a file, it has only what files hold, and no block has a flaw.
struct Trace final : Account {
  /// A `Start` for a replica that has started.
  struct Restart {};

  struct NamedBlock {
    Block block{};
    std::string name{};
    std::size_t made_at = 0;    ///< The index of the step that made it.
    ReplicaSet voters{};        ///< Those that ran the rules and voted for it, crashing ones too.
    ReplicaSet committed_by{};  ///< Likewise.
  };

  /// One action, and what came of it.
  struct Step {
    ReplicaId replica = 0;  ///< For a `Forge`, the block's proposer. For `Heal`, any.
    Action action{};
    bool is_restart = false;
    std::vector<Effect> effects{};

    /// What `view_about` gives, or else the last view so far.
    View view = 1;
    // Of the replica afterwards, unless it is Byzantine. The sketch has the last block of its log,
    // and more if the protocol `Summarizes`.
    View view_timer = 0;
    Sketch sketch{};

    /// The action or, of an `Input`, the event, if it is a `T`.
    template <class T>
    const T* get() const {
      if constexpr (std::is_convertible_v<T, Action>) {
        return std::get_if<T>(&action);
      } else {
        const auto* input = std::get_if<Input>(&action);
        return input != nullptr ? std::get_if<T>(&input->event) : nullptr;
      }
    }
    /// Calls `cases` with that, or with a `Restart`.
    auto visit(const auto& cases) const {
      if (is_restart) return cases(Restart{});
      const auto of_input = [&](const Input& input) { return std::visit(cases, input.event); };
      return std::visit(Overloaded{of_input, [&](const auto& other) { return cases(other); }},
                        action);
    }
    /// The first message of type `M` that it sends, or null.
    template <class M>
    const M* first_sent() const {
      const auto found = std::ranges::find_if(effects, sent<M>);
      return found != effects.end() ? sent<M>(*found) : nullptr;
    }
    /// The message that arrives, if one does.
    std::optional<Message> message() const;
    /// That of its message, timer or new block, or 1 for a first start. Others are about none.
    std::optional<View> view_about() const;
  };

  /// Genesis, then the blocks in the order in which they were made.
  std::vector<NamedBlock> blocks{{.name = "genesis"}};
  std::vector<Step> steps;
  /// In a lasso, the steps from this index on can be repeated forever, with new view numbers.
  std::optional<std::size_t> loop_start;
  Traits traits;

  void add(NamedBlock block);
  bool has(const Block& block) const { return places_.contains(block); }
  /// Its index in `blocks`.
  std::size_t place_of(const Block& block) const { return places_.at(block); }
  const NamedBlock& entry_of(const Block& block) const { return blocks[place_of(block)]; }
  /// A block that is not in the trace is described.
  std::string name_of(const Block& block) const;
  std::vector<std::string> names_of(const SmallVector<Block>& some) const;
  /// The actions alone. What follows the healing is part of that one action.
  Run run() const;
  /// The replica's commits, in order.
  SmallVector<Block> log_of(ReplicaId replica) const;
  /// A remark does not own its text. This one's lasts as long as any copy of the trace.
  Remark remark(const std::string& text) { return {*remarks_->insert(text).first}; }

  std::size_t step_count() const override { return steps.size(); }
  std::vector<ToldStep> told_steps() const override;
  std::vector<Chapter> chapters() const override;

 private:
  std::unordered_map<Block, std::size_t> places_{{Block{}, 0}};
  std::shared_ptr<std::set<std::string>> remarks_ = std::make_shared<std::set<std::string>>();
};

/// The block that is proposed, voted for or reported.
const Block& block_in(const Message& message);

/// Its kind, sender, view and block. A message has the key of the part of it that a block can hold.
using MessageKey = std::tuple<std::size_t, ReplicaId, View, Digest>;
MessageKey key_of(const Message& message);

}  // namespace beegees
