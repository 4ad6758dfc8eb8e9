#include "checker/engines/views/premises.hpp"

#include "checker/check/check.hpp"
#include "core/beegees/replica.hpp"
#include "core/qc_chain/replica.hpp"
#include "tests/views/cases.hpp"
#include "traces/input_error.hpp"

namespace beegees::views_test {
namespace {

/// BeeGees with one check missing.
struct Careless : bg::Replica {
  std::string_view overlooked;

  std::optional<Flaw> validate(const Config& config, const BlockContent& block) const {
    const std::optional<Flaw> flaw = bg::Replica::validate(config, block);
    return flaw && flaw->reason.find(overlooked) != std::string_view::npos ? std::nullopt : flaw;
  }
};

Model overlooking(std::string_view flaw) {
  Model model = make_model("beegees", {}, Names{"safety"});
  model.protocol = make_protocol(Careless{{}, flaw});
  return model;
}

/// Its leader weighs its own QC, and does not wait until it has left the view before.
struct Hasty : qc_chain::Replica {
  Transition<State> step(const Config& config, State state, const Event& event) const {
    const auto* new_view = std::get_if<NewView>(&event);
    if (new_view == nullptr) return qc_chain::Replica::step(config, std::move(state), event);
    const View given_up = state.given_up;
    state.given_up = std::max(given_up, new_view->report.view - 1);
    Transition<State> next = qc_chain::Replica::step(config, std::move(state), event);
    next.state.given_up = given_up;
    return next;
  }
};

std::string refusal_of(const Model& model) {
  try {
    test_premises(model, 4);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no refusal";
}

void expect_refusal(const Model& model, std::string_view cause) {
  const std::string refusal = refusal_of(model);
  EXPECT_NE(refusal.find(cause), std::string::npos) << refusal;
}

TEST(Premises, HoldForEveryUnmutatedProtocol) {
  for (const ProtocolDefinition& definition : registered_protocols()) {
    for (const std::size_t replicas : {4U, 7U}) {
      EXPECT_EQ(test_premises(make_model(definition.name), replicas), Laxity{}) << definition.name;
    }
  }
}

TEST(Premises, TheEngineRefusesWhatItCannotCover) {
  expect_refusal(make_model("beegees", Names{"vote-after-timeout"}), "has given up");
  expect_refusal(make_model("jolteon", Names{"stale-timeout-certificate"}), "an earlier view");
  expect_refusal(overlooking("for another view"), "an earlier view");
  expect_refusal(overlooking("signed by the leader"), "a non-leader");
  expect_refusal(overlooking("distinct replicas"), "one New-view twice");
  expect_refusal(overlooking("does not count"), "an unrelated block");
}

TEST(Premises, TheEngineWidensItsSearchForWhatItCan) {
  EXPECT_TRUE(test_premises(make_model("jolteon", Names{"vote-twice"}), 4).reacts_again);
  EXPECT_TRUE(test_premises(make_model("beegees", Names{"shallow-validation"}), 4).heeds_invalid);
  EXPECT_TRUE(test_premises(overlooking("fewer than a quorum"), 4).trusts_quorums);
}

TEST(Premises, NothingHoldsWhereInvalidBlocksCount) {
  const Model model = make_model("beegees", Names{"shallow-validation"}, Names{"sequentiality"});
  const CheckResult result = check(model, {.views = 2});
  EXPECT_GT(result.results.front().tests, 0U);
  EXPECT_EQ(result.results.front().verdict, Verdict::incomplete);
  EXPECT_NE(result.cut_short, "");
}

TEST(Premises, NothingHoldsWhereALeaderRunsAheadOfItsOwnVotes) {
  Model model = make_model("jolteon", {}, Names{"sequentiality"});
  model.protocol = make_protocol(Hasty{});
  EXPECT_EQ(test_premises(model, 4), Laxity{.leads_ahead = true});
  EXPECT_EQ(check(model, {.views = 2}).results.front().verdict, Verdict::incomplete);
  EXPECT_EQ(check(model, {.views = 3}).results.front().verdict, Verdict::violated);
}

TEST(Premises, AMissingQuorumCheckIsFound) {
  const Bounds bounds{.views = 3, .leaders = {LeaderPolicy::Kind::list, {3}}};
  const PropertyResult finding = check(overlooking("lacks a quorum"), bounds).results.front();
  EXPECT_EQ(finding.verdict, Verdict::violated);
}

}  // namespace
}  // namespace beegees::views_test
