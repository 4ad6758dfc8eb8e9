// The assumptions about what a leader proposes on well-formed mail that comes once and in time.

#include <algorithm>

#include "checker/audit/leader_experiments.hpp"

namespace beegees::auditing {
namespace {

/// What the promise `materializes_highest` says that a leader does with some New-views.
struct ModelLeader {
  const Trial& trial;
  bool breaks_ties;
  std::vector<NewView> heard{};
  Block parent{};

  void hear(const NewView& new_view) {
    const Block& block = new_view.report.block;
    const bool is_higher =
        breaks_ties ? rank_of(block) > rank_of(parent) : block.view() > parent.view();
    if (is_higher) parent = block;
    heard.push_back(new_view);
  }

  const Block& certified() const {
    for (const Block* block = &parent; block->view() > parent.certified().view();
         block = &block->parent()) {
      const auto supports = [&](const NewView& new_view) {
        const auto counts = [&](const Block& voted) {
          return counts_for(trial.traits, voted, *block, new_view.report.view);
        };
        return counts(new_view.report.block) || std::ranges::any_of(new_view.earlier_votes, counts);
      };
      if (std::cmp_greater_equal(std::ranges::count_if(heard, supports), trial.quorum))
        return *block;
    }
    return parent.certified();
  }

  bool would_make(const Block& block) const {
    const auto is_held = [&](const NewView& new_view) {
      return std::ranges::count(block.new_views(), new_view.report) == 1;
    };
    return block.parent() == parent && block.certified() == certified() &&
           block.new_views().size() == heard.size() && std::ranges::all_of(heard, is_held);
  }
};

class LeaderCheck : LeaderExperiments {
 public:
  explicit LeaderCheck(const LeaderExperiments& leader) : LeaderExperiments(leader) {}

  Mail run() {
    trial_.departure = Departure::none;
    const Mail votes = draw_votes();
    const Mail new_views = draw_new_views();
    Mail mixed = votes;
    mixed.insert(mixed.end(), new_views.begin(), new_views.end());
    random_.shuffle(mixed);
    const Mail& mail =
        *random_.pick(std::array<const Mail*, 4>{&votes, &new_views, &new_views, &mixed});

    const Experiment after = finished(mail);
    check_effects(mail, after);
    check_one_source(mixed);
    check_vote_order(votes);
    check_new_view_order(new_views);
    if (trial_.protocol.summarizes()) {
      check_other_leaders(mail, after);
      check_renamed_senders(mail);
      check_old_reports(new_views);
    }
    if (trial_.protocol.summarizes() && !trial_.has_open_views) {
      for (const Mail* one_kind : {&votes, &new_views}) check_sizes(*one_kind);
      for (const bool breaks_ties : {true, false}) check_against_model(new_views, breaks_ties);
    }
    return mail;
  }

 private:
  void check_effects(const Mail& mail, const Experiment& after) {
    const auto is_own = [&](const Block& block) {
      return block.view() == view_ && block.proposer() == trial_.self;
    };
    trial_.expect(effects_fit_events,
                  std::ranges::all_of(after.proposals, is_own) && after.votes.empty() &&
                      after.commits.empty() && after.new_views == ready_.new_views,
                  "a leader's mail leads to something else than its proposal for that view", after);
    trial_.expect(timers_advance, after.actor.view_timer() == ready_.actor.view_timer(),
                  "a leader's mail changes its view timer", after);
    trial_.expect(proposes_once, after.proposals.size() <= 1, "the leader proposes twice", after);
    trial_.expect(
        proposes_once,
        trial_.has_open_views || !after.proposals.empty() || after.outcome() == ready_.outcome(),
        "mail changes the sketch of a leader that does not propose", after);
    for (const Block& block : after.proposals) {
      const bool is_from_mail = was_given(mail, block);
      trial_.expect(signatures_are_real, is_from_mail,
                    "the leader's block holds a signature that is not from its mail", after);
      trial_.expect(forges_nothing, is_from_mail || !trial_.forges(after),
                    "the leader's block holds a signature that it never got", after);
    }
  }

  /// Whether each signature in `block` is from `mail`, or from the leader's own New-view.
  bool was_given(const Mail& mail, const Block& block) const {
    const auto has_signed = [&](const Vote& vote) {
      return std::ranges::any_of(mail, [&](const Event& event) { return brings(event, vote); });
    };
    const Certificate& qc = block.qc();
    bool is_copied = qc.block.is_genesis() || (own_ && own_->qc == qc) ||
                     (trial_.has_open_views && qc.block == trial_.sketch().reported);
    Reports reports;
    for (const Event& event : only<NewView>(mail)) {
      const auto& new_view = std::get<NewView>(event);
      reports.push_back(new_view.report);
      is_copied = is_copied || new_view.qc == qc || new_view.report.block.qc() == qc;
    }
    const bool is_assembled = std::ranges::all_of(qc.indirect_votes, has_signed) &&
                              std::ranges::all_of(qc.voters, [&](ReplicaId voter) {
                                return has_signed({voter, qc.block});
                              });
    return (is_copied || is_assembled) &&
           std::ranges::all_of(block.new_views(), [&](const Report& report) {
             return std::ranges::count(reports, report) > 0 ||
                    (trial_.has_open_views && report.sender == trial_.self);
           });
  }

  bool brings(const Event& mail, const Vote& vote) const {
    const auto* new_view = std::get_if<NewView>(&mail);
    if (new_view == nullptr) return std::get<Vote>(mail) == vote;
    return trial_.traits.reported == Traits::Reported::latest_vote &&
           new_view->report.sender == vote.voter && carries(*new_view, vote.block);
  }

  void check_one_source(const Mail& mixed) {
    Mail used;
    Experiment leader = ready_;
    for (const Event& event : mixed) {
      if (leader.proposals.empty()) used.push_back(event);
      leader.give(event);
    }
    const Digest result = leader.outcome();
    const Experiment on_votes = given(only<Vote>(used));
    const Experiment on_new_views = given(only<NewView>(used));
    const bool holds =
        leader.proposals.empty()
            ? on_votes.proposals.empty() && outcome(mixed) == outcome(only<NewView>(used))
            : result == on_votes.outcome() || result == on_new_views.outcome();
    expect(proposes_once, holds,
           "the leader proposes twice, or does with votes and New-views what it does with neither "
           "alone",
           mixed);
  }

  void check_vote_order(const Mail& votes) {
    Mail first_quorum;
    Mail::const_iterator end = votes.begin();
    for (; end != votes.end() && first_quorum.size() < trial_.quorum; ++end) {
      first_quorum.assign(votes.begin(), end + 1);
      std::erase_if(first_quorum, [&](const Event& vote) {
        return std::get<Vote>(vote).block != std::get<Vote>(*end).block;
      });
    }
    if (first_quorum.size() < trial_.quorum) first_quorum.clear();
    std::ranges::sort(first_quorum, {},
                      [](const Event& vote) { return std::get<Vote>(vote).voter; });
    const Mail so_far(votes.begin(), end);
    const bool acts = first_quorum.empty() || !given(first_quorum).proposals.empty();
    expect(vote_order_is_irrelevant, acts && outcome(so_far) == outcome(first_quorum),
           "the leader does not propose just on the first quorum of votes for one block", so_far);
  }

  void check_new_view_order(const Mail& new_views) {
    Mail shuffled = new_views;
    random_.shuffle(shuffled);
    const Experiment one = given(new_views);
    const Experiment other = given(shuffled);
    if (one.state_hash() != other.state_hash() || !one.proposals.empty() ||
        !other.proposals.empty())
      return;
    const Mail rest = own_ ? Mail{draw_new_view(random_.pick(trial_.others())), *own_} : Mail{};
    const auto future = [&](Experiment leader) {
      return leader.give(rest).end_wait(view_).outcome();
    };
    trial_.expect(state_identity, future(one) == future(other),
                  "two orders of the last New-views give one hash, and different proposals", one);
  }

  void check_other_leaders(const Mail& mail, const Experiment& after) {
    const ReplicaId other = random_.pick(trial_.others());
    const Config led_by_other{trial_.config().replicas, {other}};
    Experiment fresh{&trial_.protocol, &led_by_other, Actor(trial_.protocol, other), other,
                     trial_.has_open_views};
    if (Trial::is_far_behind(fresh.actor, view_)) return;
    fresh.give(Start{}).time_out_to(view_).proposals.clear();
    Experiment silent = after;
    silent.proposals = ready_.proposals;
    trial_.expect(
        leader_is_stateless,
        fresh.give(mail).end_wait(view_).proposed() == after.proposed() &&
            silent.outcome() == ready_.outcome(),
        "another replica would propose otherwise on the same mail, or proposing changes the sketch",
        after);

    // The same sketch, by a shorter way.
    Experiment twin = trial_.experiment_on({trial_.protocol, trial_.self}, view_);
    twin.give(Start{});
    for (const Block& block : std::span(trial_.voted).subspan(random_.below(trial_.voted.size())))
      twin.give(Proposal{block});
    twin = trial_.experiment_on(twin.time_out_to(view_).actor, view_);
    const auto is_behind = [&](const Experiment& one) {
      return one.actor.view_timer() + 1 < view_;
    };
    if (twin.outcome() != ready_.outcome() || is_behind(twin) != is_behind(ready_)) return;
    trial_.expect(sketch_is_complete, twin.give(mail).end_wait(view_).outcome() == after.outcome(),
                  "a leader with the same sketch and another past would propose otherwise", after);
  }

  void check_renamed_senders(const Mail& mail) {
    const ReplicaId one = random_.pick(trial_.others());
    const ReplicaId other = random_.pick(trial_.others() - ReplicaSet{one});
    Mail renamed = mail;
    for (Event& event : renamed) {
      auto* vote = std::get_if<Vote>(&event);
      ReplicaId& sender = vote != nullptr ? vote->voter : std::get<NewView>(event).report.sender;
      if (sender == one || sender == other) sender = one + other - sender;
    }
    expect(symmetric, outcome(renamed) == outcome(mail),
           "the leader would propose otherwise if two senders swapped names", mail);
  }

  void check_old_reports(const Mail& new_views) {
    const Experiment after = finished(new_views);
    if (after.proposals.empty()) return;
    const Block& proposal = after.proposals.front();
    // Every quorum holds a report that is not below the floor.
    View floor = 0;
    for (const Event& event :
         std::span(new_views).first(std::min(trial_.quorum, new_views.size()))) {
      floor = std::max(floor, std::get<NewView>(event).report.block.view());
    }
    floor = std::min({floor, proposal.certified().view(), proposal.parent().view()});
    Mail filled = new_views;
    for (Event& event : filled) {
      auto& new_view = std::get<NewView>(event);
      if (new_view.report.block.view() < floor && new_view.report.sender != trial_.self)
        new_view.report.block = (new_view.qc = {}).block;
    }
    if (finished(filled).outcome() == after.outcome()) return;
    for (const Assumption floor : {floor_of_ranked_reports, floor_of_reports, floor_of_lock}) {
      trial_.expect(floor, false,
                    "the leader's block depends on a report that is older than its QC", after);
    }
  }

  void check_against_model(const Mail& new_views, bool breaks_ties) {
    if (trial_.traits.reported != Traits::Reported::latest_vote) return;
    ModelLeader model{trial_, breaks_ties};
    Experiment leader = ready_;
    bool agrees = true;
    for (const Event& event : new_views) {
      if (!leader.proposals.empty()) break;
      model.hear(std::get<NewView>(event));
      const bool has_quorum = model.heard.size() >= trial_.quorum;
      const bool is_due = has_quorum && model.certified() == model.parent;
      agrees = agrees && leader.give(event).proposals.empty() != is_due &&
               (is_due || leader.actor.is_armed({Timer::Kind::leader, view_}) == has_quorum);
    }
    leader.end_wait(view_);
    if (model.heard.size() >= trial_.quorum) {
      agrees = agrees && !leader.proposals.empty() && model.would_make(leader.proposals.front());
    }
    trial_.expect(
        breaks_ties ? materializes_by_rank : materializes_by_view, agrees,
        "the leader does not build, when it should, on the first top report with the highest QC",
        leader);
  }

  void check_sizes(const Mail& mail) {
    Experiment leader = ready_;
    Mail heard;
    for (const Event& event : mail) {
      if (leader.proposals.empty()) leader.give(heard.emplace_back(event));
    }
    if (leader.end_wait(view_).proposals.empty()) return;
    const Block& block = leader.proposals.front();
    const auto supports = [&](const Event& event) {
      if (const auto* vote = std::get_if<Vote>(&event)) return vote->block == block.certified();
      return carries(std::get<NewView>(event), block.certified());
    };
    const bool has_each_vote =
        block.qc() == block.parent().qc() ||
        std::cmp_equal(block.qc().voters.size(), std::ranges::count_if(heard, supports));
    trial_.expect(holds_all_it_heard,
                  has_each_vote && block.new_views().size() == only<NewView>(heard).size(),
                  "the leader's block leaves out a vote or a New-view that it heard", leader);
  }
};

}  // namespace

Mail check_leader(const LeaderExperiments& leader) { return LeaderCheck(leader).run(); }

}  // namespace beegees::auditing
