#include "checker/nodes/adversary.hpp"

namespace beegees::nodes {
namespace {

/// Whether it is, or holds at the top, a mark of the sender's alone, on something without marks.
bool is_just_a_vote(const Value& message, ReplicaId sender) {
  const auto is_vote = [sender](const Value& part) {
    return part.is_mark() && is_signed_by_just(sender, part) && !part.statement().has_marks();
  };
  return is_vote(message) || std::ranges::any_of(message.parts(), is_vote);
}

bool has_nested_marks(const Value& part) {
  return std::ranges::any_of(part.parts(), &Value::has_marks);
}

std::shared_ptr<const Letter::Content> content_of(Letter::Content&& content) {
  return std::make_shared<const Letter::Content>(std::move(content));
}

}  // namespace

Conduct Conduct::draw(Random& random) {
  using enum Chance;
  return {.alters = random.pick(std::array{never, never, sometimes, often}),
          .variants = random.pick(std::array{1U, 2U, 6U}),
          .echoes = random.pick(std::array{never, always, always, half}),
          .invents = random.pick(std::array{never, never, seldom, sometimes}),
          .withholds = random.pick(std::array{never, never, never, half, always}),
          .rushes = random.flip(sometimes)};
}

Adversary::Adversary(const World& world, Random& random, bool may_alter)
    : world_(world),
      random_(random),
      may_alter_(may_alter && world.marks_signatures() && !cluster_.setup.byzantine.empty()) {}

void Adversary::adopt(const Conduct& conduct) {
  if (may_alter_) conduct_ = conduct;
  replacement_.reset();
  contradiction_.reset();
  if (!conduct_.contradicts) return;
  learn();
  if (last_commit_) contradiction_.emplace(*last_commit_, alteration_by(0).rival_of(*last_commit_));
}

Value Adversary::contradicted(ReplicaId sender, const Value& message) {
  if (!contradiction_) return message;
  return alteration_by(sender).with_replacement(message, contradiction_->first,
                                                contradiction_->second);
}

Letters Adversary::mail_of_last_step() {
  const Step& step = world_.run().steps.back();
  // After GST nothing ends the traffic, so inventions must not breed, as through a request's
  // replies.
  const auto* mail = step.get<Receive>();
  const bool is_own_doing =
      world_.run().gst && mail != nullptr &&
      (cluster_.is_byzantine(step.instance) || cluster_.is_byzantine(mail->from));
  Letters letters = !is_own_doing && random_.flip(conduct_.invents) ? invention() : Letters{};
  for_each_effect<Send>(step.done(), [&](const Send& send) {
    if (cluster_.is_byzantine(step.instance)) return post_altered(step.instance, send, letters);
    post(step.instance, step.instance, send, letters);
    if (random_.flip(conduct_.echoes)) post_echoes(step.instance, send, letters);
  });
  return letters;
}

void Adversary::post(ReplicaId sender, InstanceId origin, const Send& send, Letters& letters,
                     std::optional<Digest> alteration) const {
  const View view = world_.instance(origin).view();
  const auto content = content_of({{sender, send.message}, send.caption, alteration});
  letters.reserve(world_.instance_ids().size());
  for (const InstanceId to : world_.instance_ids()) {
    if (send.to && !send.to->contains(cluster_.replica_of(to))) continue;
    letters.push_back({to, origin, view, content});
  }
}

void Adversary::post_altered(InstanceId origin, const Send& send, Letters& letters) {
  const ReplicaId sender = cluster_.replica_of(origin);
  const bool proposes = has_effect<Propose>(world_.run().steps.back().effects);
  const bool is_vote =
      send.message.has_marks() && !proposes && is_just_a_vote(send.message, sender);
  if (is_vote && random_.flip(conduct_.withholds)) return;
  if (conduct_.rushes && std::ranges::any_of(send.message.parts(), has_nested_marks))
    post_unsound(origin, send, letters);
  // A leader that reaches few makes its view fail.
  if (conduct_.rushes && proposes && random_.flip(Chance::half)) {
    const ReplicaSet few = random_.subset(cluster_.everyone(), Chance::sometimes);
    return post(sender, origin, {send.message, few | ReplicaSet{sender}, send.caption}, letters);
  }
  if (const Value other = contradicted(sender, send.message); other != send.message) {
    post(sender, origin, {other, send.to}, letters);
    // One of the two may be needed to get anyone into the next view.
    if (is_vote || random_.flip(Chance::often)) return;
  }
  // An altered message has no caption, since it may be of another kind by now.
  if (replacement_ && random_.flip(Chance::half)) {
    const auto& [from, to] = *replacement_;
    const Value changed = alteration_by(sender).with_replacement(send.message, from, to);
    if (changed != send.message) post(sender, origin, {changed, send.to}, letters);
  }
  if (!random_.flip(conduct_.alters)) return post(sender, origin, send, letters);

  ReplicaSet receivers = send.to.value_or(cluster_.everyone());
  if (random_.flip(Chance::sometimes)) receivers = random_.subset(receivers, Chance::half);
  Alteration alteration = alteration_by(sender);
  // A vote has few parts, and the time is better spent on a proposal.
  for (unsigned left = is_vote ? 1 : conduct_.variants; left > 0; --left) {
    const Value changed = alteration.of(send.message);
    if (changed == send.message) continue;
    post(sender, origin, {changed, receivers}, letters,
         digest_of(send.caption.label, alteration.kind()));
    // Small numbers stand for too many things to be replaced in later messages.
    const auto& replacement = alteration.replacement();
    if (replacement && replacement->first.is(Value::Kind::text)) replacement_ = replacement;
  }
  // If all are refused, that should not cost the run a quorum.
  if (random_.flip(Chance::often)) post(sender, origin, send, letters);
}

// Sound code refuses them all, so they cost the message that follows nothing.
void Adversary::post_unsound(InstanceId origin, const Send& send, Letters& letters) {
  constexpr int tries = 24;
  const ReplicaId sender = cluster_.replica_of(origin);
  const ReplicaSet receivers = send.to.value_or(cluster_.everyone()) - cluster_.setup.byzantine;
  Alteration alteration = alteration_by(sender);
  for (int i = 0; i < tries; ++i) {
    const Value changed = alteration.of(send.message);
    if (!alteration.has_spoiled_certificate()) continue;
    post(sender, origin, {changed, receivers}, letters,
         digest_of(send.caption.label, alteration.kind()));
  }
}

void Adversary::post_echoes(InstanceId origin, const Send& send, Letters& letters) {
  learn();
  for (const ReplicaId other : cluster_.setup.byzantine) {
    const Value copy = as_if_from(other, send.message, origin);
    if (copy == send.message && (copy.has_marks() || contradiction_)) return;
    Send echo{contradicted(other, copy),
              send.to.value_or(cluster_.everyone()) - cluster_.setup.byzantine,
              {send.caption.label}};
    dictionary_.add(echo.message);
    post(other, origin, echo, letters);
  }
}

Letters Adversary::invention() {
  if (!may_alter_) return {};
  learn();
  if (sent_.empty()) return {};
  const auto& [sender, example] = pick_recent(sent_, random_);
  const ReplicaId other = random_.pick(cluster_.setup.byzantine);
  Value message =
      random_.flip(Chance::often) ? as_if_from(other, example.message, sender) : example.message;
  Caption caption{example.caption.label};
  std::optional<Digest> kind;
  if (const Value opposite = contradicted(other, message); opposite != message) {
    message = opposite;
    caption = {};
  } else if (random_.flip(Chance::often)) {
    Alteration alteration = alteration_by(other);
    message = alteration.of(message);
    kind = digest_of(std::exchange(caption, {}).label, alteration.kind());
  }

  Letters letters;
  const auto content = content_of({{other, message}, caption, kind});
  const Chance reach = random_.flip(Chance::half) ? Chance::always : Chance::half;
  for (const ReplicaId to : random_.subset(cluster_.setup.running(), reach))
    letters.push_back({to, to, 0, content});
  return letters;
}

Alteration Adversary::alteration_by(ReplicaId sender) {
  learn();
  return {dictionary_, world_.signatures(), random_, sender};
}

void Adversary::learn() {
  const std::span<const Step> steps = world_.run().steps;
  for (const Step& step : steps.subspan(std::exchange(steps_learned_, steps.size()))) {
    const ReplicaId sender = cluster_.replica_of(step.instance);
    for_each_effect<Commit>(step.done(), [&](const Commit& commit) {
      if (cluster_.is_honest(sender) && commit.height == world_.monitor().height())
        last_commit_ = Value::of_text(commit.block);
    });
    for_each_effect<Send>(step.done(), [&](const Send& send) {
      if (!is_sent_.insert(digest_of(sender, send.message))) return;
      sent_.push_back({sender, send});
      dictionary_.add(send.message);
      learn_keys_of_senders(send.message, sender);
    });
  }
}

// What stands in a list or under the signatures of others has been passed on.
void Adversary::learn_keys_of_senders(const Value& part, ReplicaId sender) {
  if (part.is_mark() && !is_signed_by_just(sender, part)) return;
  for (std::size_t i = 0; i < part.keys().size(); ++i) {
    const Value& inner = part.parts()[i];
    learn_keys_of_senders(inner, sender);
    if (!inner.is(Value::Kind::integer)) continue;
    auto& replicas = own_ids_.try_emplace(part.keys()[i], std::in_place).first->second;
    if (inner.integer() != sender) replicas.reset();
    if (replicas) replicas->insert(sender);
  }
}

Value Adversary::as_if_from(ReplicaId other, const Value& part, ReplicaId sender) const {
  if (part.is_mark()) {
    if (!is_signed_by_just(sender, part)) return part;
    return Value::mark(as_if_from(other, part.statement(), sender), std::array{other});
  }
  if (!part.is(Value::Kind::object) && !is_tuple(part)) return part;
  return with_each_part(part, [&](const Value& inner) {
    if (inner != Value::of_integer(sender) || part.keys().empty())
      return as_if_from(other, inner, sender);
    const auto known = own_ids_.find(part.keys().begin()[&inner - part.parts().data()]);
    // In view 1, the view looks like the id of replica 1.
    const bool names_sender = known != own_ids_.end() && known->second && known->second->size() > 1;
    return names_sender ? Value::of_integer(other) : inner;
  });
}

}  // namespace beegees::nodes
