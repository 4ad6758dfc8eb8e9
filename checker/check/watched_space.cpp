#include "checker/check/watched_space.hpp"

#include "checker/campaign/campaign.hpp"
#include "checker/fuzz/fatal_run.hpp"

namespace beegees {

class WatchedSpace::WatchedExplorer final : public Explorer {
 public:
  explicit WatchedExplorer(const WatchedSpace& owner) : owner_(owner) {}

  void expand(Path path, Purpose purpose, const std::atomic<bool>& stop, Expansion& out) override
      try {
    explorer_->expand(path, purpose, stop, out);
  } catch (const RulesDied& death) {
    const Place place{{path.begin(), path.end()}, purpose, std::string(death.deed())};
    const std::scoped_lock lock(owner_.mutex_);
    owner_.first_ = std::min(owner_.first_.value_or(place), place);
    throw CutShort(death.what());
  }

  Run run_along(Path path, Purpose last) override { return explorer_->run_along(path, last); }

 private:
  const WatchedSpace& owner_;
  std::unique_ptr<Explorer> explorer_ = owner_.space_->explorer();
};

std::unique_ptr<Explorer> WatchedSpace::explorer() const {
  return std::make_unique<WatchedExplorer>(*this);
}

void WatchedSpace::require_survival() const {
  if (const std::optional<Place> place = first_on_any_rank()) throw FatalRun(judge(*place));
}

std::optional<WatchedSpace::Place> WatchedSpace::first_on_any_rank() const {
  using namespace search;
  Bytes own;
  if (first_) {
    put_raw(own, first_->purpose);
    put_text(own, first_->deed);
    for (const Choice choice : first_->path) put_raw(own, choice);
  }
  std::optional<Place> first;
  for (const Bytes& message : job_.cluster.gather(own)) {
    if (message.empty()) continue;
    Reader reader(message);
    Place place{{}, reader.raw<Purpose>(), reader.text()};
    while (!reader.done()) place.path.push_back(reader.raw<Choice>());
    first = std::min(first.value_or(place), place);
  }
  return first;
}

PropertyResult WatchedSpace::judge(const Place& place) const {
  const auto judge_in = [&](const Run& stem, const auto& work) {
    return judge_death(
        RulesDied(place.deed), job_.model, job_.bounds, stem,
        [&](const Model& model) { work(*make_(model)->explorer()); },
        job_.budget.deadline().with_grace());
  };
  const auto spell_out = [&](Explorer& one) { return one.run_along(place.path, Purpose::store); };
  Run stem;
  try {
    stem = spell_out(*explorer());
  } catch (const RulesDied&) {
    return judge_in({}, spell_out);  // A run ends with timeouts that its state has yet to take.
  }
  return judge_in(stem, [&](Explorer& one) {
    const std::atomic<bool> never = false;
    Expansion unused;
    one.expand(place.path, place.purpose, never, unused);
  });
}

}  // namespace beegees
