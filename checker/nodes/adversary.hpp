#pragma once

#include <unordered_map>

#include "checker/nodes/alteration.hpp"
#include "checker/nodes/world.hpp"

namespace beegees::nodes {

/// A message on its way to one instance.
struct Letter {
  /// What the letters of one send share.
  struct Content {
    Receive receive;
    Caption caption;
    std::optional<Digest> alteration;  ///< Its kind.
  };

  InstanceId to;
  /// It goes where the mail of this instance goes.
  InstanceId origin;
  View view;  ///< That of its origin.
  std::shared_ptr<const Content> content;

  ReplicaId sender() const { return content->receive.from; }
  Step delivery(Time time) const { return {time, to, content->receive, content->caption}; }
};

using Letters = std::vector<Letter>;

/// How far Byzantine replicas go beyond what their instances do.
struct Conduct {
  Chance alters = Chance::never;  ///< A message of their instances.
  /// How many altered forms of it they send. Most are refused, and the first that is not counts.
  unsigned variants = 1;
  Chance echoes = Chance::never;     ///< What an honest replica signs, they sign too.
  Chance invents = Chance::never;    ///< At any step, a message that no instance has sent.
  Chance withholds = Chance::never;  ///< A vote of theirs, so that only they have its certificate.
  /// They get mail first, theirs overtakes all other, and they give up each view as they enter it.
  /// So their certificates are news to everyone, and they first try unsound forms of each.
  bool rushes = false;
  /// Wherever they would name the last block that was committed, they name a rival.
  bool contradicts = false;

  static Conduct draw(Random& random);
};

/// Turns what instances send into letters. Where signatures are marked, it changes and adds to the
/// mail of Byzantine replicas. It knows no protocol, and never forges.
class Adversary {
 public:
  /// Unless it `may_alter`, it has only twins.
  Adversary(const World& world, Random& random, bool may_alter);

  void adopt(const Conduct& conduct);
  /// The letters of the last step, and any that the adversary sends with them.
  Letters mail_of_last_step();
  /// A message made from those of the run, to some of the honest replicas. There may be none.
  Letters invention();

 private:
  struct Sent {
    ReplicaId sender;
    Send send;
  };

  void post(ReplicaId sender, InstanceId origin, const Send& send, Letters& letters,
            std::optional<Digest> alteration = {}) const;
  void post_altered(InstanceId origin, const Send& send, Letters& letters);
  void post_unsound(InstanceId origin, const Send& send, Letters& letters);
  void post_echoes(InstanceId origin, const Send& send, Letters& letters);
  Alteration alteration_by(ReplicaId sender);
  Value contradicted(ReplicaId sender, const Value& message);
  void learn();
  void learn_keys_of_senders(const Value& part, ReplicaId sender);
  Value as_if_from(ReplicaId other, const Value& part, ReplicaId sender) const;

  const World& world_;
  const Cluster& cluster_ = world_.cluster();
  Random& random_;
  const bool may_alter_;
  Conduct conduct_;
  /// It goes on in later messages, as when a replica votes for the block that it has made up.
  std::optional<std::pair<Value, Value>> replacement_;

  std::optional<Value> last_commit_;
  /// That block, and its rival.
  std::optional<std::pair<Value, Value>> contradiction_;

  std::size_t steps_learned_ = 0;
  Dictionary dictionary_;
  std::vector<Sent> sent_;
  DigestSet is_sent_;
  /// By key: the replicas that have put their own id there, or none if any has put another number.
  std::unordered_map<std::string, std::optional<ReplicaSet>> own_ids_;
};

}  // namespace beegees::nodes
