// Where views are open, a search still leaves out the mail of other views, and malformed mail.
// These checks show that such mail keeps a replica from nothing.

#include <algorithm>

#include "checker/audit/trial.hpp"

namespace beegees::auditing {
namespace {

/// A Byzantine leader's block for a later view, with nothing to show that the view has begun.
std::optional<Block> premature_block(const Trial& trial, View view) {
  const BlockContent content{view, trial.config().leader_of(view)};
  if (content.proposer == trial.self) return std::nullopt;
  Block block = trial.protocol.seal(trial.config(), content);
  if (synchronizes_own_views(trial.protocol, trial.config().replicas)) return block;
  // After GST, the synchronizer lets no block that it would vote for overtake an honest leader's.
  if (!trial.experiment().give(Proposal{block}).votes.empty()) return std::nullopt;
  return block;
}

}  // namespace

void check_idle_mail(Trial& trial, View view, std::span<const Event> script) {
  trial.departure = Departure::timing;
  Random& random = trial.random;
  const Block known = trial.sketch().reported;
  Mail idle;
  if (view > 2 && trial.actor().view_timer() + 1 >= view && random.flip(Chance::sometimes)) {
    const View earlier = 2 + random.below(view - 2);
    // Such mail may yet make it propose in that view, which is a run of that view.
    if (earlier + 1 == view && trial.leads(earlier)) return;
    idle = trial.adversary.idle_mail(earlier, trial.others(), known);
  } else {
    ReplicaSet few;
    while (few.size() < trial.config().tolerated_faults()) few.insert(random.pick(trial.others()));
    const View later = view + 1 + random.below(3);
    idle = trial.adversary.idle_mail(later, few, known);
    if (const auto block = premature_block(trial, later)) idle.emplace_back(Proposal{*block});
  }
  if (const std::uint32_t views = trial.stretch[Quantity::views_ahead]; views > 0)
    idle = trial.adversary.burst(Quantity::views_ahead, views, trial.self, view);
  if (!idle.empty()) idle.insert(idle.end(), trial.stretch[Quantity::flood], Event(idle.back()));
  trial.measure(idle);
  const View timeouts_to = random.flip(Chance::half) ? view : 1;
  Mail usual(script.begin(), script.end());
  // Its own New-view exists only once it has timed out.
  if (timeouts_to != view)
    std::erase_if(usual, [&](const Event& event) {
      const auto* new_view = std::get_if<NewView>(&event);
      return new_view != nullptr && new_view->report.sender == trial.self;
    });
  script = usual;
  const std::size_t place = random.below(script.size() + 1);
  const auto play = [&](const Mail& extra) {
    return trial.experiment()
        .time_out_to(timeouts_to)
        .give(script.first(place))
        .give(extra)
        .give(script.subspan(place))
        .end_wait(view)
        .time_out_to(view + 1);
  };
  const Experiment disturbed = play(idle);
  const Experiment calm = play({});
  trial.expect(idle_mail_does_no_harm,
               disturbed.outcome() == calm.outcome() && disturbed.commits == calm.commits &&
                   disturbed.actor.view_timer() == calm.actor.view_timer(),
               "mail for another view, with no new QC, changes what the replica does in this one",
               disturbed);
}

// After GST a leader is owed each honest message once, and it may come before its view does.
void check_early_mail_counts(Trial& trial, View view) {
  trial.departure = Departure::timing;
  Random& random = trial.random;
  const std::vector<Block> blocks = trial.adversary.valid_blocks_before(view);
  if (blocks.empty()) return;
  const Block block = random.pick(blocks);
  const bool by_votes = random.flip(Chance::half);
  Mail mail;
  for (const ReplicaId sender : trial.others()) {
    if (mail.size() == trial.quorum) break;
    mail.push_back(by_votes ? Event(Vote{sender, block}) : NewView{{view, sender}});
  }
  const auto play = [&](std::size_t early) {
    return trial.experiment(view)
        .give(std::span(mail).first(early))
        .give(Proposal{block})
        .time_out_to(by_votes ? 1 : view)
        .give(std::span(mail).subspan(early))
        .end_wait(view);
  };
  if (play(0).proposals.empty()) return;
  const Experiment hasty = play(random.below(mail.size()));
  trial.expect(idle_mail_does_no_harm, !hasty.proposals.empty(),
               "the leader loses mail that comes before the last block, and does not propose",
               hasty);
}

void check_malformed_mail(Trial& trial, View view) {
  trial.departure = Departure::mail_content;
  NewView odd = trial.adversary.well_formed_new_view(trial.random.pick(trial.others()), view);
  trial.adversary.depart(odd);
  const Mail rest = trial.adversary.new_views(view, well_formed);
  const auto after = [&](const Mail& first) { return trial.experiment().give(first).give(rest); };
  const auto is_alike = [](const Experiment& one, const Experiment& other) {
    return one.sketch() == other.sketch() && one.actor.view_timer() == other.actor.view_timer();
  };
  const Experiment misled = after({odd});
  const std::optional<NewView> plain = trial.adversary.well_formed(odd);
  trial.expect(malformed_mail_ignored,
               is_alike(misled, after({})) || (plain && is_alike(misled, after({*plain}))),
               "a malformed message makes the replica do what no well-formed one would", misled);
  trial.departure = Departure::none;
}

}  // namespace beegees::auditing
