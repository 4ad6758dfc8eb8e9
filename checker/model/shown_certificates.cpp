#include "checker/model/shown_certificates.hpp"

#include "properties/run.hpp"

namespace beegees {

void ShownCertificates::show(const Event& event) {
  show_qcs(event);
  if (const auto* new_view = std::get_if<NewView>(&event)) show(new_view->report);
  if (const auto* proposal = std::get_if<Proposal>(&event)) {
    for (const Report& report : proposal->block.new_views()) show(report);
  }
}

void ShownCertificates::show_qcs(const Event& event) {
  if (const auto* proposal = std::get_if<Proposal>(&event)) {
    show(proposal->block.qc());
  } else if (const auto* new_view = std::get_if<NewView>(&event)) {
    show(new_view->qc);
  } else if (const auto* vote = std::get_if<Vote>(&event);
             vote != nullptr && vote->block.view() > certified_) {
    show(Certificate{vote->block, votes_.add(vote->voter, vote->block)});
  }
}

void ShownCertificates::show(const Certificate& qc) {
  if (qc.block.view() > certified_ && signers_of(qc).size() >= quorum_)
    certified_ = qc.block.view();
}

void ShownCertificates::show(const Report& report) {
  if (report.view <= abandoned_ + 1) return;
  ReplicaSet& senders = timeouts_[report.view - 1];
  senders.insert(report.sender);
  if (senders.size() >= quorum_) abandoned_ = report.view - 1;
}

}  // namespace beegees
