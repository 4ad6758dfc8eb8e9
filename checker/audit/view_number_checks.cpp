// A key holds no view number. So a replica has to do in a late view just what it does in an early
// one: this plays a run with a short gap, and then again with a gap of any length.

#include <algorithm>
#include <unordered_map>

#include "checker/audit/fast_forward.hpp"
#include "checker/audit/hostile_run.hpp"
#include "checker/audit/trial.hpp"
#include "checker/model/walk.hpp"

namespace beegees::auditing {
namespace {

/// Plays a run next to a copy in which the views from `first` on are later by `shift`.
class ShiftedRun {
 public:
  ShiftedRun(const Model& rules, const Setup& setup, View first, View shift)
      : original_(rules, setup), shifted_(rules, setup), first_(first), shift_(shift) {}

  /// Returns whether the action has the same result in both.
  bool agrees_on(const Action& action) {
    run.actions.push_back(translated(action));
    const Action& copy = run.actions.back();
    if (shifted_.objection(copy)) return false;
    const Effects expected = original_.apply(action);
    const Effects effects = shifted_.apply(copy);
    if (const auto* forge = std::get_if<Forge>(&action))
      return forge->block.valid() == std::get<Forge>(copy).block.valid();
    for (std::size_t i = 0; i < std::min(expected.size(), effects.size()); ++i) {
      const auto* old = sent<Proposal>(expected[i]);
      const auto* made = sent<Proposal>(effects[i]);
      if (old != nullptr && made != nullptr) match(old->block, made->block);
    }
    return std::ranges::is_permutation(translated(expected), effects);
  }

  View view() const { return shifted_.actor(*run.setup.honest().begin()).view_timer(); }

 private:
  View later(View view) const { return view < first_ ? view : view + shift_; }

  // The order of a block's signatures may follow digests, and those differ.
  void match(const Block& old, const Block& made) {
    if (made.view() == later(old.view()) && made.valid() == old.valid() &&
        made.parent() == copy_of(old.parent()) && made.certified() == copy_of(old.certified()))
      copies_.emplace(old, made);
  }

  Block copy_of(const Block& block) {
    if (const auto known = copies_.find(block); known != copies_.end()) return known->second;
    return copies_.emplace(block, shifted_.seal(translated(block.content()))).first->second;
  }

  template <class Whole>
  Whole translated(Whole whole) {
    const auto move = [this](View& view) { view = later(view); };
    for_each_part(whole, Overloaded{[this](Block& block) { block = copy_of(block); },
                                    [&](BlockContent& content) { move(content.view); },
                                    [&](Report& report) { move(report.view); },
                                    [&](Timer& timer) { move(timer.view); },
                                    [&](SetTimer& set) { move(set.timer.view); },
                                    [&](CancelTimer& cancel) { move(cancel.timer.view); }});
    return whole;
  }

  World original_;
  World shifted_;
  View first_;
  View shift_;
  std::unordered_map<Block, Block> copies_{{Block{}, Block{}}};

 public:
  Run run{shifted_.setup()};
};

}  // namespace

void check_view_numbers(const Model& rules, Random random, View last_view, Evidence& evidence) {
  const View views = 3 + random.below(3);
  const View within_gap = views + 5;
  const View after_gap = within_gap + 6;
  HostileOptions options{.mails_everyone = evidence.regime.has_open_views};
  options.stretch[Quantity::view] = after_gap;
  const Run run =
      hostile_run(rules, evidence.regime.bounds.replicas, views, Random(random.next()), options)
          .run;
  // Rules that walk through each view of the gap would have to walk through the longer one too.
  const auto is_within_gap = [&](const Action& action) {
    const auto* input = std::get_if<Input>(&action);
    return input != nullptr && is_view_timer(input->event) && view_of(action) == within_gap;
  };
  const View target = at_most(last_view, heavy_tailed(random, Quantity::view));
  if (target <= after_gap || run.actions.empty() || std::ranges::any_of(run.actions, is_within_gap))
    return;

  // A whole number of turns keeps each view's leader.
  const auto turn = static_cast<View>(run.setup.config.leaders.size());
  ShiftedRun shifted(rules, run.setup, within_gap, (target - after_gap + turn / 2) / turn * turn);
  std::optional<std::string> complaint;
  try {
    if (!std::ranges::all_of(run.actions, std::bind_front(&ShiftedRun::agrees_on, &shifted)))
      complaint = "the last step would go otherwise in an earlier view, after a shorter gap";
  } catch (const detail::ProtocolError& error) {
    complaint = error.what();
  }
  const View view = std::max(shifted.view(), view_of(shifted.run.actions.back()));
  evidence.ranges.raise(Quantity::view, shifted.view());
  Evidence::Record& record = evidence.of(views_are_alike);
  ++record.tests;
  if (complaint)
    record.add({*complaint, Departure::timing, shifted.run, evidence.regime.place_of(view)});
}

}  // namespace beegees::auditing
