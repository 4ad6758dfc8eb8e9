#include "checker/nodes/nearness.hpp"

namespace beegees::nodes {

void NearnessMeter::observe_last_step() {
  const Step& step = world_.run().steps.back();
  for_each_effect<Propose>(step.done(), [this](const Propose& proposal) { add(proposal); });
  if (!world_.cluster().is_honest(step.instance)) return;
  bool has_news = has_effect<Commit>(step.done());
  const auto take = [&](const Value& part) {
    if (part.is_mark() && is_signed_by_just(step.instance, part))
      has_news |= take_vote(part, world_.instance(step.instance).view());
  };
  for_each_effect<Send>(step.done(), [&](const Send& send) {
    take(send.message);
    std::ranges::for_each(send.message.parts(), take);
  });
  if (has_news) measure();
}

void NearnessMeter::add(const Propose& proposal) {
  const auto known = proposal.parent ? places_.find(*proposal.parent) : places_.end();
  if (proposal.parent && known == places_.end()) return;
  const std::size_t parent = proposal.parent ? known->second : 0;
  if (places_.try_emplace(proposal.block, blocks_.size()).second)
    blocks_.push_back({parent, blocks_[parent].height + 1});
}

// A vote may name its block's parent too.
bool NearnessMeter::take_vote(const Value& mark, View view) {
  std::size_t named = 0;
  for (const Value& part : mark.statement().parts()) {
    const auto known = part.is(Value::Kind::text) ? places_.find(part.text()) : places_.end();
    if (known != places_.end()) named = std::max(named, known->second);
  }
  if (named == 0) return false;
  Votes& votes = blocks_[named].votes;
  const Votes before = votes;
  votes.last_voted = std::max(votes.last_voted, view);
  if (world_.signatures().can_certify(mark.statement()) &&
      certified_.insert(mark.statement().digest())) {
    ++votes.certificates;
    votes.last_certified = std::max(votes.last_certified, view);
  }
  return votes != before;
}

std::optional<Nearness> NearnessMeter::nearness_above(const Block& fork, const Votes& stronger,
                                                      const Votes& weaker) const {
  if (stronger.certificates == 0 || weaker.last_voted == 0) return std::nullopt;
  ReplicaSet committers;
  for (const ReplicaId id : world_.cluster().setup.honest()) {
    if (world_.instance(id).height > fork.height) committers.insert(id);
  }
  // The others would need one of them for a quorum, and few would vote against their own log.
  if (!world_.cluster().can_be_faulty(committers)) return std::nullopt;
  const auto since = [&](View view) {
    using enum Nearness::Support;
    return weaker.last_certified >= view ? certificate : weaker.last_voted >= view ? vote : none;
  };
  // More certificates tell little, and would only spread the runs thin.
  return Nearness{since(stronger.last_certified), since(1), !committers.empty(),
                  static_cast<std::uint8_t>(std::min(stronger.certificates, 3U))};
}

void NearnessMeter::measure() {
  nearness_ = {};
  // By block, the two strongest branches above it.
  std::vector<std::pair<Votes, Votes>> above(blocks_.size());
  for (std::size_t i = blocks_.size(); i-- > 0;) {
    const Block& block = blocks_[i];
    const auto [best, second] = above[i];
    if (const auto here = nearness_above(block, best, second))
      nearness_ = std::max(nearness_, *here);
    const Votes branch{block.votes.certificates + best.certificates,
                       std::max(block.votes.last_certified, best.last_certified),
                       std::max(block.votes.last_voted, best.last_voted)};
    auto& [stronger, weaker] = above[block.parent];
    weaker = std::max(weaker, branch);
    if (weaker > stronger) std::swap(stronger, weaker);
  }
}

}  // namespace beegees::nodes
