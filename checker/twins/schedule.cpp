#include "checker/twins/schedule.hpp"

namespace beegees::twins {

const Round* Schedule::find(View view) const {
  const auto round = rounds_->find(view);
  return round == rounds_->end() ? nullptr : &round->second;
}

// Every view needs a leader. Where the file names none, the stand-in hears nothing as a leader.
Setup Schedule::setup() const {
  Setup setup{.config = {.replicas = file_->replicas},
              .byzantine = ReplicaSet::range(0, file_->twins)};
  for (View view = 1; view <= last_view(); ++view) {
    const Round* round = find(view);
    const auto leader = round != nullptr ? file_->leader_of(*round) : std::nullopt;
    setup.config.leaders.push_back(leader.value_or(stand_in_leader()));
  }
  return setup;
}

bool Schedule::leads(Instance instance, View view) const {
  if (view < first_view()) return instance == stand_in_leader();
  const Round* round = find(view);
  return round != nullptr && round->leaders[instance];
}

bool Schedule::carries(const Send& send, Instance from, Instance to) const {
  const View view = view_of(send.message);
  if (send.to == Send::To::leader && !leads(to, view)) return false;

  // The dialects differ in whether a vote travels in the round of its block or in the next.
  const bool is_vote = std::holds_alternative<Vote>(send.message);
  const View sent_in = is_vote ? view - 1 : view;
  if (sent_in < first_view()) return true;
  const Round* round = find(file_->dialect == Dialect::relab ? sent_in : view);
  return round != nullptr && round->connects(from, to);
}

}  // namespace beegees::twins
