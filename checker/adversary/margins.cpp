// Input that is only just enough, or only just wrong.

#include <unordered_map>

#include "checker/adversary/adversary.hpp"

namespace beegees {

ReplicaSet Adversary::some_of(ReplicaSet replicas, std::size_t count) {
  std::vector<ReplicaId> ids(replicas.begin(), replicas.end());
  if (random_.flip(Chance::half)) std::ranges::reverse(ids);
  if (random_.flip(Chance::half)) random_.shuffle(ids);
  for (const ReplicaId id : ids | std::views::drop(count)) replicas.erase(id);
  return replicas;
}

/// Of those that are not below the last one that `tip`'s chain certifies.
const Block* Adversary::oldest_block_beside(const Block& tip) const {
  constexpr int most_views = 8;
  View view = tip.certified().view();
  for (int left = most_views; left > 0 && (view = signatures_.view_above(view)) != 0; --left) {
    for (const auto& [block, voters] : signatures_.blocks_of(view)) {
      if (view <= tip.view() && !tip.extends(block)) return &block;
    }
  }
  return nullptr;
}

Block Adversary::near_copy_of(const Block& block) {
  BlockContent content = block.content();
  const std::uint32_t change = random_.below(4);
  if (change == 0 && !content.batch.empty()) {
    ++content.batch.back();
  } else if (change == 1 && content.qc.voters.size() > quorum_) {
    content.qc.voters = some_of(content.qc.voters, quorum_);
  } else if (content.batch.size() > 1) {
    std::swap(content.batch.front(), content.batch.back());
  } else if (content.new_views.size() > 1) {
    std::swap(content.new_views.front(), content.new_views.back());
  }
  return world_.as_new(world_.seal(std::move(content)));
}

std::optional<Block> Adversary::block_with_one_flaw(View view) {
  BlockContent content = header(view);
  content.parent = recent_certifiable_block(view);
  content.qc = signatures_.direct_certificate(content.parent, byzantine_);
  content.qc.voters = some_of(content.qc.voters, quorum_);
  Reports& reports = content.new_views;
  for (const ReplicaId sender : some_of(byzantine_, quorum_))
    reports.push_back({view, sender, content.parent});

  // A loop that stops early misses the last entry, and one that starts late the first.
  const auto place_among = [this](std::size_t count) {
    return random_.pick(std::array<std::size_t, 4>{0, count - 1, count - 1, random_.below(count)});
  };
  Report& odd = reports[place_among(reports.size())];
  const std::uint32_t flaw = random_.below(7);
  if (flaw <= 1) {
    odd.block = recent_block(view + flaw);
    if (odd.block.valid() && odd.block.view() <= content.parent.view()) return std::nullopt;
  } else if (flaw == 2 && view > 1) {
    odd.view = view - 1;
  } else if (flaw == 3) {
    odd.sender = (&odd == &reports.front() ? reports.back() : *(&odd - 1)).sender;
  } else if (flaw == 4) {
    reports.erase(reports.begin() + (&odd - reports.data()));
  } else if (flaw == 5) {
    const Block* stray = oldest_block_beside(content.parent);
    if (stray == nullptr) return std::nullopt;
    content.qc = signatures_.direct_certificate(*stray, byzantine_);
  } else {
    ReplicaSet& voters = content.qc.voters;
    if (voters.empty()) return std::nullopt;
    voters.erase(*std::next(voters.begin(), static_cast<int>(place_among(voters.size()))));
    if (content.parent.view() + 1 == view && random_.flip(Chance::half)) reports.clear();
  }
  if (judge(content)) return std::nullopt;
  return world_.as_new(Block(std::move(content), std::nullopt));
}

Mail Adversary::mail_at_a_margin(View view) {
  Mail mail;
  const std::vector<Block> blocks = valid_blocks_before(view);
  if (view > 1 && !blocks.empty() && random_.flip(Chance::half)) {
    const Block& block = random_.pick(blocks);
    for (const ReplicaId voter : signatures_.find(block)->voters | byzantine_)
      mail.emplace_back(Vote{voter, block});
  } else {
    const NewView usual = well_formed_new_view(0, view);
    const NewView other = well_formed_new_view(0, view);
    const bool is_varied = random_.flip(Chance::sometimes);
    // A leader that finds a quorum in agreement may not wait for the rest.
    const Chance differs = random_.flip(Chance::half) ? Chance::half : Chance::never;
    for (const ReplicaId sender : byzantine_) {
      const bool is_last = mail.size() + 1 == byzantine_.size();
      NewView claim = is_varied ? well_formed_new_view(sender, view)
                      : random_.flip(is_last ? Chance::half : differs) ? other
                                                                       : usual;
      claim.report.sender = sender;
      mail.emplace_back(std::move(claim));
    }
    const auto sent = signatures_.new_views_for(view);
    mail.insert(mail.begin(), sent.begin(), sent.end());
  }
  if (random_.flip(Chance::half) && mail.size() > quorum_) {
    // The last may be the only one to differ.
    std::span others(mail.begin(), mail.end() - 1);
    if (random_.flip(Chance::half)) random_.shuffle(others);
    mail.erase(mail.begin(), mail.end() - static_cast<std::ptrdiff_t>(quorum_));
  }
  if (random_.flip(Chance::sometimes)) std::ranges::reverse(mail);
  return mail;
}

std::pair<Block, Block> Adversary::lookalikes(const Block& one, const Block& other) {
  const auto ends_of = [](const BlockContent& content) {
    constexpr std::uint64_t half = 0xffff'ffff;
    const auto [high, low] = digest_of(content);
    return std::array<std::uint64_t, 4>{low & half, low >> 32 | 1ULL << 32,
                                        (high & half) | 2ULL << 32, high >> 32 | 3ULL << 32};
  };
  constexpr RequestId first_tries = 1 << 14;
  std::unordered_map<std::uint64_t, RequestId> tried(8 * first_tries);
  BlockContent first = one.content();
  for (first.batch = {1}; first.batch[0] <= first_tries; ++first.batch[0]) {
    for (const std::uint64_t end : ends_of(first)) tried.emplace(end, first.batch[0]);
  }
  BlockContent second = other.content();
  for (second.batch = {first_tries + 1};; ++second.batch[0]) {
    for (const std::uint64_t end : ends_of(second)) {
      const auto match = tried.find(end);
      if (match == tried.end()) continue;
      first.batch = {match->second};
      return {world_.seal(std::move(first)), world_.seal(std::move(second))};
    }
  }
}

}  // namespace beegees
