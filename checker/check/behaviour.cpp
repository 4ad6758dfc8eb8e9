#include "checker/check/behaviour.hpp"

#include <algorithm>

#include "checker/model/actor.hpp"
#include "checker/support/random.hpp"

namespace beegees {
namespace {

using enum Chance;

/// A random tree of blocks, in which any signature can be had.
struct Sample {
  Sample(std::size_t replicas, std::size_t run, Hasher& out)
      : random(replicas, run), everyone(ReplicaSet::range(0, replicas)), answers(out) {}

  Random random;
  ReplicaSet everyone;
  Hasher& answers;
  Chance disorder = random.pick(std::array{rarely, seldom, seldom, sometimes, half});
  View last_view = random.flip(rarely) ? 64 : 4 + random.below(8);
  std::vector<Block> blocks{Block{}};

  Block recent_block(View below) {
    for (std::size_t i = blocks.size(); i-- > 1;) {
      if (blocks[i].view() < below && !random.flip(blocks[i].valid() ? sometimes : often)) {
        return blocks[i];
      }
    }
    return {};
  }

  Certificate certificate(const Block& block) {
    Certificate qc{block, random.subset(everyone, random.flip(disorder) ? half : mostly)};
    for (const ReplicaId voter : random.flip(disorder) ? everyone - qc.voters : ReplicaSet{}) {
      qc.indirect_votes.push_back({voter, recent_block(last_view)});
    }
    return qc;
  }

  BlockContent draft(View view, ReplicaId proposer) {
    BlockContent content{view, proposer, recent_block(view)};
    const Block* certified = &content.parent;
    if (content.parent.view() + 1 < view || random.flip(sometimes)) {
      while (random.flip(sometimes)) certified = &certified->parent();
      for (const ReplicaId sender : random.subset(everyone, random.flip(often) ? mostly : never)) {
        const bool agrees = random.flip(half);
        content.new_views.push_back(
            {view, sender, agrees ? content.parent : recent_block(content.parent.view() + 1)});
      }
    }
    content.qc = certificate(*certified);
    if (random.flip(half)) content.batch = {random.below(4)};
    while (random.flip(disorder)) distort(content);
    return content;
  }

  void distort(BlockContent& content) {
    const View near = content.view + 1 - random.below(std::min<View>(content.view, 3) + 1);
    const std::uint32_t field = random.below(content.new_views.empty() ? 3 : 6);
    if (field == 0) content.proposer = random.pick(everyone);
    if (field == 1) content.parent = recent_block(near);
    if (field == 2) content.qc = certificate(recent_block(near));
    if (field < 3) return;
    Report& report = content.new_views[random.below(content.new_views.size())];
    if (field == 3) report.view = near;
    if (field == 4) report.sender = random.pick(everyone);
    if (field == 5) report.block = recent_block(near);
  }
};

/// Every replica runs `step`, on the others' messages and on made-up ones.
struct ProtocolSample : Sample {
  const Protocol& protocol;
  bool has_restarts = false;
  Config config{everyone.size()};
  std::vector<Actor> actors{};
  std::vector<Message> mail{};

  void play() {
    for (View view = 0; view <= last_view; ++view) config.leaders.push_back(random.pick(everyone));
    for (const ReplicaId id : everyone) actors.emplace_back(protocol, id);
    for (const ReplicaId id : everyone) handle(id, Start{});
    for (View view = 1; view <= last_view; ++view) {
      const ReplicaId leader = config.leader_of(view);
      for (const ReplicaId id : random.subset(everyone, random.flip(half) ? always : seldom)) {
        while (actors[id].view_timer() < view && time_out(id)) continue;
      }
      for (View early = view; early <= last_view && random.flip(disorder); ++early) {
        add(protocol.seal(config, draft(early, config.leader_of(early))));
      }
      while (view > 1 && random.flip(half)) make_up_mail(view);
      deliver(view, [&](const Message& message) { return message.index() != 0; }, {leader});
      const Timer wait{Timer::Kind::leader, view};
      if (actors[leader].is_armed(wait) && random.flip(often)) handle(leader, wait);
      for (std::uint32_t left = random.below(6); left > 0; --left) {
        add(protocol.seal(config, draft(view, leader)));
      }
      deliver(view, [&](const Message& message) { return message.index() == 0; }, everyone);
    }
  }

  bool time_out(ReplicaId id) {
    const View view = actors[id].view_timer();
    if (view > 0) handle(id, Timer{Timer::Kind::view, view});
    return actors[id].view_timer() > view;
  }

  void make_up_mail(View view) {
    const ReplicaId sender = random.pick(everyone);
    NewView new_view{{view, sender, recent_block(random.flip(disorder) ? view + 2 : view)}};
    new_view.qc = certificate(random.flip(disorder) ? recent_block(view) : new_view.report.block);
    while (random.flip(half)) new_view.earlier_votes.push_back(recent_block(view + 1));
    mail.push_back(random.flip(half) ? Message(Vote{sender, recent_block(view)}) : new_view);
  }

  void deliver(View view, const auto& is_wanted, const ReplicaSet& listeners) {
    std::vector<Message> due;
    for (const Message& message : mail) {
      if (view_of(message) == view && is_wanted(message)) due.push_back(message);
    }
    random.shuffle(due);
    for (const Message& message : due) {
      for (const ReplicaId id : random.subset(listeners, random.flip(disorder) ? half : mostly)) {
        handle(id, arrival_of(message));
        if (has_restarts && random.flip(seldom)) handle(id, Start{});
      }
      if (!random.flip(disorder)) continue;
      const ReplicaId id = random.flip(half) ? random.pick(listeners) : random.pick(everyone);
      const std::uint32_t kind = random.below(6);
      if (kind == 0) time_out(id);
      if (kind == 1) handle(id, Request{random.below(4)});
      if (kind > 1) handle(id, arrival_of(random.pick(kind > 3 ? due : mail)));
    }
  }

  void add(const Block& block) {
    answers.add(block, block.valid() ? -1 : static_cast<int>(block.flaw()->part));
    if (block.valid()) {
      const Outlook outlook = protocol.outlook(block.content());
      answers.add(outlook.commits, outlook.cap, outlook.threshold, outlook.note);
    } else if (!random.flip(disorder)) {
      return;
    }
    blocks.push_back(block);
    mail.emplace_back(Proposal{block});
  }

  void handle(ReplicaId id, const Event& event) {
    const ReplicaState before = actors[id].state();
    for (const Effect& effect : actors[id].handle(protocol, config, event)) {
      if (const auto* commit = std::get_if<Commit>(&effect)) {
        answers.add(commit->block, commit->requests);
      } else if (const auto* send = std::get_if<Send>(&effect)) {
        answers.add(send->to, send->message);
        const auto* proposal = sent<Proposal>(effect);
        proposal != nullptr ? add(proposal->block) : mail.push_back(send->message);
      }
    }
    const Actor& actor = actors[id];
    const Sketch sketch = protocol.sketch(actor.state());
    answers.add(actor.view_timer(), actor.leader_timers(), protocol.equal(before, actor.state()),
                sketch.reported, sketch.earlier_votes, sketch.lock, sketch.committed);
  }
};

/// Facts as a protocol might cause them, up to the first violation.
struct PropertySample : Sample {
  const Property& property;
  PropertyState state;
  Score score{};
  ReplicaSet honest = everyone;
  std::vector<Block> heads{everyone.size()};

  void play() {
    honest.erase(random.pick(everyone));
    const View gst = 1 + random.below(last_view);
    for (View view = 1; view <= last_view; ++view) {
      const ReplicaId leader = random.pick(everyone);
      const bool guaranteed = honest.contains(leader) && view >= gst;
      do {
        BlockContent content = draft(view, leader);
        if (!random.flip(disorder)) content.parent = content.qc.block = blocks.back();
        const Flaw flaw{Flaw::Part::qc, "it is made up"};
        blocks.emplace_back(content, random.flip(rarely) ? std::optional(flaw) : std::nullopt);
        if (guaranteed || property.observes != Observes::outcomes) {
          tell(Proposed{blocks.back(), honest.contains(leader), view >= gst}, view);
        }
        if (honest.contains(leader)) tell(facts::Sent{leader, Proposal{blocks.back()}}, view);
        for (const ReplicaId id : honest) {
          if (blocks.back().valid() && !random.flip(disorder)) accept(id, blocks.back());
        }
      } while (random.flip(disorder) && !guaranteed);
      if (property.observer<facts::TimedOut>() || property.observer<facts::Sent>()) time_out(view);
      const auto stall =
          static_cast<Stall>(guaranteed && random.flip(seldom) ? random.below(3) : 0);
      tell(ViewEnded{view, guaranteed, stall, honest}, view);
    }
  }

  void accept(ReplicaId id, const Block& block) {
    const Block& target = block.certified().certified();
    if (!random.flip(disorder)) commit(id, target, block);
    tell(Voted{id, block}, block.view());
    tell(facts::Sent{id, Vote{id, block}}, block.view());
    const Sketch sketch{block, {block.parent(), target}, block.certified(), heads[id]};
    tell(facts::Sketched{id, sketch}, block.view());
    for (const RequestId request : block.batch()) tell(facts::Submitted{id, request}, block.view());
  }

  void time_out(View view) {
    for (const ReplicaId id : random.subset(honest, sometimes)) {
      const Block reported = recent_block(view + 1);
      tell(facts::TimedOut{id, view}, view);
      tell(facts::Sent{id, NewView{{view + 1, id, reported}, {reported.parent()}, reported.qc()}},
           view);
    }
  }

  void commit(ReplicaId id, const Block& block, const Block& cause) {
    if (heads[id].extends(block)) return;
    commit(id, block.parent(), cause);
    tell(Committed{id, heads[id] = block, cause}, cause.view());
    for (const RequestId request : block.batch())
      tell(facts::Logged{id, request, block}, cause.view());
  }

  template <class Fact>
  void tell(const Fact& fact, View view) {
    const auto observer = property.observer<Fact>();
    if (observer == nullptr || score.violated) return;
    const BlockNamer nameless;
    const Config config{everyone.size()};
    Judge judge(score, view, nameless,
                {config.replicas, config.tolerated_faults(), config.quorum()});
    observer(state, fact, judge);
    answers.add(score.tests, score.violated, score.reached);
    if (score.violated) return;
    Memory memory;
    property.remember(state, memory);
    Digest marks;
    for (const auto& mark : memory.marks()) marks += digest_of(mark.tag, *mark.block, mark.replica);
    answers.add(marks, memory.numbers());
  }
};

Digest answers_in(std::size_t runs, std::size_t replicas, Hasher answers, const auto& play) {
  for (std::size_t run = 0; run < runs; ++run) {
    // No real run has such signatures, so rules may well throw. That is an answer too.
    try {
      play(Sample(replicas, run, answers));
    } catch (const std::exception&) {
      answers.add(run);
    }
  }
  return answers.finish();
}

}  // namespace

Digest behaviour_of(const Protocol& protocol, const Promises& promises, std::size_t replicas,
                    std::size_t runs) {
  const Traits& traits = protocol.traits();
  Hasher declared;
  declared.add(traits.reported, traits.carries_earlier_votes, traits.counts_descendant_votes,
               protocol.quorum({replicas}), traits.phases, protocol.summarizes(),
               promises.parent_floor, promises.parent_is_certified, promises.qc_never_regresses,
               promises.proposes_once, promises.leader_is_stateless, promises.materializes_highest);
  return answers_in(runs, replicas, declared,
                    [&](Sample sample) { ProtocolSample{std::move(sample), protocol}.play(); });
}

Digest behaviour_across_restarts(const Protocol& protocol, std::size_t replicas, std::size_t runs) {
  return answers_in(runs, replicas, {}, [&](Sample sample) {
    ProtocolSample{std::move(sample), protocol, true}.play();
  });
}

Digest behaviour_of(const Property& property, const Traits& traits, std::size_t replicas,
                    std::size_t runs) {
  Hasher declared;
  declared.add(property.kind, property.observes);
  return answers_in(runs, replicas, declared, [&](Sample sample) {
    PropertySample{std::move(sample), property, property.initial(traits)}.play();
  });
}

}  // namespace beegees
