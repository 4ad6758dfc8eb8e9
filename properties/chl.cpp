#include "properties/parts/commit_deadlines.hpp"
#include "properties/registry.hpp"

namespace beegees {
namespace {

struct ConsecutiveHonestLeaders : CommitDeadlines {
  static constexpr auto name = "chl";
  static constexpr auto summary = "As ahl, but owed only when the next k views have honest leaders";

  using CommitDeadlines::CommitDeadlines;
  using CommitDeadlines::on;

  void on(const ViewEnded& end, Judge& judge) {
    if (!end.honest_after_gst) drop_deadlines_before(end.view);
    CommitDeadlines::on(end, judge);
  }
};

BEEGEES_BUILT_IN_PROPERTY(ConsecutiveHonestLeaders);

}  // namespace
}  // namespace beegees
