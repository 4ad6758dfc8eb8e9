// BeeGees, but it dies. One mutation says how, and another where. By default it throws when it gets
// a rival of the block that it has voted for.

#undef NDEBUG

#include <pthread.h>
#include <unistd.h>

#include <cassert>
#include <map>

#include "checker/model/extension.hpp"
#include "checker/support/invariant.hpp"
#include "core/beegees/variants.hpp"

// A dead call loses what it has allocated, which LeakSanitizer would report.
// NOLINTNEXTLINE(*-reserved-identifier,*-identifier-naming,cert-dcl*)
extern "C" int __lsan_is_turned_off() { return 1; }

namespace beegees::deaths {
namespace {

using Manner = void (*)();

// So that the compiler cannot tell what will happen. ThreadSanitizer holds a timer's signal back
// until the next atomic operation, so an endless loop needs one.
std::atomic<int> zero = 0;
int* volatile nowhere = nullptr;

// NOLINTBEGIN: these are the mistakes.
int recurse(bool allocates) {
  std::vector<char> own(allocates ? 2000 : 0);
  volatile char frame[4000] = {};
  return zero == 0 ? recurse(allocates) + frame[zero] + static_cast<int>(own.size()) : 0;
}

void throws() { throw std::logic_error("a view has one block"); }
__attribute__((no_sanitize("undefined", "thread"))) void follows_null() { *nowhere = 1; }
void exits() { std::exit(0); }
void loops() {
  while (zero == 0) continue;
}

const std::map<std::string, Manner>& manners() {
  static const std::map<std::string, Manner> all{
      {"throws-7", [] { throw 7; }},
      {"asserts", [] { assert(zero == 1); }},
      {"aborts", [] { std::abort(); }},
      {"terminates", [] { []() noexcept { zero == 0 ? throws() : void(); }(); }},
      {"follows-null", follows_null},
      {"traps", [] { __builtin_trap(); }},
      {"recurses", [] { zero = recurse(false); }},
      {"recurses-and-allocates", [] { zero = recurse(true); }},
      {"exits", exits},
      {"exits-at-once", [] { _exit(0); }},
      {"ends-its-thread", [] { pthread_exit(nullptr); }},
      {"loops", loops},
      {"sleeps",
       [] {
         while (zero == 0) pause();
       }},
      {"piles-up",
       [] {
         for (std::vector<Block> chain; zero == 0;) chain.emplace_back();
       }},
      {"fails-the-tool", [] { ensure(false, "the tool is sound"); }}};
  return all;
}
// NOLINTEND

constexpr std::array places{"in-initial", "in-validate",      "in-hash",    "in-equal",
                            "in-sketch",  "in-outlook",       "in-restart", "on-third-new-view",
                            "on-two-qcs", "under-one-leader", "in-remark",  "on-rival"};

struct Fate {
  Manner manner = throws;
  std::size_t place = places.size() - 1;

  void strike(std::string_view where, bool is_due) const {
    if (is_due && where == places.at(place)) manner();
  }
};

struct Doomed : bg::Replica {
  struct State : bg::State {
    Fate fate;

    bool operator==(const State& other) const {
      fate.strike("in-equal", latest.view() == 2);
      return bg::State::operator==(other);
    }
    void hash(Hasher& hasher) const {
      fate.strike("in-hash", latest.view() == 2);
      bg::State::hash(hasher);
    }
  };

  Fate fate;

  State initial(ReplicaId id) const {
    fate.strike("in-initial", id == 3);
    return {{.id = id}, fate};
  }

  Transition<State> step(const Config& config, State state, const Event& event) const {
    if (const auto* proposal = std::get_if<Proposal>(&event); proposal && proposal->block.valid()) {
      const auto are_rivals = [](const Block& left, const Block& right) {
        return left.view() == right.view() && left != right;
      };
      fate.strike("on-rival", are_rivals(proposal->block, state.latest));
      // Random runs list a leader for each view, so only a search gets here.
      fate.strike("under-one-leader", config.leaders.size() == 1);
      // That takes more than f faults.
      fate.strike("on-two-qcs", are_rivals(proposal->block.certified(), state.latest.certified()));
    }
    auto [next, effects] = bg::Replica::step(config, std::move(state), event);
    for (const bg::Inbox& inbox : next.inboxes)
      fate.strike("on-third-new-view", inbox.view >= 3 && inbox.new_views.size() == 3);
    if (places.at(fate.place) == std::string_view("in-remark") && next.latest.view() == 2)
      effects.emplace_back(Remark{{reinterpret_cast<const char*>(nowhere), 5}});
    return {{std::move(next), fate}, std::move(effects)};
  }

  Transition<State> restart(const Config& config, State state) const {
    fate.strike("in-restart", state.latest.view() == 2);
    auto [next, effects] = bg::Replica::restart(config, std::move(state));
    return {{std::move(next), fate}, std::move(effects)};
  }

  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    fate.strike("in-validate", block.view == 3 && block.parent.view() == 1);
    return bg::Replica::validate(config, block);
  }

  Sketch sketch(const State& state) const {
    fate.strike("in-sketch", state.latest.view() == 2);
    return bg::Replica::sketch(state);
  }

  Outlook outlook(const BlockContent& block) const {
    fate.strike("in-outlook", block.view == 2);
    return bg::Replica::outlook(block);
  }
};

ProtocolDefinition doomed() {
  ProtocolDefinition definition = bg::repaired_protocol();
  definition.name = "doomed";
  definition.contract = "beegees";
  definition.mutations.clear();
  for (const auto& [name, manner] : manners()) definition.mutations.push_back({name, "How"});
  for (const char* place : places) definition.mutations.push_back({place, "Where"});
  definition.make = [](std::span<const std::string> names) {
    Fate fate;
    for (const std::string& name : names) {
      if (manners().contains(name)) {
        fate.manner = manners().at(name);
      } else {
        fate.place = static_cast<std::size_t>(std::ranges::find(places, name) - places.begin());
      }
    }
    return make_protocol(Doomed{{}, fate});
  };
  return definition;
}
BEEGEES_PROTOCOL(doomed);

template <Manner manner>
struct DiesOnCommit {
  static constexpr auto summary = "It dies when a block is committed";

  static void on(const Committed& /*fact*/) { manner(); }
};

struct Faulting : DiesOnCommit<follows_null> {
  static constexpr auto name = "faulting";
};
BEEGEES_PROPERTY(Faulting);

struct Exiting : DiesOnCommit<exits> {
  static constexpr auto name = "exiting";
};
BEEGEES_PROPERTY(Exiting);

struct Looping : DiesOnCommit<loops> {
  static constexpr auto name = "looping";
};
BEEGEES_PROPERTY(Looping);

}  // namespace
}  // namespace beegees::deaths
