// Input that is hostile by its amount.

#include <algorithm>

#include "checker/adversary/adversary.hpp"

namespace beegees {

Mail Adversary::burst(Quantity quantity, std::uint32_t amount, ReplicaId receiver, View view) {
  if (quantity == Quantity::restarts) return Mail(amount, Start{});
  if (quantity == Quantity::requests) {
    Mail requests;
    for (const RequestId id : batch_of(amount)) requests.emplace_back(Request{id});
    return requests;
  }
  if (byzantine_.empty()) return {};
  const ReplicaId sender = random_.pick(byzantine_);
  if (quantity == Quantity::flood) return flood(sender, view, amount);
  if (quantity == Quantity::views_ahead) return mail_ahead(sender, receiver, view, amount);
  if (quantity == Quantity::blocks) return votes_for_spare_blocks(sender, view);
  return quantity == Quantity::signer ? mail_from_strangers(view, amount) : Mail{};
}

Batch Adversary::batch_of(std::size_t size) {
  Batch batch(size, random_.flip(Chance::often) ? 1 + random_.below(3) : random_.next() / 2);
  if (!random_.flip(Chance::mostly) || size == 0) return batch;
  // Ids with a client's number in front agree in their low bits, and need not ascend.
  constexpr std::array<RequestId, 8> strides{1,      1,       1,          ~RequestId{0},
                                             1 << 8, 1 << 16, 1ULL << 32, 1ULL << 32};
  const RequestId stride = batch[0] <= 3 ? 1 : strides[batch[0] % strides.size()];
  for (std::size_t i = 1; i < size; ++i) batch[i] = batch[i - 1] + stride;
  return batch;
}

Mail Adversary::flood(ReplicaId sender, View view, std::uint32_t amount) {
  const std::uint32_t kind = random_.below(4);
  const auto junk = [&]() -> Event {
    const Block& block = recent_block(kind == 0 ? view + 1 : view);
    if (kind == 0 && !block.is_genesis()) return Proposal{block};
    if (kind == 1 && !block.is_genesis()) return Vote{sender, block};
    NewView claim = new_view(sender, view);
    if (kind == 2) depart(claim);
    return claim;
  };
  Mail mail(amount, junk());
  if (random_.flip(Chance::half)) std::ranges::generate(mail, junk);
  return mail;
}

Mail Adversary::mail_ahead(ReplicaId sender, ReplicaId receiver, View view, std::uint32_t amount) {
  const Config& config = world_.setup().config;
  const bool is_for_leader =
      random_.flip(Chance::often) && std::ranges::count(config.leaders, receiver) > 0;
  // An index that wraps around shows only to mail at the right distance.
  constexpr View farthest = 1U << 16U;
  View later = view + (random_.flip(Chance::often) ? 0 : heavy_tailed(random_, 256, farthest) - 1);
  Mail mail;
  while (mail.size() < amount) {
    if (config.leader_of(++later) == receiver || !is_for_leader)
      mail.emplace_back(NewView{{later, sender}});
  }
  if (random_.flip(Chance::sometimes)) random_.shuffle(mail);
  return mail;
}

Mail Adversary::votes_for_spare_blocks(ReplicaId voter, View view) const {
  Mail mail;
  for (const auto& spare : signatures_.blocks_of(view - 1) | std::views::drop(contested_blocks))
    mail.emplace_back(Vote{voter, spare.block});
  return mail;
}

Mail Adversary::mail_from_strangers(View view, ReplicaId highest) {
  Mail mail;
  for (const ReplicaId stranger : strangers_up_to(highest, quorum_)) {
    if (const auto forged = vote(stranger, view)) mail.emplace_back(*forged);
    mail.emplace_back(well_formed_new_view(stranger, view));
  }
  return mail;
}

ReplicaSet Adversary::strangers_up_to(ReplicaId highest, std::size_t most) const {
  const std::size_t replicas = world_.setup().config.replicas;
  if (replicas == max_replicas || !checks_signer_ids(*world_.model().protocol)) return {};
  const std::size_t end = std::max<std::size_t>(highest, replicas) + 1;
  return ReplicaSet::range(end - std::min(most, end - replicas), end);
}

void Adversary::let_strangers_sign(BlockContent& content) {
  const bool signs_qc = content.new_views.empty() || random_.flip(Chance::half);
  const std::size_t places = signs_qc ? content.qc.voters.size() : content.new_views.size();
  if (places == 0) return;
  const ReplicaSet strangers = strangers_up_to(leaning.signer, 1 + random_.below(quorum_));
  if (signs_qc) {
    ReplicaSet& voters = content.qc.voters;
    while (!voters.empty() && voters.size() + strangers.size() > quorum_)
      voters.erase(random_.pick(voters));
    voters |= strangers;
    return;
  }
  // From the end, which keeps the senders in order.
  auto report =
      content.new_views.end() - static_cast<std::ptrdiff_t>(std::min(places, strangers.size()));
  for (auto id = strangers.begin(); report != content.new_views.end(); ++report)
    report->sender = *id++;
}

}  // namespace beegees
