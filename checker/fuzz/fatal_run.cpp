#include "checker/fuzz/fatal_run.hpp"

#include <algorithm>
#include <deque>
#include <ranges>
#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

#include "checker/fuzz/shrink.hpp"
#include "checker/model/mortal_rules.hpp"
#include "checker/model/walk.hpp"
#include "checker/support/guard.hpp"

namespace beegees {
namespace fatal_runs {
namespace {

/// An input that some copy of a replica has been given.
struct Step {
  Input input;
  const Step* previous;  ///< What that copy was given before.
  std::size_t time;
};

/// What the rules have been asked to do.
struct CallLog {
  std::deque<Step> steps{};
  /// By the digest of a block, a vote, a report or a New-view: the steps that signed it, in order.
  std::unordered_map<Digest, std::vector<const Step*>> origins{};
  // Of the last call:
  std::variant<const Step*, BlockContent> subject{};
  Config config{};

  const Step* add(const Input& input, const Step* previous) {
    steps.push_back({input, previous, steps.size()});
    return subject.emplace<const Step*>(&steps.back());
  }

  /// A search tries one alternative after another, so the last before `time` is the one at hand.
  const Step* origin_of(const auto& signature, std::size_t time) const {
    const auto found = origins.find(digest_of(signature));
    if (found == origins.end()) return nullptr;
    const auto later = std::ranges::lower_bound(found->second, time, {}, &Step::time);
    return later != found->second.begin() ? later[-1] : nullptr;
  }
};

class LoggedRules final : public Protocol {
 public:
  LoggedRules(std::shared_ptr<const Protocol> rules, CallLog& log)
      : Protocol(rules->traits()), rules_(std::move(rules)), log_(log) {}

  ReplicaState initial(ReplicaId id) const override {
    log_.add({id, Start{}}, nullptr);
    return {std::in_place, State{rules_->initial(id), id}};
  }
  Effects advance(const Config& config, ReplicaState& state, const Event& event) const override {
    return signed_in(rules_->advance(config, given(config, state, event), event), state);
  }
  Effects restart(const Config& config, ReplicaState& state, const Timer& timer) const override {
    return signed_in(rules_->restart(config, given(config, state, Start{}), timer), state);
  }
  std::optional<Flaw> validate(const Config& config, const BlockContent& content) const override {
    log_.config = config;
    return rules_->validate(config, log_.subject.emplace<BlockContent>(content));
  }
  Outlook outlook(const BlockContent& content) const override {
    return rules_->outlook(log_.subject.emplace<BlockContent>(content));
  }
  void hash(const ReplicaState& state, Hasher& hasher) const override {
    rules_->hash(read(state), hasher);
  }
  bool equal(const ReplicaState& left, const ReplicaState& right) const override {
    return rules_->equal(left.as<State>().own, read(right));
  }
  Sketch sketch(const ReplicaState& state) const override { return rules_->sketch(read(state)); }
  bool defines_restart() const override { return rules_->defines_restart(); }
  bool summarizes() const override { return rules_->summarizes(); }

 private:
  struct State {
    ReplicaState own;
    ReplicaId id;
    const Step* last = nullptr;
  };

  const ReplicaState& read(const ReplicaState& state) const {
    log_.subject = state.as<State>().last;
    return state.as<State>().own;
  }

  ReplicaState& given(const Config& config, ReplicaState& state, const Event& event) const {
    auto& [own, id, last] = state.as<State>();
    log_.config = config;
    last = log_.add({id, event}, last);
    return own;
  }

  Effects signed_in(Effects effects, const ReplicaState& state) const {
    const Step* step = state.as<State>().last;
    const auto note = [&](const auto& signature) {
      log_.origins[digest_of(signature)].push_back(step);
    };
    for (const Effect& effect : effects) {
      if (const auto* proposal = signed_by<Proposal>(step->input.replica, effect))
        note(proposal->block);
      if (const auto* vote = signed_by<Vote>(step->input.replica, effect)) note(*vote);
      if (const auto* new_view = signed_by<NewView>(step->input.replica, effect)) {
        note(*new_view);
        note(new_view->report);
      }
    }
    return effects;
  }

  std::shared_ptr<const Protocol> rules_;
  CallLog& log_;
};

/// Plays the log's last call in a world, after all that it depends on.
class RunBuilder {
 public:
  RunBuilder(const Model& mortal, const CallLog& log, const Run& stem)
      : log_(log), world_(mortal, stem.setup), run_{stem.setup} {
    for (const Action& action : stem.actions) {
      act(action);
      if (const auto* input = std::get_if<Input>(&action)) unmatched_.push_back(*input);
    }
    if (const auto* content = std::get_if<BlockContent>(&log.subject)) {
      provide(Block(*content, std::nullopt), log.steps.size());
    } else {
      play_up_to(std::get<const Step*>(log.subject));
    }
  }

  /// It ends with the death, if there is one.
  const Run& run() const { return run_; }
  bool is_fatal() const { return is_fatal_; }
  /// Those whose signature is needed, and whose rules have never made it.
  const ReplicaSet& forgers() const { return forgers_; }

 private:
  const Signatures& signatures() const { return world_.signatures(); }
  const ReplicaSet& byzantine() const { return run_.setup.byzantine; }

  void act(const Action& action) {
    if (is_fatal_ || !world_.attempt(action)) return;
    run_.actions.push_back(action);
    is_fatal_ = death_in(world_, action) != nullptr;
  }

  bool is_in_stem(const Input& input) {
    const auto found = std::ranges::find_if(unmatched_, [&](const Input& played) {
      return played.replica == input.replica && played.event == input.event;
    });
    if (found == unmatched_.end()) return false;
    unmatched_.erase(found);
    return true;
  }

  void play_up_to(const Step* last) {
    std::vector<const Step*> due;
    for (; last != nullptr && !is_played_[last->time]; last = last->previous) due.push_back(last);
    for (const Step* step : std::views::reverse(due)) {
      if (is_played_[step->time]) continue;
      is_played_[step->time] = true;
      const auto& [replica, event] = step->input;
      const bool has_started = step->previous == nullptr && world_.live().contains(replica);
      if (is_in_stem(step->input) || has_started) continue;
      if (const auto* new_view = std::get_if<NewView>(&event))
        provide(*new_view, new_view->report.sender, step->time);
      provide_parts(event, step->time);
      act(step->input);
    }
  }

  void provide_parts(const auto& whole, std::size_t time) {
    for_each_part(whole, Overloaded{[&](const Block& block) { provide(block, time); },
                                    [&](const Vote& vote) { provide(vote, vote.voter, time); },
                                    [&](const Report& one) { provide(one, one.sender, time); },
                                    [&](const Certificate& qc) {
                                      for (const ReplicaId voter : qc.voters)
                                        provide(Vote{voter, qc.block}, voter, time);
                                    }});
  }

  void provide(const auto& signature, ReplicaId signer, std::size_t time) {
    if (!byzantine().contains(signer) && !signatures().can_obtain(signature, byzantine()))
      have_signed(signature, signer, time);
  }

  // From the oldest ancestor on, since to recurse down a long chain would overflow the stack.
  void provide(const Block& block, std::size_t time) {
    std::vector<const Block*> missing;
    for (const Block* one = &block; signatures().find(*one) == nullptr && !drafted_.contains(*one);
         one = &one->parent()) {
      missing.push_back(one);
      if (!byzantine().contains(one->proposer())) break;
    }
    for (const Block* one : std::views::reverse(missing)) provide_one(*one, time);
  }

  void provide_one(const Block& block, std::size_t time) {
    if (is_fatal_ || signatures().find(block) != nullptr) return;
    if (!byzantine().contains(block.proposer())) return have_signed(block, block.proposer(), time);
    if (!drafted_.insert(block).second) return;
    provide_parts(block.content(), time);
    act(Forge{world_.seal(block.content())});
  }

  void have_signed(const auto& signature, ReplicaId signer, std::size_t time) {
    if (const Step* origin = log_.origin_of(signature, time)) return play_up_to(origin);
    if (signer < run_.setup.config.replicas) forgers_.insert(signer);
  }

  const CallLog& log_;
  World world_;
  Run run_;
  std::vector<Input> unmatched_;  // the stem's inputs that stand for no step yet
  std::vector<bool> is_played_ = std::vector<bool>(log_.steps.size());
  std::unordered_set<Block> drafted_;
  ReplicaSet forgers_;
  bool is_fatal_ = false;
};

/// It may have any number of Byzantine replicas. GST only rules runs out, so it has none.
std::optional<Run> run_to_death(const Model& model, const Bounds& bounds, Run stem,
                                const FatalWork& work) {
  CallLog log{.config = {bounds.replicas}};
  Model logged = with_every_function_called(model);
  logged.protocol = std::make_shared<const LoggedRules>(std::move(logged.protocol), log);
  try {
    work(logged);
  } catch (const RulesDied&) {  // NOLINT(*-empty-catch): the log ends with the fatal call.
  }
  stem.setup.gst.reset();
  auto& leaders = stem.setup.config.leaders;
  if (stem.actions.empty()) {
    stem.setup = {log.config};
  } else if (leaders != log.config.leaders) {
    leaders.push_back(log.config.leader_of(static_cast<View>(leaders.size() + 1)));
  }
  const Model mortal = with_mortal_rules(model.with({}));
  while (!stem.setup.honest().empty()) {
    const RunBuilder builder(mortal, log, stem);
    if (builder.is_fatal()) return builder.run();
    if (builder.forgers().empty()) break;
    stem.setup.byzantine |= builder.forgers();
  }
  return std::nullopt;
}

bool ends_in_death(const Run& run, const World& world) {
  return !run.actions.empty() && death_in(world, run.actions.back()) != nullptr;
}

/// With the full limits on a call, and with rules that remember no earlier death.
std::optional<PropertyResult> violation_in(const Model& model, std::optional<Run> run) {
  if (!run || run->setup.byzantine.size() > run->setup.config.tolerated_faults())
    return std::nullopt;
  const Model mortal = with_mortal_rules(model.with({}));
  World world(mortal, run->setup);
  Score score{.tests = 1, .violated = true, .view = 1};
  for (const Action& action : run->actions) {
    if (!world.attempt(action)) return std::nullopt;
    score.view = std::max(score.view, view_of(action));
  }
  if (!ends_in_death(*run, world)) return std::nullopt;
  PropertyResult result = result_of(no_crash_property(), score, Extent::one_run, score.view);
  result.explanation = RulesDied(*death_in(world, run->actions.back())).what();
  result.counterexample.hold(*std::move(run));
  return result;
}

std::optional<Run> shrunk_run_to_death(const Model& model, const Bounds& bounds, const Run& stem,
                                       const FatalWork& work, const Deadline& deadline,
                                       std::size_t most_work = SIZE_MAX) try {
  const Impatience impatience;
  const std::optional<Run> run = run_to_death(model, bounds, stem, work);
  if (!run) return std::nullopt;
  return shrink(with_mortal_rules(model.with({})), *run, ends_in_death,
                {.leaders = bounds.leaders, .deadline = deadline, .most_work = most_work});
} catch (const std::invalid_argument&) {
  return std::nullopt;  // The run does not repeat itself.
}

}  // namespace
}  // namespace fatal_runs

PropertyResult judge_death(const RulesDied& death, const Model& model, const Bounds& bounds,
                           const Run& stem, const FatalWork& work, const Deadline& deadline) {
  using namespace fatal_runs;
  auto result = violation_in(model, shrunk_run_to_death(model, bounds, stem, work, deadline));
  // Impatience may have taken a slow call for an endless one.
  if (!result) result = violation_in(model, run_to_death(model, bounds, stem, work));
  return result.value_or(unexplained_death(death));
}

std::optional<PropertyResult> judge_hostile_death(const Model& model, const FatalWork& work,
                                                  const Deadline& deadline) {
  using namespace fatal_runs;
  return violation_in(
      model, shrunk_run_to_death(model, {}, {}, work, deadline, work_for_a_hostile_run / 8));
}

PropertyResult unexplained_death(const RulesDied& death) {
  PropertyResult result = result_of(no_crash_property(), {}, Extent::cut_short, 0);
  result.explanation = fmt::format(
      "{}, but no run with at most f Byzantine replicas was found to repeat that", death.what());
  return result;
}

}  // namespace beegees
