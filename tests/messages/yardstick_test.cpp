// Holds the `views` engine to the `messages` engine: the same votes, commits and verdicts.

#include <gtest/gtest.h>

#include <algorithm>

#include "checker/model/catalog.hpp"
#include "tests/messages/recorders.hpp"
#include "tests/support/declared_quorum.hpp"
#include "tests/support/search_alone.hpp"

namespace beegees::recorders {
namespace {

/// Replica 3 is the faulty one.
struct Question {
  std::string protocol;
  std::string mutation;
  std::string leaders;  ///< One digit per view, or a '*' per view for every schedule.
  View gst = 0;         ///< Zero is never.
  std::size_t equivocations = 1;
  bool crashes = false;
  /// Turn off each reduction by itself too, not only all together.
  bool singly = false;

  Model model() const {
    return with_declared_quorum(make_model(protocol, {&mutation, mutation.empty() ? 0U : 1U}));
  }

  Bounds bounds() const {
    Bounds bounds{.byzantine = crashes ? 0U : 1U,
                  .crashed = crashes ? 1U : 0U,
                  .views = leaders.size(),
                  .gst = {gst == 0 ? GstPolicy::Kind::never : GstPolicy::Kind::fixed, gst},
                  .equivocations = equivocations};
    if (leaders.starts_with('*')) return bounds;
    bounds.leaders.kind = LeaderPolicy::Kind::list;
    for (const char digit : leaders)
      bounds.leaders.list.push_back(static_cast<ReplicaId>(digit - '0'));
    return bounds;
  }

  friend std::ostream& operator<<(std::ostream& out, const Question& question) {
    std::string name =
        question.protocol + "_" + (question.mutation.empty() ? "" : question.mutation + "_") +
        "leaders_" + question.leaders + "_gst_" + std::to_string(question.gst) +
        (question.crashes ? "_crash" : "_blocks_" + std::to_string(question.equivocations));
    std::ranges::replace(name, '-', '_');
    std::ranges::replace(name, '*', 'x');
    return out << name;
  }
};

std::vector<std::pair<std::string, Reductions>> settings_for(const Question& question) {
  std::vector<std::pair<std::string, Reductions>> settings{{"all on", {}},
                                                           {"all off", Reductions::none()}};
  for (const ReductionInfo& reduction : all_reductions) {
    if (!question.singly) break;
    settings.emplace_back(std::string(reduction.name) + " off", Reductions{}).second.*
        reduction.flag = false;
  }
  return settings;
}

void expect_included(const Forms& some, const Forms& all, std::string_view complaint) {
  std::vector<std::string> missing;
  std::ranges::set_difference(some, all, std::back_inserter(missing));
  EXPECT_TRUE(missing.empty()) << complaint << ' ' << missing.size() << ", such as "
                               << missing.front();
}

/// A recorder judges nothing, so no audit can tell what it reads.
std::vector<PropertyAudit> as_declared(const Model& model) {
  std::vector<PropertyAudit> audits;
  for (const Property* property : model.properties) {
    if (!property->declared) {
      audits.push_back(property_audits_of(model.with({property})).front());
      continue;
    }
    // They read no more than ids and links, whatever their level allows.
    Reads reads = Reads::up_to(std::min(*property->declared, Observes::history));
    if (property->declared == Observes::everything) reads.add(Read::names);
    audits.push_back({.reads = reads});
  }
  return audits;
}

class Yardstick : public testing::TestWithParam<Question> {
 protected:
  Sightings search(std::vector<const Property*> properties, CheckOptions options) {
    model_.properties = std::move(properties);
    options.limits.threads = 1;
    const std::vector<PropertyAudit> audits = as_declared(model_);
    options.property_audits = at_hand(audits);
    return record_during(*bounds_.views, [&] {
      result_ = search_alone(model_, bounds_, options);
      EXPECT_EQ(result_.cut_short, "");
    });
  }

  void compare(const Property& recorder, Forms Sightings::* forms, const Sightings& truth,
               const Reductions& reductions) {
    const Sightings seen = search({&recorder}, {.reductions = reductions});
    EXPECT_FALSE((truth.*forms).empty());
    expect_included(truth.*forms, seen.*forms, "views misses");
    expect_included(seen.*forms, truth.*forms, "views invents");
  }

  Model model_ = GetParam().model();
  Bounds bounds_ = GetParam().bounds();
  CheckResult result_;
};

TEST_P(Yardstick, ViewsAgreesWithMessages) {
  std::vector<const Property*> properties = registered_properties();
  std::erase_if(properties, [](const Property* property) {
    return property->kind == PropertyKind::recurrence || property->name == "request-logged-once";
  });
  property_audits_of(model_.with(properties));
  properties.push_back(&full_recorder());
  const Sightings truth = search(properties, {.engine = Engine::messages});
  const std::vector<PropertyResult> findings = result_.results;
  RecordProperty("states", std::to_string(result_.states));

  for (const auto& [name, reductions] : settings_for(GetParam())) {
    SCOPED_TRACE(name);
    compare(fact_recorder(), &Sightings::facts, truth, reductions);
    compare(history_recorder(), &Sightings::histories, truth, reductions);
    compare(outcome_recorder(), &Sightings::outcomes, truth, reductions);
    compare(certificate_recorder(), &Sightings::certificates, truth, reductions);
  }
  SCOPED_TRACE("with names");
  compare(named_history_recorder(), &Sightings::named_histories, truth, {});
  // One at a time, since each property allows its own reductions.
  for (std::size_t i = 0; i + 1 < properties.size(); ++i) {
    SCOPED_TRACE(properties[i]->name);
    search({properties[i]}, {});
    EXPECT_EQ(result_.results[0].verdict, findings[i].verdict);
    EXPECT_EQ(result_.results[0].views, findings[i].views);
  }
}

// Far beyond the `messages` engine, the last two views can still be held to the plain ones.
TEST(LastViews, ShowAllThatTheyWouldWithoutTheirReduction) {
  using enum LeaderPolicy::Kind;
  for (const char* protocol : {"beegees", "beegees-paper", "fast-hotstuff"}) {
    for (const LeaderPolicy::Kind leaders : {round_robin, rotating}) {
      Model model = make_model(protocol);
      const auto seen = [&](const Property& recorder, bool is_reduced) {
        model.properties = {&recorder};
        const std::vector<PropertyAudit> audits = as_declared(model);
        return record_during(4, [&] {
          search_alone(model, {.views = 4, .leaders = {leaders}},
                       {.reductions = {.last_view = is_reduced, .unseen_blocks = is_reduced},
                        .property_audits = at_hand(audits)});
        });
      };
      SCOPED_TRACE(testing::Message() << protocol << (leaders == rotating ? ", rotating" : ""));
      EXPECT_EQ(seen(outcome_recorder(), true).outcomes, seen(outcome_recorder(), false).outcomes);
      EXPECT_EQ(seen(certificate_recorder(), true).certificates,
                seen(certificate_recorder(), false).certificates);
    }
  }
}

/// The `views` engine never says that these hold, so there is nothing to compare.
bool is_beyond_views(const std::string& mutation) {
  return mutation == "vote-after-timeout" || mutation == "stale-timeout-certificate" ||
         mutation == "shallow-validation";
}

/// Three views, but for the mutations that give the adversary too many options.
Question quick_question(const std::string& protocol, const std::string& mutation) {
  if (mutation == "propose-twice") return {protocol, mutation, "01", 1};
  if (mutation == "vote-twice") return {protocol, mutation, "3", 0, 2};
  if (mutation == "small-quorum" || mutation == "unlinked-parent") {
    return {protocol, mutation, "30", 2};
  }
  return {protocol, mutation, "013", 1};
}

std::vector<Question> quick_questions() {
  std::vector<Question> questions{
      {.protocol = "beegees", .mutation = "", .leaders = "**", .gst = 1, .singly = true},
      {"beegees", "", "01", 0},
      {"beegees", "", "03", 1, 2},
      {"beegees", "", "30", 1, 1, true},
      {.protocol = "jolteon", .mutation = "", .leaders = "01", .gst = 1, .singly = true},
      {"jolteon", "vote-twice", "3", 0, 2},
      {"hotstuff", "vote-twice", "03", 1, 2},
      {"casper-ffg", "", "01", 0}};
  for (const ProtocolDefinition& protocol : registered_protocols()) {
    // Every replica collects every timeout, which is too much for `messages` even in two views.
    if (protocol.name == "jolteon") continue;
    questions.push_back(
        {.protocol = protocol.name, .mutation = "", .leaders = "013", .gst = 1, .singly = true});
    questions.push_back({protocol.name, "", "30", 2});
    for (const MutationInfo& mutation : protocol.mutations) {
      if (protocol.name == "beegees-paper" || is_beyond_views(mutation.name)) continue;
      if (mutation.name.ends_with("-on-restart")) continue;  // These runs have no restarts.
      questions.push_back(quick_question(protocol.name, mutation.name));
    }
  }
  return questions;
}

/// These take minutes: a view change into view 3, or two blocks in each Byzantine view.
std::vector<Question> slow_questions() {
  return {{"beegees", "", "031", 1},
          {"beegees", "", "301", 1},
          {"beegees", "", "033", 1},
          {"beegees", "", "333", 0},
          {"beegees", "", "013", 1, 2},
          {"beegees", "", "33", 0, 2},
          {"beegees", "", "30", 0, 2},
          {"beegees", "", "**", 0},
          {"beegees-paper", "", "031", 1},
          {"beegees-paper", "", "033", 1},
          {"hotstuff", "", "301", 1},
          {"hotstuff", "", "333", 0},
          {"hotstuff", "", "012", 3, 1, true},
          {"casper-ffg", "", "012", 3, 1, true},
          {"jolteon", "", "03", 1},
          {"hotstuff", "", "031", 1},
          {"fast-hotstuff", "", "301", 1},
          {"casper-ffg", "", "031", 1}};
}

INSTANTIATE_TEST_SUITE_P(Quick, Yardstick, testing::ValuesIn(quick_questions()),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(DISABLED_Slow, Yardstick, testing::ValuesIn(slow_questions()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::recorders
