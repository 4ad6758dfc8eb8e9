// The assumptions about a leader whose mail is early, repeated, malformed or cut by a restart.

#include <algorithm>

#include "checker/audit/leader_experiments.hpp"

namespace beegees::auditing {
namespace {

class LeaderDepartureCheck : LeaderExperiments {
 public:
  explicit LeaderDepartureCheck(const LeaderExperiments& leader) : LeaderExperiments(leader) {}

  void run(const Mail& mail) {
    if (trial_.evidence.regime.has_restarts) check_restart(mail);
    if (!trial_.has_open_views) {
      check_early_mail(mail);
      for (const View later : {view_ + 1, view_ + 2}) {
        if (trial_.leads(later)) check_mail_of_two_views(mail, later);
      }
    }
    for (int left = 2; left > 0 && !mail.empty(); --left) {
      check_repeat(mail);
      check_malformed(mail);
    }
    using enum Quantity;
    check_burst(mail, views_ahead, Departure::timing, early_mail_keeps,
                "one sender's mail for later views changes what the leader does in this one");
    check_burst(mail, blocks, Departure::mail_repeats, vote_order_is_irrelevant,
                "one replica's votes for many blocks change what the leader does");
    check_burst(mail, signer, Departure::mail_content, malformed_mail_ignored,
                "the leader counts mail from ids that no replica has");
    check_burst(mail, requests, Departure::batch, order_is_irrelevant,
                "the leader's requests change more of its block than the batch");
  }

 private:
  void check_burst(const Mail& mail, Quantity quantity, Departure departure, Assumption assumption,
                   std::string_view complaint) {
    if (trial_.stretch[quantity] == 0) return;
    trial_.departure = departure;
    const Mail burst = adversary_.burst(quantity, trial_.stretch[quantity], trial_.self, view_);
    Mail more = mail;
    more.insert(more.begin() + random_.below(mail.size() + 1), burst.begin(), burst.end());
    trial_.measure(more);
    expect(assumption, outcome(more) == outcome(mail), complaint, more);
  }

  /// How often a message that should change nothing comes.
  std::size_t copies(std::size_t usual) const {
    return std::max<std::size_t>(trial_.stretch[Quantity::flood], usual);
  }

  void check_early_mail(Mail mail) {
    trial_.departure = Departure::timing;
    std::erase_if(mail, [&](const Event& event) { return own_ && event == Event{*own_}; });
    const std::vector<Block> blocks = adversary_.valid_blocks_before(view_);
    Mail proposal;
    if (!blocks.empty() && random_.flip(Chance::often))
      proposal.emplace_back(Proposal{random_.pick(blocks)});
    const auto finish = [&](Experiment& leader) {
      if (const auto own = own_new_view(leader)) leader.give(*own);
      return leader.end_wait(view_).outcome();
    };
    Experiment early = trial_.experiment().give(mail).give(proposal).time_out_to(view_);
    const Experiment sorted = trial_.experiment().give(proposal).time_out_to(view_);
    // A second vote in one view is a matter for another assumption.
    if (trial_.closed() + 1 == view_ && early.votes != sorted.votes) return;
    const Digest result = finish(early);
    const bool holds = std::ranges::any_of(
        std::array{mail, only<Vote>(mail), only<NewView>(mail)},
        [&](const Mail& some) { return finish(Experiment(sorted).give(some)) == result; });
    trial_.expect(
        early_mail_keeps, holds,
        "the leader would act otherwise if it had left the view before when this mail came", early);
  }

  /// Some New-views for `later`, too few to propose on, come in the midst of this view's mail.
  void check_mail_of_two_views(const Mail& mail, View later) {
    Mail next;
    for (const ReplicaId sender : trial_.others()) {
      NewView new_view = draw_new_view(sender);
      new_view.report.view = later;
      next.emplace_back(std::move(new_view));
    }
    random_.shuffle(next);
    const auto early =
        std::span(next).first(std::min<std::size_t>(next.size(), random_.below(trial_.quorum)));
    const auto rest = std::span(next).subspan(early.size());
    const std::size_t place = random_.below(mail.size() + 1);
    const auto play = [&](std::span<const Event> midway, std::span<const Event> in_time) {
      Experiment leader = ready_;
      leader.give(std::span(mail).first(place)).give(midway).give(std::span(mail).subspan(place));
      leader.end_wait(view_).time_out_to(later).give(in_time);
      if (!leader.new_views.empty()) leader.give(NewView(leader.new_views.back()));
      leader.end_wait(later);
      return leader;
    };
    const Experiment mixed = play(early, rest);
    // Mail that is dropped for coming too early is as good as lost.
    trial_.expect(
        early_mail_keeps,
        mixed.outcome() == play({}, next).outcome() || mixed.outcome() == play({}, rest).outcome(),
        "the leader's mail for one view changes what it does in another", mixed);
  }

  void check_repeat(const Mail& mail) {
    trial_.departure = Departure::mail_repeats;
    const std::size_t first = random_.below(mail.size());
    Event repeat = mail[first];
    if (const auto* new_view = std::get_if<NewView>(&repeat);
        new_view != nullptr && new_view->report.sender != trial_.self &&
        random_.flip(Chance::half)) {
      repeat = draw_new_view(new_view->report.sender);
    }
    Mail more = mail;
    const auto place = static_cast<std::ptrdiff_t>(first + 1 + random_.below(mail.size() - first));
    more.insert(more.begin() + place, copies(1 + random_.below(2)), repeat);
    trial_.measure(more);
    // Where views are open, a second New-view may bring a QC, as it would if it came first.
    Mail sooner{repeat};
    sooner.insert(sooner.end(), mail.begin(), mail.end());
    const bool is_as_first =
        trial_.has_open_views && repeat != mail[first] && outcome(more) == outcome(sooner);
    expect(repeats_ignored, is_as_first || outcome(more) == outcome(mail),
           "a sender's second message changes what the leader does", more);

    Experiment late = finished(mail);
    const std::size_t proposals = late.proposals.size();
    if (proposals == 0) return;
    late.give(repeat).give(draw_new_views()).give(draw_votes()).end_wait(view_);
    trial_.expect(proposes_once, late.proposals.size() == 1,
                  "late mail makes the leader propose again", late);
  }

  void check_restart(const Mail& mail) {
    const auto restarting_after = [&](std::size_t heard) {
      return given(std::span(mail).first(heard)).give(Start{}).give(mail).end_wait(view_);
    };
    const Experiment midway = restarting_after(random_.below(mail.size() + 1));
    const Digest proposed = midway.proposed();
    trial_.expect(
        restarts_add_nothing,
        proposed == finished(mail).proposed() || proposed == restarting_after(0).proposed(),
        "a restart in the midst of its mail makes the leader propose twice, or otherwise", midway);
  }

  void check_malformed(const Mail& mail) {
    trial_.departure = Departure::mail_content;
    const ReplicaId sender = random_.pick(trial_.others());
    NewView odd = draw_new_view(sender);
    do adversary_.depart(odd);
    while (random_.flip(Chance::sometimes));
    Event event = odd;
    std::optional<NewView> plain = adversary_.well_formed(odd);
    for (const auto& known : trial_.signatures().blocks_of(view_ - 1)) {
      if (known.block.valid() || random_.flip(Chance::half)) continue;
      event = Vote{sender, known.block};
      plain.reset();
    }
    const std::ptrdiff_t place = random_.below(mail.size() + 1);
    const auto with = [&](const Event& extra) {
      Mail more = mail;
      more.insert(more.begin() + place, copies(1), extra);
      return more;
    };
    const Digest result = outcome(with(event));
    expect(malformed_mail_ignored,
           result == outcome(mail) || (plain && result == outcome(with(*plain))),
           "a malformed message makes the leader do what no well-formed one would", with(event));
  }
};

}  // namespace

void check_leader_departures(const LeaderExperiments& leader, const Mail& mail) {
  LeaderDepartureCheck(leader).run(mail);
}

}  // namespace beegees::auditing
