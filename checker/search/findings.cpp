#include "checker/search/findings.hpp"

namespace beegees::search {
namespace {

void add_score(Score& total, const Score& more) {
  total.tests += more.tests;
  total.reached = total.reached || more.reached;
}

}  // namespace

void Findings::add(StateIndex parent, Path path, Purpose purpose, const Expansion& expansion) {
  transitions += expansion.transitions;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    add_score(scores[i], expansion.scores.at(i));
    std::optional<Violation>& least = violations[i];
    if (!expansion.violated_by[i] || (least && least->parent < parent)) continue;
    least = Violation{{path.begin(), path.end()}, purpose, parent, expansion.scores[i].tests};
    least->path.push_back(*expansion.violated_by[i]);
  }
}

void Findings::add_obstacle(std::string_view reason) {
  if (!reason.empty() && (obstacle.empty() || reason < obstacle)) obstacle = reason;
}

void Findings::merge(const Findings& other) {
  transitions += other.transitions;
  add_obstacle(other.obstacle);
  for (std::size_t i = 0; i < scores.size(); ++i) {
    add_score(scores[i], other.scores.at(i));
    const std::optional<Violation>& theirs = other.violations[i];
    if (theirs && (!violations[i] || theirs->parent < violations[i]->parent))
      violations[i] = theirs;
  }
}

void Findings::extend(const Findings& level) {
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (violations[i]) continue;
    violations[i] = level.violations.at(i);
    add_score(scores[i], violations[i] ? Score{.tests = violations[i]->tests} : level.scores[i]);
  }
  if (all_violated()) return;
  transitions += level.transitions;
  add_obstacle(level.obstacle);
}

std::uint64_t Findings::unbroken() const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < violations.size(); ++i) {
    if (!violations[i]) bits |= std::uint64_t{1} << i;
  }
  return bits;
}

void Findings::write(Bytes& out) const {
  put_number(out, transitions);
  put_text(out, obstacle);
  put_number(out, scores.size());
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const std::optional<Violation>& violation = violations[i];
    put_number(out, scores[i].tests);
    put_number(out, scores[i].reached ? 1 : 0);
    put_number(out, violation ? 1 : 0);
    if (!violation) continue;
    put_numbers(out, violation->path);
    put_number(out, violation->last == Purpose::judge ? 1 : 0);
    put_number(out, violation->parent);
    put_number(out, violation->tests);
    put_number(out, violation->loop_start ? *violation->loop_start + 1 : 0);
  }
}

Findings Findings::read(Reader& in) {
  Findings findings;
  findings.transitions = in.number();
  findings.obstacle = in.text();
  for (auto left = in.number(); left > 0; --left) {
    findings.scores.push_back({.tests = in.number(), .reached = in.number() != 0});
    std::optional<Violation>& violation = findings.violations.emplace_back();
    if (in.number() == 0) continue;
    violation = Violation{.path = in.numbers<Choice>()};
    violation->last = in.number() != 0 ? Purpose::judge : Purpose::store;
    violation->parent = in.number();
    violation->tests = in.number();
    if (const std::uint64_t loop = in.number(); loop > 0) violation->loop_start = loop - 1;
  }
  return findings;
}

}  // namespace beegees::search
