#include "checker/search/record.hpp"

namespace beegees::search {

void Record::add(StateIndex parent, Path path, Purpose purpose, const Expansion& expansion) {
  transitions += expansion.transitions;
  for (std::size_t i = 0; i < standings.size(); ++i) {
    const Ruling& ruling = expansion.rulings.at(i);
    auto& [tests, reached, violation] = standings[i];
    tests += ruling.tests;
    reached = reached || ruling.reached_by.has_value();
    if (!ruling.violated_by || (violation && violation->parent < parent)) continue;
    violation = Violation{{path.begin(), path.end()}, purpose, parent, ruling.tests};
    violation->path.push_back(*ruling.violated_by);
  }
}

void Record::add_obstacle(std::string_view reason) {
  if (!reason.empty() && (obstacle.empty() || reason < obstacle)) obstacle = reason;
}

void Record::merge(const Record& other) {
  transitions += other.transitions;
  add_obstacle(other.obstacle);
  for (std::size_t i = 0; i < standings.size(); ++i) {
    const Standing& theirs = other.standings.at(i);
    auto& [tests, reached, violation] = standings[i];
    tests += theirs.tests;
    reached = reached || theirs.reached;
    if (theirs.violation && (!violation || theirs.violation->parent < violation->parent)) {
      violation = theirs.violation;
    }
  }
}

void Record::extend(const Record& level) {
  for (std::size_t i = 0; i < standings.size(); ++i) {
    const Standing& later = level.standings.at(i);
    auto& [tests, reached, violation] = standings[i];
    if (violation) continue;
    violation = later.violation;
    tests += violation ? violation->tests : later.tests;
    reached = reached || (later.reached && !violation);
  }
  if (all_violated()) return;
  transitions += level.transitions;
  add_obstacle(level.obstacle);
}

std::uint64_t Record::unbroken() const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < standings.size(); ++i) {
    if (!standings[i].violation) bits |= std::uint64_t{1} << i;
  }
  return bits;
}

void Record::write(Bytes& out) const {
  put_number(out, transitions);
  put_text(out, obstacle);
  put_number(out, standings.size());
  for (const auto& [tests, reached, violation] : standings) {
    put_number(out, tests);
    put_number(out, reached ? 1 : 0);
    put_number(out, violation ? 1 : 0);
    if (!violation) continue;
    put_numbers(out, violation->path);
    put_number(out, violation->last == Purpose::judge ? 1 : 0);
    put_number(out, violation->parent);
    put_number(out, violation->tests);
    put_number(out, violation->loop_start ? *violation->loop_start + 1 : 0);
  }
}

Record Record::read(Reader& in) {
  Record record;
  record.transitions = in.number();
  record.obstacle = in.text();
  for (auto left = in.number(); left > 0; --left) {
    auto& [tests, reached, violation] = record.standings.emplace_back();
    tests = in.number();
    reached = in.number() != 0;
    if (in.number() == 0) continue;
    violation = Violation{.path = in.numbers<Choice>()};
    violation->last = in.number() != 0 ? Purpose::judge : Purpose::store;
    violation->parent = in.number();
    violation->tests = in.number();
    if (const std::uint64_t loop = in.number(); loop > 0) violation->loop_start = loop - 1;
  }
  return record;
}

}  // namespace beegees::search
