// The premise of open views: a replica that gets its mail in any order signs and commits nothing
// that it could not if the mail came view by view. The test asks the engine's own search to find
// such an order.

#include <algorithm>
#include <map>

#include "checker/audit/hostile_run.hpp"
#include "checker/audit/trial.hpp"
#include "checker/model/replica_search.hpp"
#include "checker/model/seen_signatures.hpp"
#include "checker/model/timeouts.hpp"
#include "checker/support/cut_short.hpp"

namespace beegees::auditing {
namespace {

void add_once(std::vector<Block>& blocks, const Block& block) {
  if (std::ranges::count(blocks, block) == 0) blocks.push_back(block);
}

/// What a replica has done in a run, by view.
struct Conduct {
  struct InView {
    std::vector<NewView> new_views{};  ///< Those that a leader could still use.
    Digest proposals{};                ///< The sum of their summaries.
    Digest votes{};
    /// The New-views, and the votes, that it has had as the leader, since each of its starts.
    std::vector<std::array<Move, 2>> mail{1};
  };

  Conduct(const Protocol& protocol, const Run& run) : self(*run.setup.honest().begin()) {
    Actor actor(protocol, self);
    SeenSignatures seen;
    for (const Action& action : run.actions) {
      views.try_emplace(view_of(action));
      const auto* input = std::get_if<Input>(&action);
      if (input == nullptr) continue;
      if (actor.is_restart(input->event)) {
        ++restarts;
        for (auto& [view, in_view] : views) in_view.mail.emplace_back();
      }
      seen.receive(protocol.traits(), input->event);
      note_mail(input->event);
      const Digest before = digest_of(protocol.sketch(actor.state()), actor.view_timer());
      bool reacts = !protocol.summarizes();
      for (const Effect& effect : actor.handle(protocol, run.setup.config, input->event)) {
        reacts |= !std::holds_alternative<Remark>(effect);
        if (const auto* commit = std::get_if<Commit>(&effect)) commits.push_back(commit->block);
        const auto* send = std::get_if<Send>(&effect);
        if (send == nullptr) continue;
        for (const Vote& signature : seen.send(protocol.traits(), self, send->message))
          forges |= signature.voter != self;
        if (signed_.insert(digest_of(send->message)).second) note_signed(protocol, effect);
      }
      if (reacts || before != digest_of(protocol.sketch(actor.state()), actor.view_timer()))
        note_cause(input->event);
    }
  }

  ReplicaId self;
  std::map<View, InView> views;
  std::vector<Block> effective;  ///< The blocks that it has reacted to.
  std::vector<Block> certified;  ///< Those whose QCs it has reacted to.
  std::vector<Block> commits;
  std::size_t restarts = 0;
  bool forges = false;

 private:
  void note_mail(const Event& event) {
    const bool is_vote = std::holds_alternative<Vote>(event);
    const bool is_wait = std::holds_alternative<Timer>(event) && !is_view_timer(event);
    if (!is_vote && !is_wait && !std::holds_alternative<NewView>(event)) return;
    auto& mail = views[view_of(Input{self, event})].mail;
    for (auto& since_a_start : mail) since_a_start[is_vote ? 1 : 0].push_back(event);
  }

  void note_cause(const Event& event) {
    if (const auto* proposal = std::get_if<Proposal>(&event)) {
      add_once(effective, proposal->block);
      add_once(certified, proposal->block.certified());
    }
    if (const auto* vote = std::get_if<Vote>(&event)) add_once(certified, vote->block);
    if (const auto* new_view = std::get_if<NewView>(&event))
      add_once(certified, new_view->qc.block);
  }

  void note_signed(const Protocol& protocol, const Effect& effect) {
    if (const auto* vote = signed_by<Vote>(self, effect))
      views[vote->block.view()].votes += vote->block.digest();
    if (const auto* proposal = signed_by<Proposal>(self, effect))
      views[proposal->block.view()].proposals += summary_of(protocol, proposal->block);
    if (const auto* new_view = signed_by<NewView>(self, effect)) {
      InView& in_view = views[new_view->report.view];
      if (in_view.proposals == Digest{}) in_view.new_views.push_back(*new_view);
    }
  }

  std::unordered_set<Digest> signed_;
};

/// Goes through the views as the engine does, and keeps the courses that agree with the conduct.
class Sorter {
 public:
  Sorter(const Protocol& protocol, const Run& run, const Conduct& conduct, Random& random)
      : protocol_(protocol), setup_(run.setup), conduct_(conduct), random_(random) {
    courses_.push_back({Actor(protocol, conduct.self)});
    courses_.front().actor.handle(protocol, setup_.config, Start{});
  }

  /// What the replica has done that no course does, or nothing.
  std::optional<std::string> first_miss() {
    const Conduct::InView nothing;
    for (view_ = 1; view_ <= conduct_.views.rbegin()->first; ++view_) {
      const auto found = conduct_.views.find(view_);
      const Conduct::InView& done = found != conduct_.views.end() ? found->second : nothing;
      if (!time_out(done)) return miss("sends its New-view for");
      if (!lead(done)) return miss("makes its proposal in");
      if (!follow(done)) return miss("votes as it does in");
    }
    // Which of two conflicting commits a replica makes may depend on their order.
    const auto& commits = conduct_.commits;
    const auto is_fork = [](const Block& one, const Block& next) { return next.parent() != one; };
    if (std::ranges::adjacent_find(commits, is_fork) != commits.end()) return std::nullopt;
    if (commits.empty() || committed_.contains(commits.back())) return std::nullopt;
    return "the replica makes its last commit only if its mail comes out of order";
  }

 private:
  std::string miss(std::string_view deed) const {
    return "the replica " + std::string(deed) + " view " + std::to_string(view_) +
           " only if its events come out of order";
  }

  /// A protocol without a sketch shows at least what it would report.
  static Digest name_of(const ReplicaSearch::Terms& terms, const Actor& actor) {
    Sketch sketch = terms.protocol.sketch(actor.state());
    sketch.committed = {};
    if (!terms.protocol.summarizes()) {
      const auto next =
          next_new_view(terms.protocol, terms.config, terms.replica, actor, actor.view_timer() + 1);
      if (next) sketch.reported = next->report.block;
    }
    return digest_of(sketch, actor.view_timer(), actor.leader_timers());
  }

  bool time_out(const Conduct::InView& done) {
    if (!done.new_views.empty()) {
      const NewView& wanted = random_.pick(done.new_views);
      std::erase_if(courses_, [&](const Course& course) {
        const auto sent =
            next_new_view(protocol_, setup_.config, conduct_.self, course.actor, view_);
        return !sent || sent->report != wanted.report ||
               sent->earlier_votes != wanted.earlier_votes;
      });
    }
    for (Course& course : courses_) {
      if (stays_ && course.actor.view_timer() + 1 < view_) continue;
      fire_timers_through(view_ - 1, course.actor, [&](const Event& timer) {
        course.actor.handle(protocol_, setup_.config, timer);
      });
    }
    return !courses_.empty();
  }

  bool lead(const Conduct::InView& done) {
    if (view_ == 1 || done.proposals == Digest{}) return true;
    std::vector<Move> moves = moves_below(view_);
    moves.pop_back();  // A leader gets whole quorums as it had them in the run.
    for (const auto& mail : done.mail) moves.insert(moves.end(), mail.begin(), mail.end());
    return search(moves, FactKind::proposed, done.proposals);
  }

  bool follow(const Conduct::InView& done) {
    std::vector<Move> moves = moves_below(view_ + 1);
    for (const Block& block : conduct_.certified) {
      if (block.view() + 1 != view_) continue;
      Move& votes = moves.emplace_back();
      for (const ReplicaId voter : setup_.byzantine) votes.emplace_back(Vote{voter, block});
    }
    for (const NewView& new_view : reports_of_qcs()) moves.push_back(early_move(new_view));
    if (!search(moves, FactKind::voted, done.votes)) return false;
    // No key says whether a replica has had such early mail, so having it must cost nothing.
    if (view_ == 1 || random_.flip(Chance::often)) return true;
    const Config config = config_through(view_, setup_.config, conduct_.self);
    for (Course& course : courses_) {
      const Block known = protocol_.sketch(course.actor.state()).reported;
      if (known.view() < view_)
        course.actor.handle(protocol_, config, early_move(report_of(known)).front());
    }
    return true;
  }

  NewView report_of(const Block& block) const {
    return {.report = {view_, *setup_.byzantine.begin(), block}, .qc = {block, setup_.byzantine}};
  }

  std::vector<NewView> reports_of_qcs() const {
    std::vector<NewView> new_views;
    for (const Block& block : conduct_.certified) {
      if (!block.is_genesis() && block.view() < view_ && block.valid())
        new_views.push_back(report_of(block));
    }
    return new_views;
  }

  /// The blocks of views below `limit`, and New-views for the view at hand.
  std::vector<Move> moves_below(View limit) const {
    std::vector<Move> moves;
    for (const Block& block : conduct_.effective) {
      if (block.view() < limit) moves.push_back({Proposal{block}});
    }
    std::vector<NewView> new_views = reports_of_qcs();
    for (const ReplicaId sender : view_ > 1 ? setup_.byzantine : ReplicaSet{})
      new_views.push_back({{view_, sender}});
    add_moves(new_views, moves);
    return moves;
  }

  /// Keeps the courses whose facts of that `kind` add up to `wanted`.
  bool search(std::span<const Move> moves, FactKind kind, const Digest& wanted) {
    const bool leads = kind == FactKind::proposed;
    const Event timer = Timer{Timer::Kind::view, view_};
    const Config config = config_through(view_, setup_.config, conduct_.self);
    const ReplicaSearch search({.protocol = protocol_,
                                .config = config,
                                .facts = FactKinds(std::span<const Property* const>{}),
                                .replica = conduct_.self,
                                .view = view_,
                                .name_of = name_of,
                                .timer = stays_ && !leads ? &timer : nullptr,
                                .may_propose = leads,
                                .restarts = conduct_.restarts,
                                .ignores_commits = true},
                               courses_, moves);
    committed_.insert(search.committed().begin(), search.committed().end());
    courses_.clear();
    for (const Course& course : search.courses()) {
      if (sum_of(course.observations, kind) == wanted)
        courses_.push_back({.actor = course.actor, .restarts = course.restarts});
    }
    return !courses_.empty();
  }

  Digest sum_of(const Observations& facts, FactKind kind) const {
    Digest sum;
    for (const auto* fact = facts.data(); fact != facts.data() + facts.size(); ++fact) {
      if (fact->kind != kind || std::find(facts.data(), fact, *fact) != fact) continue;
      sum += is_proposal(*fact) ? summary_of(protocol_, fact->block) : fact->block.digest();
    }
    return sum;
  }

  const Protocol& protocol_;
  const Setup& setup_;
  const Conduct& conduct_;
  Random& random_;
  const bool stays_ = synchronizes_own_views(protocol_, setup_.config.replicas);
  View view_ = 0;
  std::vector<Course> courses_;
  std::unordered_set<Block> committed_;
};

void record(Evidence::Record& tests, std::optional<std::string> complaint, const Run& run) {
  ++tests.tests;
  if (complaint) tests.add({*std::move(complaint), Departure::timing, run});
}

}  // namespace

void check_sorting(const Model& rules, std::size_t replicas, Random random, Evidence& evidence) {
  const View views = 2 + random.below(4);
  const Run run =
      hostile_run(rules, replicas, views, Random(random.next()),
                  {.mails_everyone = true, .restarts = evidence.regime.has_restarts ? 1U : 0U})
          .run;
  const auto give_up = [&](const std::exception& error) {
    record(evidence.unfinished_sortings,
           std::string("most of its tests come to no result, since ") + error.what(), run);
  };
  try {
    const Conduct conduct(*rules.protocol, run);
    std::optional<std::string> forgery;
    if (conduct.forges) forgery = "the replica sends a signature that it never got";
    record(evidence.of(forges_nothing), forgery, run);
    record(evidence.of(sorts_by_view), Sorter(*rules.protocol, run, conduct, random).first_miss(),
           run);
  } catch (const detail::ProtocolError& error) {
    give_up(error);
  } catch (const UnsupportedState& error) {
    give_up(error);
  }
}

}  // namespace beegees::auditing
