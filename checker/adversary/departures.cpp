// Hostile input is made from the structure of messages, and not from a list of known cheats: take a
// well-formed message, and let one field be anything that the signatures so far allow.

#include "checker/adversary/adversary.hpp"

#include <algorithm>

namespace beegees {

Departure Adversary::any_field() {
  return static_cast<Departure>(random_.below(static_cast<std::size_t>(Departure::mail_content)));
}

Departure Adversary::departure() {
  if (!random_.flip(leaning.cheating)) return Departure::none;
  return leaning.field != Departure::none ? leaning.field : any_field();
}

const Block& Adversary::recent_block(View limit) {
  for (View view = limit; (view = signatures_.view_below(view)) > 0;) {
    if (random_.flip(Chance::half)) return random_.pick(signatures_.blocks_of(view)).block;
  }
  return signatures_.blocks_of(0).front().block;
}

/// Like `recent_block`, but now and then of `view` itself, a later one or a much earlier one.
const Block& Adversary::block_near(View view) {
  return recent_block(random_.flip(Chance::half) ? view : 1 + random_.below(view + 2));
}

void Adversary::depart(BlockContent& content, Departure field) {
  if (field == Departure::proposer) {
    content.proposer = random_.pick(byzantine_);
  } else if (field == Departure::batch) {
    constexpr std::uint32_t thrift = 512;
    content.batch = batch_of(heavy_tailed(random_, Quantity::batch, thrift));
  } else if (field == Departure::parent) {
    content.parent = block_near(content.view);
  } else if (part_of(field) == Flaw::Part::new_views) {
    change_reports(content, field);
  } else if (field == Departure::certified && random_.flip(Chance::half)) {
    const Block* ancestor = &content.parent;
    while (!ancestor->is_genesis() && random_.flip(Chance::half)) ancestor = &ancestor->parent();
    content.qc = signatures_.direct_certificate(*ancestor, byzantine_);
  } else {
    change_certificate(content.qc, field, content.view);
  }
}

void Adversary::depart(NewView& new_view) {
  const View view = new_view.report.view;
  const std::uint32_t field = random_.below(6);
  if (field == 0) {
    new_view.earlier_votes.push_back(block_near(view));
    random_.shuffle(new_view.earlier_votes);
  } else if (field <= 2) {
    new_view.report.block = block_near(view);
    if (field == 2) new_view.qc = signatures_.direct_certificate(new_view.report.block, byzantine_);
  } else {
    constexpr std::array parts{Departure::certified, Departure::signers, Departure::indirect_votes};
    change_certificate(new_view.qc, parts[field - 3], view);
  }
}

void Adversary::change_certificate(Certificate& qc, Departure field, View view) {
  if (field == Departure::certified) {
    qc = signatures_.direct_certificate(block_near(view), byzantine_);
    return;
  }
  constexpr std::array shares{Chance::never, Chance::half, Chance::often, Chance::often};
  qc.voters = random_.subset(qc.voters, random_.pick(shares));
  if (field == Departure::signers) return;
  for (std::uint32_t left = 1 + random_.below(3); left > 0; --left) {
    const Block& block = block_near(view);
    const ReplicaSet signers = signatures_.find(block)->voters | byzantine_;
    for (const ReplicaId voter : random_.subset(signers - qc.voters, Chance::often)) {
      qc.indirect_votes.push_back({voter, block});
    }
  }
}

void Adversary::change_reports(BlockContent& content, Departure field) {
  Reports& reports = content.new_views;
  if (reports.empty()) return add_reports(reports, content.view);
  // The highest report is the one that stands in the way of a low parent.
  const auto view_of_block = [](const Report& report) { return report.block.view(); };
  const auto chosen = random_.flip(Chance::half)
                          ? std::ranges::max_element(reports, {}, view_of_block)
                          : reports.begin() + random_.below(reports.size());
  if (field == Departure::report_views) {
    const View view = 1 + random_.below(content.view + 1);
    if (random_.flip(Chance::half)) return restate(*chosen, view);
    reports.clear();
    add_reports(reports, view);
  } else if (field == Departure::report_blocks) {
    for (Report& report : reports) {
      const bool changes = &report == &*chosen || random_.flip(Chance::sometimes);
      if (changes && byzantine_.contains(report.sender)) report.block = block_near(content.view);
    }
  } else if (field == Departure::report_senders) {
    *chosen = Report(random_.pick(reports));
    if (random_.flip(Chance::sometimes)) restate(*chosen, chosen->view);
  } else if (field == Departure::report_count) {
    reports.erase(chosen);
    if (random_.flip(Chance::sometimes)) reports.resize(random_.below(reports.size()));
  } else {
    random_.shuffle(reports);
  }
}

void Adversary::add_reports(Reports& reports, View view) {
  for (const NewView& sent : signatures_.new_views_for(view)) {
    if (random_.flip(Chance::often)) reports.push_back(sent.report);
  }
  for (const ReplicaId sender : byzantine_) reports.push_back({view, sender, recent_block(view)});
}

/// Replaces `report` with what its sender has said for `view`, or can make up.
void Adversary::restate(Report& report, View view) {
  if (byzantine_.contains(report.sender)) report = {view, report.sender, recent_block(view)};
  for (const NewView& sent : signatures_.new_views_for(view)) {
    if (sent.report.sender == report.sender) report = sent.report;
  }
}

}  // namespace beegees
