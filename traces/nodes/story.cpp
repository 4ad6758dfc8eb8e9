// The story of a run of nodes, view by view.

#include <set>

#include <fmt/format.h>

#include "traces/nodes/step_words.hpp"
#include "traces/nodes/words.hpp"
#include "traces/wording.hpp"

namespace beegees::nodes {
namespace {

/// An event and what came of it, for all the replicas that have just that in common.
struct Passage {
  std::vector<InstanceId> instances;
  std::string event;
  std::vector<std::string> deeds{};
  std::vector<std::string> last_lines{};
};

/// "gets vote" becomes "get vote".
std::string in_plural(std::string phrase) {
  const std::size_t end = std::min(phrase.find(' '), phrase.size());
  const std::size_t letters = phrase.starts_with("crashes") ? 2 : 1;
  return phrase.erase(end - letters, letters);
}

class StoryWriter {
 public:
  explicit StoryWriter(const Trace& trace) : trace_(trace), run_(trace.run) {
    for (std::size_t i = 0; i < run_.steps.size(); ++i) {
      if (words_.is_restart(i)) restarting_.insert(run_.steps[i].instance);
    }
  }

  std::vector<Chapter> write() && {
    for (std::size_t i = 0; i < run_.steps.size(); ++i) {
      if (words_.is_first_after_gst(i)) tell_gst();
      if (!is_stalled_in(i)) add(i);
      for (const Effect& effect : run_.steps[i].done())
        standings_[run_.steps[i].instance].take(effect);
    }
    if (run_.gst && (run_.steps.empty() || !run_.is_after_gst(run_.steps.back()))) tell_gst();
    tell_passages();
    if (run_.gst) tell_end();
    return std::move(chapters_);
  }

 private:
  static constexpr std::size_t room_in_a_line = 400;
  static constexpr std::size_t most_passages_in_a_stall = 40;

  void say(std::string line) {
    if (chapters_.empty()) chapters_.push_back({"View 1", {}});
    chapters_.back().lines.push_back({Note::Kind::reason, std::move(line)});
  }

  void tell_gst() {
    tell_passages();
    say(std::string(gst_in_words));
  }

  void begin_chapter(View view) {
    tell_passages();
    view_ = view;
    if (chapters_.empty() || view > 1) chapters_.push_back({fmt::format("View {}", view), {}});
    if (trace_.has_leaders) say(as_sentence(leader_in_words(trace_.setup, view) + " leads"));
  }

  /// After GST, a run may go round and round for thousands of steps.
  bool is_stalled_in(std::size_t i) {
    const Step& step = run_.steps[i];
    if (!run_.is_after_gst(step)) return false;
    const bool is_vital = has_effect<Commit>(step.done()) || has_effect<Fail>(step.done()) ||
                          (i + 1 == run_.steps.size() && has_effect<Propose>(step.done()));
    if (is_vital) passages_in_stall_ = 0;
    const std::vector<std::string> deeds = deeds_in(i);
    const bool is_idle_request = step.get<Request>() && deeds.empty();
    const bool is_news = told_.insert(digest_of(step.instance, words_.event(i), deeds)).second;
    if (is_vital ||
        (is_news && !is_idle_request && passages_in_stall_ < most_passages_in_a_stall)) {
      passages_in_stall_ += deeds.empty() ? 0U : 1U;
      return false;
    }
    ++(is_news && !is_idle_request ? untold_ : repeats_);
    return true;
  }

  std::vector<std::string> deeds_in(std::size_t i) const {
    constexpr std::ptrdiff_t few_sends = 3;
    const Step& step = run_.steps[i];
    const auto is_send = [](const Effect& effect) { return std::holds_alternative<Send>(effect); };
    const bool sends_much = std::ranges::count_if(step.done(), is_send) > few_sends;
    std::vector<std::string> deeds;
    std::size_t unheard = 0;
    for (const Effect& effect : step.done()) {
      const auto* send = std::get_if<Send>(&effect);
      const bool is_lost = send != nullptr && !run_.is_after_gst(step) && !words_.arrives(i, *send);
      if (is_lost && sends_much && !is_own_signature(*send, step.instance)) {
        ++unheard;
      } else if (is_worth_telling(step, effect)) {
        deeds.push_back(words_.effect(i, effect) + (is_lost && run_.gst ? ", which is lost" : ""));
      }
    }
    if (unheard > 0) deeds.push_back("sends " + count_in_words(unheard, "message") + " in vain");
    if (const auto crash = words_.crash(i)) deeds.push_back(*crash);
    return deeds;
  }

  /// The adversary may use it although nobody gets it.
  static bool is_own_signature(const Send& send, ReplicaId sender) {
    return send.message.is_mark() && is_signed_by_just(sender, send.message);
  }

  bool is_worth_telling(const Step& step, const Effect& effect) const {
    if (std::holds_alternative<Store>(effect)) return restarting_.contains(step.instance);
    if (const auto* enter = std::get_if<Enter>(&effect)) return enter->view > 1;
    return !std::holds_alternative<SetTimer>(effect) &&
           !std::holds_alternative<CancelTimer>(effect);
  }

  void add(std::size_t i) {
    const Step& step = run_.steps[i];
    if (trace_.origins[i].view > view_) begin_chapter(trace_.origins[i].view);
    std::vector<std::string> deeds = deeds_in(i);
    // Mail that does nothing yet is told with the step in which its replica acts.
    if (step.get<Receive>()) {
      mail_[step.instance].push_back(i);
      if (!deeds.empty()) add_mail_of(step.instance, std::move(deeds));
    } else {
      add_mail_of(step.instance);
      add(Passage{{step.instance}, words_.event(i), std::move(deeds)});
    }
    for_each_effect<Fail>(step.done(),
                          [&](const Fail& fail) { passages_.back().last_lines = fail.last_lines; });
  }

  void add_mail_of(InstanceId id, std::vector<std::string> deeds = {}) {
    const std::vector<std::size_t> steps = std::exchange(mail_[id], {});
    for (auto first = steps.begin(); first != steps.end();) {
      const std::string message = words_.message(*first);
      ReplicaSet senders;
      auto last = first;
      for (; last != steps.end() && words_.message(*last) == message; ++last) {
        const ReplicaId sender = run_.steps[*last].get<Receive>()->from;
        if (senders.contains(sender)) break;
        senders.insert(sender);
      }
      const std::string from =
          senders.size() == 1 ? words_.sender(*first) : replicas_in_words(senders);
      first = last;
      add(Passage{{id},
                  fmt::format("gets {} from {}", message, from),
                  first == steps.end() ? std::exchange(deeds, {}) : std::vector<std::string>{}});
    }
  }

  void add(Passage passage) {
    const InstanceId id = passage.instances.front();
    if (!passages_.empty()) {
      Passage& last = passages_.back();
      if (last.event == passage.event && last.deeds == passage.deeds &&
          std::ranges::count(last.instances, id) == 0 && !run_.cluster.is_byzantine(id) &&
          !run_.cluster.is_byzantine(last.instances.front()))
        return last.instances.push_back(id);
    }
    passages_.push_back(std::move(passage));
  }

  void tell_passages() {
    for (const auto& [id, steps] : mail_) add_mail_of(id);
    for (const auto& [instances, event, deeds, last_lines] : std::exchange(passages_, {})) {
      const bool is_one = instances.size() == 1;
      ReplicaSet replicas;
      for (const InstanceId id : instances) replicas.insert(run_.cluster.replica_of(id));
      say(as_sentence(is_one ? words_.instance(instances.front()) + " " + event
                             : replicas_in_words(replicas) + " " + in_plural(event)));
      for (const std::string& deed : deeds) say((is_one ? "  It " : "  Each ") + deed + ".");
      if (!last_lines.empty()) say("  Its standard error ends:");
      for (const std::string& line : last_lines) say("  | " + line);
    }
  }

  void tell_end() {
    std::vector<std::string> rest;
    if (repeats_ > 0) rest.push_back(count_in_words(repeats_, "step") + " with nothing new");
    if (untold_ > 0) rest.push_back(count_in_words(untold_, "other step") + " without a commit");
    say(fmt::format("The run goes on until {}{}.", time_in_words(run_.end),
                    rest.empty() ? "" : ". Left out after GST: " + list_in_words(rest)));
    std::map<std::pair<View, std::uint64_t>, ReplicaSet> alike;
    for (const ReplicaId id : trace_.setup.honest())
      alike[{standings_[id].view(), standings_[id].height}].insert(id);
    for (const auto& [standing, replicas] : alike) {
      say(as_sentence(fmt::format("{} end{} in view {}, at height {}", replicas_in_words(replicas),
                                  replicas.size() == 1 ? "s" : "", standing.first,
                                  standing.second)));
    }
  }

  const Trace& trace_;
  const Run& run_;
  const StepWords words_{trace_, room_in_a_line};
  std::set<InstanceId> restarting_;
  std::map<InstanceId, Standing> standings_;

  std::vector<Chapter> chapters_;
  View view_ = 0;
  // Not told yet.
  std::vector<Passage> passages_;
  std::map<InstanceId, std::vector<std::size_t>> mail_;

  // After GST.
  std::unordered_set<Digest> told_;
  std::size_t passages_in_stall_ = 0;
  std::size_t repeats_ = 0;
  std::size_t untold_ = 0;
};

}  // namespace

std::vector<Chapter> Trace::chapters() const { return StoryWriter(*this).write(); }

}  // namespace beegees::nodes
