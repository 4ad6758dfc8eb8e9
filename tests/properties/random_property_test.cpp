// Whatever a property declares, the search never says that it holds if some run violates it. The
// random runs of `check` are off here, since they would make up for what the audit misses.

#include "tests/properties/random_property.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "checker/fuzz/fuzz.hpp"
#include "tests/views/cases.hpp"

namespace beegees::random_property {
namespace {

struct Question {
  std::string protocol;
  Bounds bounds;
  std::size_t properties;
  bool asks_messages = false;
};

void PrintTo(const Question& question, std::ostream* out) {
  std::string protocol = question.protocol;
  std::ranges::replace(protocol, '-', '_');
  *out << protocol << '_' << *question.bounds.views << "_views"
       << (question.asks_messages ? "_messages" : "");
}

class RandomProperties : public testing::TestWithParam<Question> {
 protected:
  /// Those of the seeds whose properties a run violates, but not most runs: any search finds those.
  std::vector<std::uint64_t> subtly_false(std::span<const std::uint64_t> seeds) const {
    const PropertySet set(seeds);
    const Model model = model_.with(set.all());
    const FuzzResult at_once = fuzz(model, bounds_, {.runs = 4, .shorten = false});
    std::vector<const Property*> rest;
    std::vector<std::uint64_t> rest_seeds;
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      if (at_once.results[i].verdict == Verdict::violated) continue;
      rest.push_back(model.properties[i]);
      rest_seeds.push_back(seeds[i]);
    }
    const std::vector<PropertyResult> truth = results_of(model_.with(rest));
    std::vector<std::uint64_t> found;
    for (std::size_t i = 0; i < rest.size(); ++i) {
      if (truth[i].verdict == Verdict::violated && truth[i].views <= bounds_.views) {
        found.push_back(rest_seeds[i]);
      }
    }
    return found;
  }

  std::vector<PropertyResult> results_of(const Model& model) const {
    if (!GetParam().asks_messages) {
      return fuzz(model, bounds_, {.runs = 1'500 * views_test::effort(), .shorten = false}).results;
    }
    const std::vector<PropertyAudit> audits(model.properties.size(),
                                            {.reads = Reads::up_to(Observes::everything)});
    return search_alone(model, bounds_,
                        {.engine = Engine::messages, .property_audits = at_hand(audits)})
        .results;
  }

  /// Nothing if the search reaches more states than it may.
  std::optional<Verdict> verdict_on(const Property* property, const PropertyAudit& audit) const {
    const std::uint64_t most_states = 20'000 * views_test::effort();
    std::atomic<bool> is_too_long = false;
    const auto count = [&](const search::Progress& progress) {
      if (progress.states > most_states) is_too_long = true;
    };
    const std::vector audits{audit};
    const CheckResult result = search_alone(model_.with({property}), bounds_,
                                            {.limits = {.threads = 1, .interrupt = &is_too_long},
                                             .on_progress = count,
                                             .property_audits = at_hand(audits)});
    return is_too_long ? std::nullopt : std::optional(result.results[0].verdict);
  }

  static bool says_holds(std::optional<Verdict> verdict) {
    return verdict == Verdict::holds || verdict == Verdict::vacuous;
  }

  const Model model_ = make_model(GetParam().protocol);
  const Bounds& bounds_ = GetParam().bounds;
};

TEST_P(RandomProperties, NoneThatARunViolatesIsSaidToHold) {
  const std::size_t wanted = GetParam().properties * views_test::effort();
  std::vector<std::uint64_t> seeds(PropertySet::size);
  std::uint64_t next =
      digest_of(GetParam().protocol, bounds_.views, GetParam().asks_messages).low >> 40U;
  std::size_t decided = 0;
  std::size_t unfinished = 0;
  std::size_t misdeclared = 0;
  // An unfinished search shows nothing, so another property takes its place.
  while (decided < wanted) {
    ASSERT_LE(unfinished, wanted / 4);
    const std::size_t batch = std::min(GetParam().properties, wanted - decided);
    std::vector<std::uint64_t> chosen;
    while (chosen.size() < batch) {
      std::iota(seeds.begin(), seeds.end(), std::exchange(next, next + seeds.size()));
      std::ranges::copy(subtly_false(seeds), std::back_inserter(chosen));
    }
    chosen.resize(batch);
    const PropertySet set(chosen);
    const std::vector<const Property*> properties = set.all();
    const std::vector<PropertyAudit> audits = audit_properties(model_.with(properties), bounds_);
    for (std::size_t i = 0; i < properties.size(); ++i) {
      const std::optional<Verdict> verdict = audits[i].withdrawn_premise() != nullptr
                                                 ? Verdict::incomplete
                                                 : verdict_on(properties[i], audits[i]);
      EXPECT_FALSE(says_holds(verdict)) << "seed " << chosen[i];
      ++(verdict ? decided : unfinished);
      if (misdeclared > 0 && views_test::effort() == 1) continue;
      const Reads declared = Reads::up_to(properties[i]->observes);
      if (properties[i]->observes != Observes::everything &&
          says_holds(verdict_on(properties[i], {.reads = declared})))
        ++misdeclared;
    }
  }
  EXPECT_GT(misdeclared, 0U) << "taking their word would have done no harm";
  RecordProperty("misdeclared", std::to_string(misdeclared));
  RecordProperty("unfinished", std::to_string(unfinished));
}

using Leaders = LeaderPolicy::Kind;

INSTANTIATE_TEST_SUITE_P(
    Each, RandomProperties,
    testing::Values(Question{"beegees", {.views = 3}, 64},
                    Question{"beegees-paper", {.views = 3, .leaders = {Leaders::round_robin}}, 32},
                    Question{"fast-hotstuff", {.views = 3}, 48},
                    Question{"casper-ffg", {.views = 3, .leaders = {Leaders::rotating}}, 40},
                    Question{"beegees",
                             {.views = 2,
                              .leaders = {Leaders::list, {0, 3}},
                              .gst = {GstPolicy::Kind::fixed, 1},
                              .equivocations = 1},
                             16,
                             true}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace beegees::random_property
