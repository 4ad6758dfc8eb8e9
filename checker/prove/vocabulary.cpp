#include "checker/prove/vocabulary.hpp"

#include <algorithm>

namespace beegees::proving {
namespace words {
namespace {

using enum Type;
using Reach = Symbol::Reach;
using Run = const History&;
using Of = const Symbol::Arguments&;

ReplicaId id(Value value) { return static_cast<ReplicaId>(value); }
View as_view(Value value) { return static_cast<View>(std::max<Value>(value, 0)); }

bool lists(const History::Entries& entries, Value first, Value second) {
  return std::ranges::find(entries, std::pair(first, second)) != entries.end();
}
bool lists(const auto& values, Value value) {
  return std::ranges::find(values, value) != values.end();
}

template <class Operation>
Symbol binary(std::string_view name, Type result, std::string_view predefined) {
  return {name,
          {view, view},
          result,
          Reach::message,
          [](Run, Of x) -> Value { return Operation{}(x[0], x[1]); },
          predefined,
          [](Value left, Value right) -> Value { return Operation{}(left, right); }};
}

template <auto meaning>
Symbol word(Reach reach, std::string_view name, const std::vector<Type>& parameters, Type result,
            std::string_view phrase = {}) {
  return {.name = name,
          .parameters = parameters,
          .result = result,
          .reach = reach,
          .value = [](Run run, Of x) -> Value { return meaning(run, x); },
          .phrase = phrase};
}

/// About the past of a replica, which is the argument ahead of `others`.
template <auto meaning>
Symbol deed(std::string_view name, std::vector<Type> others, std::string_view phrase) {
  others.insert(others.begin(), replica);
  return word<meaning>(Reach::replica, name, others, truth, phrase);
}

Symbol newer(Symbol symbol) {
  symbol.may_be_hidden = true;
  return symbol;
}

// About messages.
Value genesis(Run, Of) { return 0; }
Value view_of_block(Run run, Of x) { return run.block(x[0]).block.view(); }
Value parent(Run run, Of x) { return run.block(x[0]).parent; }
Value qc(Run run, Of x) { return run.block(x[0]).certified; }
bool valid(Run run, Of x) { return run.block(x[0]).block.valid(); }
bool extends(Run run, Of x) { return run.block(x[0]).block.extends(run.block(x[1]).block); }
bool signs(Run run, Of x) { return run.block(x[0]).signers.contains(id(x[1])); }
bool holds(Run run, Of x) { return lists(run.block(x[0]).reports, x[1], x[2]); }

Value existing(Run run, ReplicaId replica) {
  if (replica < run.setup().config.replicas) return replica;
  throw detail::ProtocolError("the protocol's step signs as a replica that does not exist");
}
Value proposer(Run run, Of x) { return existing(run, run.block(x[0]).block.proposer()); }
Value sender(Run run, Of x) { return existing(run, run.new_view(x[0]).message.report.sender); }
Value enters(Run run, Of x) { return run.new_view(x[0]).message.report.view; }
Value reported(Run run, Of x) { return run.new_view(x[0]).reported; }
bool carries(Run run, Of x) { return lists(run.new_view(x[0]).carried, x[1]); }
bool proves_report(Run run, Of x) {
  const NewView& message = run.new_view(x[0]).message;
  const auto& [certified, voters, indirect_votes] = message.qc;
  const Config& config = run.setup().config;
  return certified == message.report.block && voters.all_below(config.replicas) &&
         indirect_votes.empty() && (certified.is_genesis() || voters.size() >= config.quorum());
}
Value phases(Run run, Of) { return run.world().model().protocol->traits().phases; }
Value leader(Run run, Of x) {
  return run.setup().config.leader_of(std::max<View>(as_view(x[0]), 1));
}
bool member(Run run, Of x) {
  return run.quorums()[static_cast<std::size_t>(x[1])].contains(id(x[0]));
}

// About the past of one replica.
bool started(Run run, Of x) { return run.world().live().contains(id(x[0])); }
bool offered(Run run, Of x) { return run.block(x[1]).offered_to.contains(id(x[0])); }
bool received(Run run, Of x) { return run.block(x[1]).received_by.contains(id(x[0])); }
bool overtaken(Run run, Of x) { return run.block(x[1]).overtaken.contains(id(x[0])); }
bool logged(Run run, Of x) { return x[1] == 0 || run.block(x[1]).logged_by.contains(id(x[0])); }
bool voted(Run run, Of x) { return run.block(x[1]).voters.contains(id(x[0])); }
bool proposed(Run run, Of x) { return run.block(x[1]).proposed_by.contains(id(x[0])); }
bool restarted_after(Run run, Of x) { return run.block(x[1]).restarted.contains(id(x[0])); }
bool commits(Run run, Of x) { return lists(run.block(x[1]).commits, x[0], x[2]); }
bool sent(Run run, Of x) { return run.new_view(x[1]).sent_by.contains(id(x[0])); }
bool heard(Run run, Of x) { return run.new_view(x[1]).heard_by.contains(id(x[0])); }
bool heard_vote(Run run, Of x) { return lists(run.block(x[2]).heard_votes, x[0], x[1]); }
bool timed_out(Run run, Of x) { return lists(run.past(x[0]).timeouts, x[1]); }
bool waited(Run run, Of x) { return lists(run.past(x[0]).waited_in, x[1]); }
bool delays_timer(Run run, Of x) { return lists(run.past(x[0]).delayed_timers, x[1]); }
bool shown_end_of(Run run, Of x) { return run.past(x[0]).shown.last_end() >= x[1]; }
bool shown_qc(Run run, Of x) { return run.past(x[0]).ends.has_qc(as_view(x[1])); }
bool shown_timeouts(Run run, Of x) { return run.past(x[0]).ends.has_timeouts(as_view(x[1])); }
bool broadcast(Run run, Of x) { return run.block(x[1]).broadcast_by.contains(id(x[0])); }
bool forges(Run run, Of x) { return lists(run.block(x[2]).forgeries, x[0], x[1]); }

bool committed_by_vote(Run run, Of x) {
  const auto& log = run.past(x[0]).log;
  return std::ranges::any_of(run.block(x[1]).log_lengths, [&](const auto& vote) {
    if (vote.first != x[0]) return false;
    return x[2] == 0 || lists(std::span(log.data(), static_cast<std::size_t>(vote.second)), x[2]);
  });
}

template <Timer::Kind kind>
bool timer_runs(Run run, Of x) {
  return x[1] > 0 && run.world().actor(id(x[0])).is_armed({kind, as_view(x[1])});
}

// About the world.
bool honest(Run run, Of x) { return run.setup().is_honest(id(x[0])); }
bool after_gst(Run run, Of x) { return run.setup().after_gst(as_view(x[0])); }
Value last_view(Run run, Of) { return run.last_view(); }

std::vector<Symbol> all() {
  return {{"not",
           {truth},
           truth,
           Reach::message,
           [](Run, Of x) { return 1 - x[0]; },
           "not",
           [](Value x, Value) { return 1 - x; }},
          binary<std::equal_to<>>("==", truth, "="),
          binary<std::not_equal_to<>>("!=", truth, "distinct"),
          binary<std::less<>>("<", truth, "<"),
          binary<std::less_equal<>>("<=", truth, "<="),
          binary<std::greater<>>(">", truth, ">"),
          binary<std::greater_equal<>>(">=", truth, ">="),
          binary<std::plus<>>("+", view, "+"),
          binary<std::minus<>>("-", view, "-"),

          word<genesis>(Reach::message, "genesis", {}, block),
          word<view_of_block>(Reach::message, "view", {block}, view),
          word<parent>(Reach::message, "parent", {block}, block),
          word<qc>(Reach::message, "qc", {block}, block),
          word<proposer>(Reach::message, "proposer", {block}, replica),
          word<valid>(Reach::message, "valid", {block}, truth),
          word<extends>(Reach::message, "extends", {block, block}, truth),
          word<signs>(Reach::message, "signs", {block, replica}, truth, "{1} signed the QC in {0}"),
          word<holds>(Reach::message, "holds", {block, replica, block}, truth,
                      "{1} reported {2} in {0}"),
          word<sender>(Reach::message, "sender", {new_view}, replica),
          word<enters>(Reach::message, "enters", {new_view}, view),
          word<reported>(Reach::message, "reported", {new_view}, block),
          word<carries>(Reach::message, "carries", {new_view, block}, truth, "{0} carried {1}"),
          newer(word<proves_report>(Reach::message, "proves_report", {new_view}, truth,
                                    "{0} had a QC for the block that it reported")),
          word<leader>(Reach::message, "leader", {view}, replica, "{1} led {0}"),
          word<member>(Reach::message, "member", {replica, quorum}, truth),
          newer(word<phases>(Reach::message, "phases", {}, view)),

          deed<started>("started", {}, "{0} started"),
          newer(deed<received>("received", {block}, "{0} got {1} before that view had timed out")),
          deed<offered>("offered", {block}, "{0} got {1} while that view was open"),
          newer(deed<overtaken>("overtaken", {block},
                                "{0} had been taken past the view of {1} when it came")),
          deed<voted>("voted", {block}, "{0} voted for {1}"),
          deed<proposed>("proposed", {block}, "{0} proposed {1}"),
          deed<broadcast>("broadcast", {block}, "{0} broadcast {1}"),
          deed<restarted_after>("restarted_after", {block}, "{0} restarted after signing {1}"),
          deed<commits>("commits", {block, block}, "{0} committed {2} on getting {1}"),
          deed<committed_by_vote>("committed_by_vote", {block, block},
                                  "{0} had committed {2} by the vote for {1}"),
          newer(deed<logged>("logged", {block}, "{0} had {1} in the log")),
          deed<sent>("sent", {new_view}, "{0} sent {1}"),
          deed<heard>("heard", {new_view}, "{0} heard {1}"),
          deed<heard_vote>("heard_vote", {replica, block}, "{0} heard the vote of {1} for {2}"),
          deed<timed_out>("timed_out", {view}, "{0} timed out in {1}"),
          deed<waited>("waited", {view}, "{0} waited out the leader timer of {1}"),
          deed<timer_runs<Timer::Kind::view>>("view_timer_runs", {view},
                                              "{0} had the view timer of {1} running"),
          deed<timer_runs<Timer::Kind::leader>>("leader_timer_runs", {view},
                                                "{0} had the leader timer of {1} running"),
          newer(deed<delays_timer>("delays_timer", {view}, "{0} set the timer of {1} again")),
          newer(deed<shown_end_of>("shown_end_of", {view},
                                   "{0} saw a certificate for {1} or a later one")),
          newer(deed<shown_qc>("shown_qc", {view}, "{0} saw a QC of {1}")),
          newer(deed<shown_timeouts>("shown_timeouts", {view}, "{0} saw a quorum give up {1}")),
          deed<forges>("forges", {replica, block}, "{0} forged the signature of {1} on {2}"),

          word<honest>(Reach::world, "honest", {replica}, truth),
          word<after_gst>(Reach::world, "after_gst", {view}, truth, "GST came with {0}"),
          word<last_view>(Reach::world, "last_view", {}, view)};
}

}  // namespace
}  // namespace words

Value count_of(Type type, const History& history) {
  switch (type) {
    case Type::view:
      return Value{history.last_view()} + 1;
    case Type::block:
      return std::ssize(history.blocks());
    case Type::replica:
      return static_cast<Value>(history.setup().config.replicas);
    case Type::new_view:
      return std::ssize(history.new_views());
    case Type::quorum:
      return std::ssize(history.quorums());
    case Type::truth:
      break;
  }
  return 2;
}

const std::vector<Symbol>& vocabulary() {
  static const std::vector<Symbol> symbols = words::all();
  return symbols;
}

const Symbol* find_symbol(std::string_view name) {
  const auto found = std::ranges::find(vocabulary(), name, &Symbol::name);
  return found != vocabulary().end() ? &*found : nullptr;
}

}  // namespace beegees::proving
