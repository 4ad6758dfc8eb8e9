#include <algorithm>

#include "checker/adversary/adversary.hpp"

namespace beegees {

std::optional<Vote> Adversary::vote(ReplicaId voter, View view) {
  const auto blocks = signatures_.blocks_of(view - 1);
  if (view == 1 || blocks.empty()) return std::nullopt;
  if (random_.flip(Chance::sometimes)) return Vote{voter, random_.pick(blocks).block};
  const auto support = [](const Signatures::SignedBlock& known) { return known.voters.size(); };
  return Vote{voter, std::ranges::max_element(blocks, {}, support)->block};
}

NewView Adversary::new_view(ReplicaId sender, View view) {
  const bool needs_qc = reports_qcs() && random_.flip(Chance::mostly);
  NewView claim{{view, sender, needs_qc ? recent_certifiable_block(view) : recent_block(view)}};
  if (reports_qcs()) claim.qc = strongest_qc(world_, claim.report.block, view);
  if (!traits_.carries_earlier_votes || random_.flip(Chance::half)) return claim;

  constexpr View horizon = 4;
  const Chance share = random_.flip(Chance::half) ? Chance::always : Chance::half;
  for (View earlier = std::max(view, horizon + 1) - horizon; earlier < view; ++earlier) {
    for (const auto& [block, voters] :
         signatures_.blocks_of(earlier) | std::views::take(contested_blocks)) {
      const bool is_of_use = !voters.empty() || byzantine_.size() >= quorum_;
      if (is_of_use && random_.flip(share)) claim.earlier_votes.push_back(block);
    }
  }
  return claim;
}

std::optional<Vote> Adversary::hostile_vote(ReplicaId voter, View view) {
  const auto blocks = signatures_.blocks_of(view - 1);
  if (blocks.empty() || !random_.flip(leaning.odd_mail)) return vote(voter, view);
  return Vote{voter, random_.pick(blocks).block};
}

NewView Adversary::hostile_new_view(ReplicaId sender, View view) {
  NewView claim = new_view(sender, view);
  while (random_.flip(leaning.odd_mail)) depart(claim);
  return claim;
}

NewView Adversary::well_formed_new_view(ReplicaId sender, View view) {
  return well_formed(new_view(sender, view)).value_or(NewView{{view, sender}});
}

std::optional<NewView> Adversary::well_formed(NewView new_view) const {
  const View view = new_view.report.view;
  const Block& block = new_view.report.block;
  if (!block.valid() || block.view() >= view) return std::nullopt;
  if (reports_qcs() && !block.is_genesis() &&
      (new_view.qc.block != block || new_view.qc.voters.size() < quorum_)) {
    return std::nullopt;
  }
  new_view.qc = reports_qcs() ? signatures_.direct_certificate(block, byzantine_) : Certificate{};

  auto& votes = new_view.earlier_votes;
  const auto is_idle = [&](const Block& voted) {
    return !traits_.carries_earlier_votes || !voted.valid() || voted.view() >= view ||
           voted == block || voted.is_genesis();
  };
  votes.erase(std::remove_if(votes.begin(), votes.end(), is_idle), votes.end());
  std::ranges::sort(votes, {},
                    [](const Block& voted) { return std::pair(voted.view(), voted.digest()); });
  votes.erase(std::unique(votes.begin(), votes.end()), votes.end());
  return new_view;
}

std::vector<Block> Adversary::valid_blocks_before(View view) const {
  std::vector<Block> blocks;
  for (const auto& known : signatures_.blocks_of(view - 1)) {
    if (known.block.valid()) blocks.push_back(known.block);
  }
  return blocks;
}

Mail Adversary::votes(View view, Form form) {
  const Chance few = form == Form::hostile ? Chance::sometimes : Chance::half;
  Mail mail;
  for (const auto& [block, voters] :
       signatures_.blocks_of(view - 1) | std::views::take(contested_blocks)) {
    if (form == Form::well_formed && !block.valid()) continue;
    const Chance share = random_.flip(Chance::half) ? Chance::mostly : few;
    for (const ReplicaId voter : random_.subset(voters | byzantine_, share))
      mail.emplace_back(Vote{voter, block});
  }
  random_.shuffle(mail);
  return mail;
}

Mail Adversary::new_views(View view, Form form, std::span<const NewView> sent) {
  const bool is_hostile = form == Form::hostile;
  const Chance agreement = random_.flip(Chance::half) ? Chance::often : Chance::never;
  Mail mail;
  for (const ReplicaId sender : random_.subset(byzantine_, Chance::mostly)) {
    do {
      NewView claim = !mail.empty() && random_.flip(agreement) ? std::get<NewView>(mail.front())
                      : is_hostile                             ? new_view(sender, view)
                                                               : well_formed_new_view(sender, view);
      claim.report.sender = sender;
      while (is_hostile && random_.flip(leaning.odd_mail)) depart(claim);
      mail.emplace_back(std::move(claim));
    } while (is_hostile && random_.flip(Chance::seldom));
  }
  if (!sent.empty() && random_.flip(Chance::often))
    mail.insert(mail.end(), sent.begin(), sent.end());
  random_.shuffle(mail);
  return mail;
}

Mail Adversary::new_views_for_an_ancestor(const Block& tip, View view) {
  const std::uint32_t uncertified = tip.height() - std::min(tip.height(), tip.certified().height());
  const Block* ancestor = &tip;
  for (std::uint32_t depth = random_.flip(Chance::half) ? uncertified : random_.below(uncertified);
       depth > 1; --depth)
    ancestor = &ancestor->parent();

  Mail mail;
  for (const ReplicaId sender : byzantine_) {
    NewView claim{{view, sender, mail.empty() ? tip : *ancestor}};
    for (const Block* voted = &claim.report.block; *voted != *ancestor;)
      claim.earlier_votes.push_back(*(voted = &voted->parent()));
    mail.emplace_back(well_formed(std::move(claim)).value_or(NewView{{view, sender}}));
  }
  return mail;
}

Mail Adversary::idle_mail(View view, const ReplicaSet& senders, const Block& known) {
  Mail mail;
  for (const ReplicaId sender : senders) {
    const Block reported = known.view() < view && random_.flip(Chance::half) ? known : Block{};
    NewView claim = report_with_qc(world_, sender, view, reported);
    if (!reports_qcs()) claim.qc = {};
    do mail.emplace_back(claim);
    while (random_.flip(Chance::half));
    for (const auto& [block, voters] : signatures_.blocks_of(view - 1)) {
      if (senders.size() >= quorum_ && block.view() > known.view()) continue;
      while (random_.flip(Chance::half)) mail.emplace_back(Vote{sender, block});
    }
  }
  random_.shuffle(mail);
  return mail;
}

}  // namespace beegees
