#include "checker/prove/view_ends.hpp"

namespace beegees::proving {

void ViewEnds::show(const Event& event) {
  if (const auto* proposal = std::get_if<Proposal>(&event)) {
    show(proposal->block.qc());
    for (const Report& report : proposal->block.new_views()) show(report);
  } else if (const auto* new_view = std::get_if<NewView>(&event)) {
    show(new_view->qc);
    show(new_view->report);
  } else if (const auto* vote = std::get_if<Vote>(&event)) {
    ReplicaSet& voters = votes_[vote->block];
    voters.insert(vote->voter);
    note(vote->block.view(), voters, certified_);
  }
}

void ViewEnds::show(const Report& report) {
  if (report.view == 0) return;
  ReplicaSet& senders = timeouts_[report.view];
  senders.insert(report.sender);
  note(report.view - 1, senders, abandoned_);
}

void ViewEnds::note(View view, const ReplicaSet& signers, std::set<View>& ended) {
  if (view == 0 || (signers & everyone_).size() < quorum_) return;
  ended.insert(view);
  last_ = std::max(last_, view);
}

}  // namespace beegees::proving
