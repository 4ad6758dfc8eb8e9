// Which handlers are called, and which are found never to be.

#include <gtest/gtest.h>

#include "checker/model/extension.hpp"

namespace beegees::handlers_test {
namespace {

using detail::handler_fault;
using detail::HandlerFault;

struct Named {
  static constexpr auto name = "";
  static constexpr auto summary = "";
};

/// A sound handler, and another with these parameters.
template <class... Parameters>
struct With : Named {
  void on(const ViewEnded& /*end*/, Judge& /*judge*/) {}
  void on(Parameters... /*arguments*/) {}
};

struct WithTwoMistakes : With<const Vote&, Judge&> {
  using With::on;
  void on(const Commit& /*commit*/, Judge& /*judge*/) {}
};

class Private : public Named {
  void on(const Voted& /*vote*/, Judge& /*judge*/) {}
};

struct Predicate : Named {
  static bool on(const Voted& vote) { return vote.block.valid(); }
};

struct HidesItsPart : parts::Grows<HidesItsPart, Committed> {
  void on(const Voted& /*vote*/) {}
};

struct CatchAll : Named {
  static void on(const auto& /*fact*/, Judge& judge) { judge.reach(); }
};

/// As release 0.1 had it.
template <class Base>
struct Declaring : Base {
  static constexpr auto observes = Observes::history;
};

template <class Parameter>
struct WithHelper : Named {
  void on(const ViewEnded& /*end*/, Judge& /*judge*/) {}
  static bool on(const Parameter& /*argument*/) { return true; }
};

struct WithGenericHelper : Declaring<Named> {
  static void on(const Voted& vote, Judge& judge) { judge.expect(on(vote.block), ""); }
  static bool on(const auto& block) { return block.valid(); }
};

struct DeducesItsResult : Named {
  static auto on(const auto& fact, Judge& judge) {
    if constexpr (!std::same_as<decltype(fact), const ViewEnded&>)
      judge.expect(fact.block.valid(), "");
  }
};

TEST(Handlers, OneThatIsNeverCalledIsFound) {
  EXPECT_EQ((handler_fault<With<Voted&, Judge&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<Voted&&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<const Voted*, Judge&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<const Voted&, Judge*>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<Judge&, const Voted&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<const Voted&, Memory&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<const Voted&, Judge&, int>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<facts::Sent&, Judge&>>), HandlerFault::wrong_form);
  EXPECT_EQ((handler_fault<With<const Vote&, Judge&>>), HandlerFault::no_fact);
  EXPECT_EQ((handler_fault<With<const Certificate&>>), HandlerFault::maybe_helper);
  EXPECT_EQ((handler_fault<With<const Block&, Judge&>>), HandlerFault::maybe_helper);
  EXPECT_EQ(handler_fault<WithTwoMistakes>, HandlerFault::no_fact);
  EXPECT_EQ(handler_fault<Private>, HandlerFault::unreachable);
  EXPECT_EQ(handler_fault<Predicate>, HandlerFault::ruling_ignored);
  EXPECT_EQ(handler_fault<HidesItsPart>, HandlerFault::hidden);
}

TEST(Handlers, AHelperThatAnswersAQuestionIsNoFault) {
  EXPECT_EQ(property_of<WithHelper<Block>>.handler_fault, HandlerFault::none);
  EXPECT_EQ(property_of<WithHelper<View>>.handler_fault, HandlerFault::none);
  EXPECT_EQ(property_of<WithHelper<Vote>>.handler_fault, HandlerFault::none);
  EXPECT_EQ(property_of<WithGenericHelper>.observer<ViewEnded>(), nullptr);
  EXPECT_EQ(property_of<DeducesItsResult>.handler_fault, HandlerFault::none);
}

TEST(Handlers, APropertyOfTheFirstReleaseCompilesAndKeepsItsFault) {
  EXPECT_EQ(property_of<Declaring<WithTwoMistakes>>.handler_fault, HandlerFault::no_fact);
  EXPECT_EQ(property_of<Declaring<With<Voted&>>>.handler_fault, HandlerFault::wrong_form);
  EXPECT_EQ(property_of<Declaring<With<Block>>>.handler_fault, HandlerFault::maybe_helper);
  EXPECT_EQ(property_of<Declaring<Private>>.handler_fault, HandlerFault::unreachable);
  EXPECT_EQ(property_of<Declaring<WithHelper<Voted>>>.handler_fault, HandlerFault::ruling_ignored);
  EXPECT_EQ(property_of<WithGenericHelper>.handler_fault, HandlerFault::maybe_helper);
}

TEST(Handlers, EachFormThatCanTakeAFactGetsIt) {
  EXPECT_NE(property_of<With<const Voted&>>.observer<Voted>(), nullptr);
  EXPECT_NE((property_of<With<Voted, Judge>>.observer<Voted>()), nullptr);
  EXPECT_NE((property_of<With<const Voted&, const Judge&>>.observer<Voted>()), nullptr);
  EXPECT_NE(property_of<With<const facts::TimedOut&>>.observer<facts::TimedOut>(), nullptr);
  EXPECT_EQ(property_of<With<const facts::TimedOut&>>.observer<facts::Submitted>(), nullptr);
}

TEST(Handlers, OneThatTakesAutoGetsOnlyTheFactsOfTheFirstRelease) {
  EXPECT_NE(property_of<CatchAll>.observer<Committed>(), nullptr);
  EXPECT_EQ(property_of<CatchAll>.observer<facts::Sent>(), nullptr);
}

TEST(Handlers, ACopyOfTheJudgeReportsToTheOriginal) {
  Score score;
  const BlockNamer nameless;
  const Judge original(score, 1, nameless);
  Judge copy = original;
  copy.expect(false, "");
  EXPECT_TRUE(original.found_violation());
}

}  // namespace
}  // namespace beegees::handlers_test
