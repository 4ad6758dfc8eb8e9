// Sorts the steps of a run by view. Within a view, each replica's acts keep their order.

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "traces/story/chained/message_wording.hpp"
#include "traces/story/chained/step_story.hpp"

namespace beegees {
namespace {

bool is_mail(const Act& act) {
  return act.kind == Act::Kind::mail || act.kind == Act::Kind::repeated_mail;
}

class ChapterWriter {
 public:
  ChapterWriter(const Trace& trace, View view)
      : trace_(trace), view_(view), leader_(trace.setup.config.leader_of(view)) {}
  explicit ChapterWriter(const Trace& trace) : trace_(trace) {}

  /// `story` has the step's acts that belong to this view.
  void add(const Trace::Step& step, StepStory story) {
    const bool is_marked = !story.notes.empty();
    const bool takes_mail =
        step.replica == leader_ && is_mail(story.acts.front()) && story.view == view_;
    if (takes_mail) {
      collect(*step.message(), std::move(story.acts.front()));
      story.acts.erase(story.acts.begin());
    }
    const auto is_dull = [](const Act& act) {
      return act.kind == Act::Kind::routine || (is_mail(act) && act.notes.empty());
    };
    if (!is_marked && std::ranges::all_of(story.acts, is_dull)) return;

    const bool proposes = std::ranges::count(story.acts, Act::Kind::proposal, &Act::kind) > 0;
    // The signers of its QC say which votes it has counted.
    if (proposes && step.get<Vote>() && !is_marked && !is_irregular_) mail_.clear();
    const bool depends_on_mail =
        proposes || takes_mail || story.acts.front().kind == Act::Kind::wait || step.is_restart;
    if (step.replica == leader_ && depends_on_mail) tell_mail();
    for (Act& act : story.acts) {
      if (act.kind == Act::Kind::timeout && !is_marked) {
        put_off(step.replica, std::move(act));
      } else if (act.kind != Act::Kind::routine || is_marked) {
        tell_timeouts_of(step.replica);
        tell(step.replica, std::move(act), !is_marked);
      }
    }
    for (Note& note : story.notes) entries_.push_back({.act = {{}, {}, {}, {std::move(note)}}});
  }

  std::vector<Note> finish() && {
    if (!has_proposed_ || is_irregular_) tell_mail();
    while (!timeouts_.empty()) tell_timeouts_of(timeouts_.begin()->first);
    std::vector<Note> lines;
    const auto say = [&](std::string text) {
      lines.push_back({Note::Kind::reason, as_sentence(std::move(text))});
    };
    if (leader_) {
      if (trace_.setup.gst == view_) say("GST comes");
      if (trace_.loop_view == view_) say("the loop starts");
      say(fmt::format("{} leads{}", leader_in_words(trace_.setup, view_),
                      has_proposed_ ? "" : " and proposes nothing"));
    } else {
      lines.push_back({Note::Kind::reason, std::string(healing_in_words)});
    }
    for (Entry& entry : entries_) {
      if (!entry.replicas.empty())
        say(entry.subject() + " " + entry.act.in_words(entry.replicas.size() == 1));
      for (Note& note : entry.act.notes) {
        if (note.kind == Note::Kind::detail) continue;
        if (!entry.replicas.empty()) note.text = "  " + note.text;
        // Replicas that act alike are told apart at a breach, and one reason does for all.
        const bool is_told =
            entry.act.kind == Act::Kind::commit && std::ranges::count(lines, note) > 0;
        if (!is_told) lines.push_back(std::move(note));
      }
    }
    return lines;
  }

 private:
  /// An act, and all the replicas that share it. Without any, only its notes are told.
  struct Entry {
    Act act;
    ReplicaSet replicas{};
    const char* role = nullptr;
    /// The step that breaks a clause is told of its replica alone.
    bool is_open = false;

    std::string subject() const { return role != nullptr ? role : replicas_in_words(replicas); }
  };

  void collect(Message message, Act act) {
    is_irregular_ |= act.kind == Act::Kind::repeated_mail || !act.notes.empty();
    // A third copy tells nothing new, and timeouts may be sent again without end.
    const auto copies = std::ranges::count(mail_, message);
    if (copies < 2) mail_.push_back(std::move(message));
    std::ranges::move(act.notes, std::back_inserter(notes_on_mail_));
  }

  void tell_mail() {
    is_irregular_ = false;
    if (mail_.empty()) return;
    tell(leader_.value(),
         {Act::Kind::wait, "get", " " + mail_in_words(trace_, std::exchange(mail_, {}), view_),
          std::exchange(notes_on_mail_, {})},
         false);
  }

  // A replica that runs ahead may time out before the others have started on the view.
  void put_off(ReplicaId replica, Act timeout) {
    std::vector<Act>& waiting = timeouts_[replica];
    if (std::ranges::count(waiting, timeout) == 0) waiting.push_back(std::move(timeout));
  }

  void tell_timeouts_of(ReplicaId replica) {
    const auto waiting = timeouts_.extract(replica);
    if (!waiting) return;
    for (Act& timeout : waiting.mapped()) tell(replica, std::move(timeout), true);
  }

  void tell(ReplicaId replica, Act act, bool may_share) {
    const bool proposes = act.kind == Act::Kind::proposal;
    const char* role = nullptr;
    if (replica == leader_ && (proposes || act.kind == Act::Kind::wait))
      role = proposes && has_proposed_ ? "the leader also" : "the leader";
    has_proposed_ |= proposes && replica == leader_;
    std::size_t& earliest = next_entry_[replica];
    std::size_t place = may_share ? earliest : entries_.size();
    while (place < entries_.size() && !(entries_[place].is_open && entries_[place].act == act))
      ++place;
    if (place == entries_.size()) entries_.push_back({std::move(act), {}, role, may_share});
    entries_[place].replicas.insert(replica);
    earliest = place + 1;
  }

  const Trace& trace_;
  View view_ = 0;
  std::optional<ReplicaId> leader_;
  std::vector<Entry> entries_;
  /// By replica, the first entry that it can share without its acts getting out of order.
  std::map<ReplicaId, std::size_t> next_entry_;
  std::map<ReplicaId, std::vector<Act>> timeouts_;
  bool has_proposed_ = false;
  // What the leader has got for this view, and has not been told yet.
  std::vector<Message> mail_;
  std::vector<Note> notes_on_mail_;
  bool is_irregular_ = false;
};

/// The mail of one view can make a replica propose or vote in another.
void sort_in(const Trace::Step& step, StepStory story, const auto& chapter_of) {
  const auto view_of = [&](const Act& act) { return act.view.value_or(story.view); };
  for (auto first = story.acts.begin(), last = first; first != story.acts.end(); first = last) {
    const View view = view_of(*first);
    while (last != story.acts.end() && view_of(*last) == view) ++last;
    chapter_of(view).add(step, {view,
                                {std::make_move_iterator(first), std::make_move_iterator(last)},
                                last == story.acts.end() ? story.notes : std::vector<Note>{}});
  }
}

}  // namespace

std::vector<Chapter> Trace::chapters() const {
  const bool has_breach = conformance && !conformance->breaches.empty();
  const View last = std::max<View>(views, has_breach ? 1 : 0);
  if (last == 0) return {};
  std::map<View, ChapterWriter> writers;
  std::optional<ChapterWriter> healed;
  const auto chapter_of = [&](View view) -> ChapterWriter& {
    view = std::clamp<View>(view, 1, last);
    return healed ? *healed : writers.try_emplace(view, *this, view).first->second;
  };
  chapter_of(last);

  tell_steps(*this, [&](const Step& step, StepStory story) {
    if (step.get<Heal>()) healed.emplace(*this);
    sort_in(step, std::move(story), chapter_of);
  });

  std::vector<Chapter> chapters;
  const auto add = [&](View view, ChapterWriter writer) {
    chapters.push_back({fmt::format("View {}", view), std::move(writer).finish()});
  };
  for (View next = 1; auto& [view, writer] : writers) {
    if (constexpr View long_gap = 20; view - next > long_gap) {
      chapters.push_back({fmt::format("Views {} to {}", next, view - 1),
                          {{Note::Kind::reason, "Nothing happens."}}});
      next = view;
    }
    for (; next < view; ++next) add(next, {*this, next});
    add(next++, std::move(writer));
  }
  if (healed) chapters.push_back({"Then", std::move(*healed).finish()});
  return chapters;
}

}  // namespace beegees
